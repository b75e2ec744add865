//! Under a bound with one end, a tally is of no use beside one that is as cheap and at least as safe.

use frontis_sdk::Result;

use super::packing::Packing;
use super::ranges::Ranges;
use crate::model::Run;
use crate::sweep::table::Width;

/// Each tally is compared with at most this many, the cheapest. Keeping a dominated one does no harm.
const MOST_RIVALS: usize = 1 << 10;
const GROUP: usize = 32;

/// Leaves in `kept` the numbers of a node's tallies that are worth keeping. It is compiled for several
/// widths of vector, and the processor's own is chosen at run time.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn keep<Words: Width>(
    words: Words,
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
    // A tally comes after those that dominate it: they are no dearer, and their words add up to less.
    let rank = |&number: &u32| {
        (costs[number as usize].0, key(number).map(|word| word / words as u64).sum::<u64>(), number)
    };
    let mut ranked: Vec<(i128, u64, u32)> = kept.iter().map(rank).collect();
    ranked.sort_unstable_by_key(|&(cost, sum, _)| (cost, sum));
    kept.clear();
    let (mut rivals, mut own) = (Vec::with_capacity(ranked.len().min(MOST_RIVALS) * words), vec![0; words]);
    for (place, &(_, _, number)) in ranked.iter().enumerate() {
        if place % MOST_RIVALS == MOST_RIVALS - 1 {
            run.check()?;
        }
        let own = &mut own[..words];
        own.iter_mut().zip(key(number)).for_each(|(own, word)| *own = word);
        // A guard bit survives the subtraction where the rival's field is no greater.
        let borrows = |rival: &[u64]| {
            let words = own.iter().zip(rival).zip(guards);
            words.fold(0, |any, ((own, rival), guard)| any | !(own | guard).wrapping_sub(*rival) & guard)
        };
        // The top bit of this is set only for no borrows. A group has no branch, so it is vectorised.
        let top_bit_if_dominates = |rival: &[u64]| borrows(rival).wrapping_sub(1) & !borrows(rival);
        let any_dominates = |group: &[u64]| {
            group.chunks_exact(words).fold(0, |any, rival| any | top_bit_if_dominates(rival)) >> 63 == 1
        };
        let groups = rivals.rchunks_exact(GROUP * words);
        let mut is_dominated = any_dominates(groups.remainder());
        // A loop, as `any` would be compiled apart, without the wider vectors.
        for group in groups {
            if is_dominated {
                break;
            }
            is_dominated = any_dominates(group);
        }
        if !is_dominated {
            if kept.len() < MOST_RIVALS {
                rivals.extend_from_slice(own);
            }
            kept.push(number);
        }
    }
    Ok(())
}
