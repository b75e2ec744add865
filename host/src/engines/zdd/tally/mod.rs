//! Bounds on the weights of parts, enforced outside the frontier state.
//!
//! The steps build a weight-free [`Skeleton`] whose parts are labelled. For each node and open part,
//! `ranges` finds how much weight can lie above and below it. `sweep` carries tallies (one weight for
//! each open part) in from both ends, drops those that cannot land within the bounds, and saturates
//! those that cannot miss them. `meeting` matches the two sides where they meet.

mod assignments;
mod condense;
mod deepening;
mod dominance;
mod meeting;
mod packing;
mod ranges;
mod skeleton;
mod sweep;
mod tallies;
mod trace;
mod transfer;

use frontis_sdk::{Capability, Error, PartBound, Result, Universe};
use num_bigint::BigUint;

pub(super) use assignments::assignments;
pub(super) use deepening::optimize;
use ranges::{Budget, Ranges};
pub(super) use skeleton::Skeleton;
use tallies::{Goal, Tallies};

use crate::model::{Instance, Run};

/// Sums of all weights, over all open parts, must fit an `i64` with room to spare.
const GREATEST_SUM: i128 = 1 << 61;

/// The two sides of a level: the choices before it, and those after it.
const ABOVE: usize = 0;
const BELOW: usize = 1;

/// One pass over a skeleton.
#[derive(Clone, Debug)]
pub(super) struct Bound {
    weights: Vec<i64>,
    min: Option<i64>,
    max: Option<i64>,
    /// The bounds that it implies are always enforced.
    ratio: Option<(i64, i64)>,
    /// Whether the ratio itself is enforced too, by remembering the lightest and the heaviest part.
    exact_ratio: bool,
}

/// The passes that the constraints' part bounds take: one for each set of weights, and one more for a ratio.
pub(super) fn bounds(instance: &Instance) -> Result<Vec<Bound>> {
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
pub(super) fn imply_part_count(instance: &Instance, bounds: &mut [Bound]) -> Option<usize> {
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

/// The tallies from both ends of a skeleton, at the level where they meet.
struct Sweeps<'a> {
    ranges: Ranges<'a>,
    level: usize,
    sides: [Tallies; 2],
    /// For each side, how each level's tallies arose, from the end inwards. Empty when counting.
    traces: [Vec<trace::Origins>; 2],
    work: usize,
}

impl<'a> Sweeps<'a> {
    /// Always moves the side with fewer tallies. `None` if that takes more than `most_work` of them.
    fn run(ranges: Ranges<'a>, goal: Goal, most_work: usize, run: &Run) -> Result<Option<Self>> {
        let stages = ranges.skeleton.stages.len();
        let mut levels = [0, stages];
        let mut sides = [ABOVE, BELOW].map(|side| Tallies::first(&ranges, side, levels[side], goal));
        let (mut traces, mut work) = ([Vec::new(), Vec::new()], 0);
        while levels[ABOVE] < levels[BELOW] {
            let side = if ranges.exact_ratio.is_some() || sides[ABOVE].len() <= sides[BELOW].len() {
                ABOVE
            } else {
                BELOW
            };
            let detail = format_args!(
                "{} tallies from the start, {} from the end",
                sides[ABOVE].len(),
                sides[BELOW].len()
            );
            run.report("tallying weights", levels[ABOVE] + stages - levels[BELOW], stages, detail);
            levels[side] = if side == ABOVE { levels[side] + 1 } else { levels[side] - 1 };
            traces[side].extend(sides[side].advance(&ranges, side, levels[side], goal, run)?);
            work += sides[side].len();
            if work > most_work {
                return Ok(None);
            }
        }
        let [above, below] = [sides[ABOVE].len(), sides[BELOW].len()];
        tracing::debug!("{work} tallies; {above} meet {below} at stage {} of {stages}", levels[ABOVE]);
        Ok(Some(Self { ranges, level: levels[ABOVE], sides, traces, work }))
    }
}

/// The paths of a skeleton that meet a bound, and the work that finding them took. With a budget it
/// holds all such paths within it, or the cheapest as `goal` says; dearer ones may be there, valid or not.
fn pass(
    skeleton: &Skeleton,
    bound: &Bound,
    budget: Option<Budget>,
    goal: Goal,
    most_work: usize,
    run: &Run,
) -> Result<Option<(Skeleton, usize)>> {
    let Some(ranges) = Ranges::new(skeleton, bound, budget, run)? else {
        return Ok(Some((Skeleton::default(), 0)));
    };
    let Some(sweeps) = Sweeps::run(ranges, goal, most_work, run)? else { return Ok(None) };
    let (matches, work) = (meeting::matches(&sweeps, run)?, sweeps.work);
    Ok(Some((trace::assemble(sweeps, &matches, run)?, work)))
}

/// The paths of a skeleton that meet all the bounds.
pub(super) fn narrow(mut skeleton: Skeleton, bounds: &[Bound], run: &Run) -> Result<Skeleton> {
    for bound in bounds {
        skeleton = pass(&skeleton, bound, None, Goal::AllPaths, usize::MAX, run)?.unwrap_or_default().0;
    }
    Ok(skeleton)
}

/// How many paths of a skeleton meet all the bounds, of which there is at least one.
pub(super) fn count(skeleton: Skeleton, bounds: &[Bound], run: &Run) -> Result<BigUint> {
    let (earlier, last) = bounds.split_at(bounds.len() - 1);
    let skeleton = narrow(skeleton, earlier, run)?;
    let Some(ranges) = Ranges::new(&skeleton, &last[0], None, run)? else { return Ok(BigUint::ZERO) };
    Sweeps::run(ranges, Goal::Count, usize::MAX, run)?
        .map_or(Ok(BigUint::ZERO), |sweeps| meeting::count(&sweeps, run))
}
