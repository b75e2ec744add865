//! Under a bound with one end, a tally is of no use beside one that is as cheap and at least as safe.

use frontis_sdk::Result;

use super::packing::Packing;
use super::ranges::Ranges;
use crate::engines::zdd::search::table::Width;
use crate::run::Run;

/// Each tally is compared with at most this many, the cheapest. Keeping a dominated one does no harm.
const MOST_RIVALS: usize = 1 << 10;

/// Leaves in `kept` the numbers of a node's tallies that are worth keeping.
pub(super) fn keep(
    words: impl Width,
    ranges: &Ranges,
    packing: &Packing,
    keys: &[u64],
    costs: &[(i128, u32)],
    kept: &mut Vec<u32>,
    run: &Run,
) -> Result<()> {
    kept.clear();
    kept.extend(0..costs.len() as u32);
    if ranges.binds == [true, true] || kept.len() == 1 {
        return Ok(());
    }
    let words = words.get();
    // Under a lower bound heavier is safer; flipping the fields' bits makes lighter safer there too.
    let flip = if ranges.binds[0] { u64::MAX } else { 0 };
    let guards = &packing.guards[..words];
    let key = |number: u32| {
        keys[number as usize * words..][..words]
            .iter()
            .zip(guards)
            .map(|(word, guard)| (word ^ flip) & !guard)
    };
    // In this order no tally is dominated by a later one.
    kept.sort_unstable_by(|&a, &b| {
        costs[a as usize].0.cmp(&costs[b as usize].0).then_with(|| key(a).cmp(key(b)))
    });
    let (mut rivals, mut own): (Vec<u64>, Vec<u64>) = (Vec::new(), vec![0; words]);
    let mut count = 0;
    for place in 0..kept.len() {
        if place % MOST_RIVALS == MOST_RIVALS - 1 {
            run.check()?;
        }
        let own = &mut own[..words];
        own.iter_mut().zip(key(kept[place])).for_each(|(own, word)| *own = word);
        let dominates = |rival: &[u64]| {
            let borrowed = own
                .iter()
                .zip(rival)
                .zip(guards)
                .map(|((own, rival), guard)| !(own | guard).wrapping_sub(*rival) & guard);
            borrowed.fold(0, |any, one| any | one) == 0
        };
        if !rivals.chunks_exact(words).rev().any(dominates) {
            if count < MOST_RIVALS {
                rivals.extend_from_slice(own);
            }
            kept[count] = kept[place];
            count += 1;
        }
    }
    kept.truncate(count);
    Ok(())
}
