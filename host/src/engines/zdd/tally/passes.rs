//! What is left of a skeleton under some bounds.

use frontis_sdk::Result;
use num_bigint::BigUint;

use super::bounds::Bound;
use super::ranges::{Budget, Ranges};
use super::skeleton::Skeleton;
use super::sweeps::Sweeps;
use super::tallies::Goal;
use super::{meeting, piled, trace};
use crate::model::Run;
use crate::model::work::{Journal, Workspace};
use crate::sweep::spill::Totals;

/// Relaxed sweeps keep up to 2 to these powers for each node and cost.
const RELAXED_DEPTHS: [u32; 5] = [0, 2, 4, 6, 9];

/// The paths of a skeleton that meet a bound, and the work that finding them took. With a budget it
/// holds all such paths within it, or the cheapest as `goal` says; dearer ones may be there, valid or not.
pub(super) fn pass(
    skeleton: &Skeleton,
    bound: &Bound,
    budget: Option<Budget>,
    goal: Goal,
    most_work: usize,
    run: &Run,
) -> Result<Option<(Skeleton, usize)>> {
    let Some(mut ranges) = Ranges::new(skeleton, bound, budget, run)? else {
        return Ok(Some((Skeleton::default(), 0)));
    };
    // Exact sweeps and ever finer relaxed ones take turns, with about the same work.
    let mut depths =
        RELAXED_DEPTHS.into_iter().filter(|_| ranges.can_be_relaxed()).collect::<Vec<_>>().into_iter();
    let (mut spent, mut patience) = (0, if cfg!(test) { 0 } else { skeleton.arc_count() / 4 });
    while spent <= most_work {
        let depth = depths.next().filter(|_| patience < most_work - spent);
        let allowed = depth.map_or(most_work - spent, |_| patience);
        if let Some(sweeps) = Sweeps::run(&ranges, goal, allowed, run)? {
            let (matches, work) = (meeting::matches(&sweeps, run)?, spent + sweeps.work);
            return Ok(Some((trace::assemble(sweeps, &matches, run)?, work)));
        }
        let Some(depth) = depth else { break };
        let work = ranges.relax(depth, run)?;
        tracing::debug!("{work} merged tallies bound the costs");
        (spent, patience) = (spent + patience + work, if cfg!(test) { 0 } else { patience.max(work / 2) });
    }
    Ok(None)
}

/// The paths of a skeleton that meet all the bounds. With a `cap` on some costs, the dearer paths may be
/// there or not, valid or not.
pub(crate) fn narrow(
    mut skeleton: Skeleton,
    bounds: &[Bound],
    cap: Option<(&[i128], i128)>,
    run: &Run,
) -> Result<Skeleton> {
    let budget = cap.map(|(of_item, most)| Budget { of_item, most });
    for bound in bounds {
        skeleton = pass(&skeleton, bound, budget, Goal::AllPaths, usize::MAX, run)?.unwrap_or_default().0;
    }
    Ok(skeleton)
}

/// How many paths of a skeleton meet all the bounds, of which there is at least one.
pub(crate) fn count(skeleton: Skeleton, bounds: &[Bound], run: &Run) -> Result<BigUint> {
    let (earlier, last) = bounds.split_at(bounds.len() - 1);
    let skeleton = narrow(skeleton, earlier, None, run)?.pruned(&last[0], run)?;
    let Some(mut ranges) = Ranges::new(&skeleton, &last[0], None, run)? else { return Ok(BigUint::ZERO) };
    meeting::count(&Sweeps::counting(&mut ranges, run)?, run)
}

/// The same as one pass of a journal, by the sum of `of_item` over each path.
pub(crate) fn count_in(
    place: (&Workspace, &Journal),
    skeleton: Skeleton,
    bounds: &[Bound],
    of_item: Option<&[i128]>,
    run: &Run,
) -> Result<Totals> {
    let (earlier, last) = bounds.split_at(bounds.len() - 1);
    let skeleton = narrow(skeleton, earlier, None, run)?.pruned(&last[0], run)?;
    let Some(ranges) = Ranges::new(&skeleton, &last[0], None, run)? else { return Ok(Totals::default()) };
    piled::count(ranges, of_item, place, run)
}
