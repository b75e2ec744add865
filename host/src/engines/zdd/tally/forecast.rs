//! How many tallies a count may take, from the skeleton alone.

use frontis_sdk::Result;
use rayon::prelude::*;

use super::bounds::Bound;
use super::ranges::{Ranges, Span};
use super::skeleton::{ABOVE, BELOW, Skeleton};
use crate::model::Run;

/// At most about this many tallies are made for a bound: a node has no more than it has paths, nor more
/// than its parts have weights that differ in their outlook.
pub(crate) fn likely_tallies(skeleton: &Skeleton, bound: &Bound, run: &Run) -> Result<f64> {
    let Some(ranges) = Ranges::new(skeleton, bound, None, run)? else { return Ok(0.0) };
    let stages = skeleton.stages.len();
    let running_totals = |side: usize| {
        let (mut tallies, mut totals) = (vec![1.0], vec![0.0]);
        for passed in 1..=stages {
            let level = if side == ABOVE { passed } else { stages - passed };
            let arcs = &skeleton.stages[Skeleton::stage_index(level, side)].arcs[1 - side];
            let of_node = |node: usize| match ranges.is_live(level, node) {
                true => weights(&ranges, side, level, node)
                    .min(arcs.at(node).iter().map(|&[from, _]| tallies[from as usize]).sum()),
                false => 0.0,
            };
            tallies = (0..arcs.nodes()).into_par_iter().with_min_len(1 << 10).map(of_node).collect();
            totals.push(totals[passed - 1] + tallies.iter().sum::<f64>());
        }
        totals
    };
    let above = running_totals(ABOVE);
    if bound.exact_ratio {
        return Ok(above[stages]);
    }
    let meetings = above.iter().zip(running_totals(BELOW).into_iter().rev());
    Ok(meetings.map(|(above, below)| above + below).fold(f64::INFINITY, f64::min))
}

/// In how many ways a node's open parts can weigh.
fn weights(ranges: &Ranges, side: usize, level: usize, node: usize) -> f64 {
    // A ratio also remembers the lightest and the heaviest part.
    if ranges.exact_ratio.is_some() {
        return 1e200;
    }
    let size = |span: Span| if span.is_empty() { 0.0 } else { (span.most - span.least + 1) as f64 };
    let (mut product, mut greatest, mut saturates) = (1.0, 1.0_f64, false);
    for (&own, &rest) in ranges.spans(side, level, node).iter().zip(ranges.spans(1 - side, level, node)) {
        let viable = own.meet(ranges.implied.reachable_with(rest));
        let safe = size(viable.meet(ranges.demanded.certain_with(rest))).max(1.0);
        let own = size(viable) - safe + 1.0;
        (product, greatest, saturates) = (product * own, greatest.max(own), saturates || safe > 1.0);
    }
    // Until a part is complete, the open ones share a known total.
    let summary = ranges.sides[side][level].summaries[node];
    let is_tied = summary.parts[1] == 0 && size(summary.weight) == 1.0 && !saturates;
    if is_tied { product / greatest } else { product }
}
