//! Simulated annealing on a decomposition. A move swaps a node's child with a grandchild on the other
//! side, which changes one boundary and the work of two joins.

use frontis_sdk::Result;

use super::tree::{Cut, Model, Seen, Tree};
use crate::model::Run;

/// The temperatures at the start and at the end. A move that multiplies the work of its joins by `f`
/// is taken with probability `f^(-1 / temperature)`.
const HOT: f64 = 0.1;
const COLD: f64 = 0.02;
/// Joins far below this share of the mean work change freely, which opens ways for the dear ones.
const SLACK: f64 = 0.02;
const CHECK_EVERY: usize = 1 << 10;

/// The best tree met in this many passes over all joins.
pub(super) fn anneal(
    seen: &Seen,
    model: &Model,
    start: &Tree,
    passes: usize,
    seed: u64,
    run: &Run,
) -> Result<Tree> {
    let (mut tree, mut random) = (start.clone(), fastrand::Rng::with_seed(seed));
    let mut works: Vec<f64> = (0..tree.joins.len()).map(|join| tree.work_at(join, model)).collect();
    let (mut best, mut least) = (tree.clone(), works.iter().sum::<f64>());
    let (leaves, mut lower_cut, mut upper_cut) = (tree.leaves(), Cut::default(), Cut::default());
    for pass in 0..passes {
        let temperature = HOT * (COLD / HOT).powf(pass as f64 / passes as f64);
        let slack = SLACK * least / works.len() as f64;
        for upper in 0..tree.joins.len() {
            if upper.is_multiple_of(CHECK_EVERY) {
                run.check()?;
            }
            let draw = random.u8(..);
            let [mut child, mut sibling] = tree.joins[upper];
            if (child as usize) < leaves || (draw & 1 == 1 && sibling as usize >= leaves) {
                (child, sibling) = (sibling, child);
            }
            let Some(lower) = (child as usize).checked_sub(leaves) else { continue };
            let side = (draw >> 1 & 1) as usize;
            let (stays, rises) = (tree.joins[lower][side], tree.joins[lower][1 - side]);
            let [of_stays, of_rises, of_sibling] =
                [stays, rises, sibling].map(|node| &tree.cuts[node as usize]);
            let lower_thinning = lower_cut.unite(seen, of_stays, of_sibling);
            let lower_work = model.work([of_stays, of_sibling], &lower_cut, lower_thinning);
            let tolerance = f64::from(random.f32().powf(-temperature as f32));
            let allowed = (works[lower] + works[upper] + slack) * tolerance - slack;
            if lower_work > allowed {
                continue;
            }
            let upper_thinning = upper_cut.unite(seen, &lower_cut, of_rises);
            let upper_work = model.work([&lower_cut, of_rises], &upper_cut, upper_thinning);
            if lower_work + upper_work <= allowed {
                (tree.joins[lower], tree.joins[upper]) = ([stays, sibling], [child, rises]);
                (tree.thinning[lower], tree.thinning[upper]) = (lower_thinning, upper_thinning);
                (works[lower], works[upper]) = (lower_work, upper_work);
                std::mem::swap(&mut tree.cuts[child as usize], &mut lower_cut);
            }
        }
        let work = works.iter().sum::<f64>();
        if work < 0.98 * least {
            (best, least) = (tree.clone(), work);
        }
    }
    Ok(best)
}
