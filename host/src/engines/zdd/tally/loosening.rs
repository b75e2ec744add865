//! For bounds whose tallies may be too many: how many they are, and looser bounds that take fewer.

use frontis_sdk::{Result, Universe};
use rayon::prelude::*;

use super::bounds::Bound;
use super::passes::pass;
use super::ranges::{Ranges, Span};
use super::skeleton::{ABOVE, BELOW, Skeleton};
use super::tallies::Goal;
use crate::model::{Instance, Run};
use crate::sweep::weighted::Demand;

impl Bound {
    /// What it demands of each part by itself, with what follows from a known number of parts. `None` if
    /// a weight is negative.
    pub fn demand(&self, instance: &Instance) -> Option<Demand> {
        let weights: Vec<u64> =
            self.weights.iter().map(|&weight| weight.try_into().ok()).collect::<Option<_>>()?;
        let total = i128::from(weights.iter().sum::<u64>());
        let (mut min, mut max) = (self.min.map_or(0, i128::from).max(0), self.max.map_or(total, i128::from));
        let parts = instance.shape.parts.filter(|&parts| parts > 0 && instance.universe == Universe::Edges);
        if let Some(others) = parts.map(|parts| parts.min(weights.len() + 1) as i128 - 1) {
            if let Some((above, below)) =
                self.ratio.map(|(above, below)| (i128::from(above.max(1)), i128::from(below)))
            {
                let shares = above * others + below;
                (min, max) = (
                    min.max((total * below + shares - 1) / shares),
                    max.min(total * above / (above + others * below)),
                );
            }
            (min, max) = (min.max(total - others * max), max.min(total - others * min));
        }
        // An empty range stays empty.
        let (min, max) = if min > max { (1, 0) } else { (min as u64, max.min(total) as u64) };
        Some(Demand { weights, min, max, parts: parts.map(|parts| parts as u64) })
    }

    /// Whether [`demand`](Self::demand) says all of it.
    pub fn is_a_range(&self) -> bool {
        self.ratio.is_none()
    }

    /// A bound that every part meets which meets this one, in weights of about `classes` values.
    pub fn coarse(&self, instance: &Instance, classes: u64) -> Option<Self> {
        let Demand { min, max, parts, .. } = self.demand(instance)?;
        let total: i64 = self.weights.iter().sum();
        let is_capped = parts.is_some() || (max as i64) < total;
        let unit = (if is_capped { max } else { min } / classes).max(1) as i64;
        let weights: Vec<i64> = self.weights.iter().map(|weight| (weight + unit / 2) / unit).collect();
        let errors = || self.weights.iter().zip(&weights).map(|(exact, rounded)| exact - rounded * unit);
        let [under, over] =
            [i64::min, i64::max].map(|side| errors().map(|error| side(error, 0)).sum::<i64>());
        let min = Some((min as i64 - over + unit - 1).div_euclid(unit));
        let max = is_capped.then_some((max as i64 - under) / unit);
        Some(Self { weights, min, max, ratio: None, exact_ratio: false })
    }
}

/// As [`narrow`](super::narrow) for at least one bound; `None` if one takes more than `most` tallies.
pub(crate) fn narrow_within(
    skeleton: &Skeleton,
    bounds: &[Bound],
    most: usize,
    run: &Run,
) -> Result<Option<Skeleton>> {
    let mut narrowed = None;
    for bound in bounds {
        match pass(narrowed.as_ref().unwrap_or(skeleton), bound, None, Goal::AllPaths, most, run)? {
            Some((next, _)) => narrowed = Some(next),
            None => return Ok(None),
        }
    }
    Ok(narrowed)
}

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
    let [above, below] = [ABOVE, BELOW].map(running_totals);
    Ok(above.iter().zip(below.iter().rev()).map(|(above, below)| above + below).fold(f64::INFINITY, f64::min))
}

/// In how many ways a node's open parts can weigh.
fn weights(ranges: &Ranges, side: usize, level: usize, node: usize) -> f64 {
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
