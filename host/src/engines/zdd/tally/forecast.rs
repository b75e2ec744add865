//! How many tallies a count may take, from the skeleton alone.

use frontis_sdk::Result;

use super::bounds::Bound;
use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW, Skeleton};
use crate::model::Run;

/// A node has no more tallies than paths, and no more than its ranges hold. Tight bounds drop many of
/// those, and loose ones merge many, so this is high.
pub(crate) fn forecast(skeleton: &Skeleton, bounds: &[Bound], run: &Run) -> Result<f64> {
    let mut total = 0.0;
    for bound in bounds {
        let Some(ranges) = Ranges::new(skeleton, bound, None, run)? else { return Ok(total) };
        let [above, mut below] = [ABOVE, BELOW].map(|side| by_level(&ranges, side));
        below.reverse();
        let smaller = |(above, below): (f64, f64)| if bound.exact_ratio { above } else { above.min(below) };
        total += above.into_iter().zip(below).map(smaller).sum::<f64>();
    }
    Ok(total)
}

/// From the end of one side inwards.
fn by_level(ranges: &Ranges, side: usize) -> Vec<f64> {
    let (stages, mut tallies, mut sums) = (&ranges.skeleton.stages, vec![1.0], vec![1.0]);
    for passed in 1..=stages.len() {
        let level = if side == ABOVE { passed } else { stages.len() - passed };
        let arcs = &stages[Skeleton::stage_index(level, side)].arcs[1 - side];
        let at = |node: usize| {
            let sizes = ranges
                .spans(side, level, node)
                .iter()
                .map(|span| (span.most as f64 - span.least as f64 + 1.0).max(1.0));
            // A ratio also remembers the lightest and the heaviest part.
            let room = if ranges.exact_ratio.is_some() { f64::MAX } else { sizes.product() };
            let paths: f64 = arcs.at(node).iter().map(|&[from, _]| tallies[from as usize]).sum();
            if ranges.is_live(level, node) { paths.min(room).min(1e200) } else { 0.0 }
        };
        tallies = (0..arcs.nodes()).map(at).collect();
        sums.push(tallies.iter().sum());
    }
    sums
}
