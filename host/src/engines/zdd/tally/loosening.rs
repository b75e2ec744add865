//! For bounds whose tallies may be too many: looser bounds that take fewer.

use frontis_sdk::{Result, Universe};

use super::bounds::Bound;
use super::passes::pass;
use super::skeleton::Skeleton;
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
