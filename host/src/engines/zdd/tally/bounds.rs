//! The constraints' part bounds, as passes over a skeleton.

use frontis_sdk::{Capability, Error, PartBound, Result, Universe};

use crate::model::Instance;

/// Sums of all weights, over all open parts, must fit an `i64` with room to spare.
const GREATEST_SUM: i128 = 1 << 61;

/// One pass over a skeleton.
#[derive(Clone, Debug)]
pub(crate) struct Bound {
    pub(super) weights: Vec<i64>,
    pub(super) min: Option<i64>,
    pub(super) max: Option<i64>,
    /// The bounds that it implies are always enforced.
    pub(super) ratio: Option<(i64, i64)>,
    /// Whether the ratio itself is enforced too, by remembering the lightest and the heaviest part.
    pub(super) exact_ratio: bool,
}

/// The passes that the constraints' part bounds take: one for each set of weights, and one more for a ratio.
pub(crate) fn bounds(instance: &Instance) -> Result<Vec<Bound>> {
    let mut merged: Vec<(PartBound, &str)> = Vec::new();
    for constraint in instance.offering(Capability::PartBounds) {
        for bound in constraint.part_bounds()? {
            let fits = |known: &PartBound| {
                known.weights == bound.weights && (known.ratio.is_none() || bound.ratio.is_none())
            };
            match merged.iter_mut().find(|(known, _)| fits(known)) {
                Some((known, _)) => {
                    known.min = known.min.max(bound.min);
                    known.max = known.max.into_iter().chain(bound.max).min();
                    known.ratio = known.ratio.or(bound.ratio);
                }
                None => merged.push((bound, constraint.name())),
            }
        }
    }
    // A frontier has fewer than 64 open parts, unless there is one for each root.
    let most_open = 64 + instance.shape.roots.as_ref().map_or(0, Vec::len) as i128;
    let (mut passes, mut ratio_passes) = (Vec::new(), Vec::new());
    for (bound, name) in merged {
        let total =
            bound.weights.iter().fold(0_i128, |total, weight| total.saturating_add(weight.saturating_abs()));
        if total > GREATEST_SUM / most_open {
            return Err(Error::input(
                "the weights have too many digits: round them so that their total has at most 15",
            )
            .at(name));
        }
        let within = |limit: i128| limit.clamp(-total - 1, total + 1) as i64;
        let weights = bound.weights.iter().map(|&weight| weight as i64).collect();
        let pass = Bound {
            weights,
            min: bound.min.map(within),
            max: bound.max.map(within),
            ratio: bound.ratio,
            exact_ratio: false,
        };
        // Two parts that share a known total are within a ratio exactly if they are within its bounds.
        let is_implied =
            instance.universe == Universe::Edges && instance.shape.parts.is_some_and(|parts| parts <= 2);
        if pass.ratio.is_some() && !is_implied {
            ratio_passes.push(Bound { exact_ratio: true, ..pass.clone() });
        }
        passes.push(pass);
    }
    passes.append(&mut ratio_passes);
    Ok(passes)
}

/// Where a bound leaves every part no weight but the mean, makes it demand just that, and returns the number
/// of parts. No other number can meet it, and a skeleton that does not count parts is several times smaller.
pub(crate) fn imply_part_count(instance: &Instance, bounds: &mut [Bound]) -> Option<usize> {
    // The bounds of a ratio come from the skeleton's own count.
    let applies = instance.universe == Universe::Edges && bounds.iter().all(|bound| bound.ratio.is_none());
    let parts = i64::try_from(instance.shape.parts?).ok().filter(|&parts| applies && parts > 0)?;
    bounds.iter_mut().find_map(|bound| {
        let total: i64 = bound.weights.iter().sum();
        let (mean, min, max) = (total / parts, bound.min.unwrap_or(i64::MIN), bound.max.unwrap_or(i64::MAX));
        (total > 0 && total % parts == 0 && min <= max && (min == mean || max == mean)).then(|| {
            (bound.min, bound.max) = (Some(mean), Some(mean));
            parts as usize
        })
    })
}
