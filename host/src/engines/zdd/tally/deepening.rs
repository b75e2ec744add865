//! Optimising under part bounds: tally only what stays within a budget, and raise it until that suffices.
//!
//! A tally is dropped once its cost plus its node's cheapest completion is over the budget. So the best
//! plan is found where the plans are far too many to count, and each failed budget is a proven bound.

use frontis_sdk::Result;

use super::bounds::Bound;
use super::passes::pass;
use super::ranges::{Budget, Ranges};
use super::skeleton::{BELOW, Skeleton};
use super::tallies::Goal;
use crate::model::circuit::Circuit;
use crate::model::{Board, Costs, Engine, Run};

/// By how much the work should grow from one budget to the next.
const GROWTH: f64 = 3.0;
/// A raise is taken back once it costs this many times what it should.
const PATIENCE: f64 = 8.0;

/// What follows the tallies.
#[derive(Clone, Copy)]
pub(crate) struct Ending<'a> {
    /// The circuit of the paths that meet the remaining constraints.
    pub circuit: &'a dyn Fn(&Skeleton) -> Result<Circuit>,
    /// Whether there are any, so that the cheapest path may not do.
    pub drops_paths: bool,
    /// The solution that a member of that circuit stands for.
    pub solution: &'a dyn Fn(Vec<u32>) -> Result<Vec<u32>>,
}

/// Some solution, if there is one. `zeros` has a cost of 0 for each item.
pub(crate) fn any(
    skeleton: &Skeleton,
    bounds: &[Bound],
    zeros: &[i128],
    ending: Ending,
    run: &Run,
) -> Result<Option<Vec<u32>>> {
    let found = within(skeleton, bounds, Budget { of_item: zeros, most: 0 }, ending, 1, usize::MAX, run)?;
    found.and_then(|(mut members, _)| members.pop()).map(ending.solution).transpose()
}

/// `costs` must be a plain sum over what the arcs take.
pub(crate) fn optimize(
    skeleton: &Skeleton,
    bounds: &[Bound],
    costs: &Costs,
    ending: Ending,
    board: &Board,
    run: &Run,
) -> Result<()> {
    let (top, of_item) = (board.top(), costs.plain_sum()?);
    let dearest: i128 = skeleton.stages.iter().filter_map(|stage| stage.costs(of_item).max()).sum();
    let budget = |most| Budget { of_item, most };
    let Some(cheapest) = Ranges::new(skeleton, &bounds[0], Some(budget(dearest)), run)?
        .map(|all| all.sides[BELOW][0].costs[0])
    else {
        return board.close(&[], Engine::Zdd);
    };
    // All costs are multiples of this.
    let unit = of_item.iter().fold(0, |divisor, &cost| gcd(divisor, cost.abs())).max(1);
    let smallest = of_item.iter().map(|cost| cost.abs()).filter(|&cost| cost > 0).min().unwrap_or(unit);
    // The ranges cost about this much each time, so aiming at less work would gain nothing.
    let least_work = (skeleton.arc_count() + 1000) as f64;
    let (mut failed, mut stride, mut last_work) = (cheapest - unit, 1.0_f64, 0.0_f64);
    loop {
        board.raise(failed + unit, Engine::Zdd);
        // A solution from elsewhere spares the last and dearest round.
        let dearest = board.cutoff().map_or(dearest, |cutoff| dearest.min(cutoff - unit));
        if failed >= dearest {
            return board.close(&[], Engine::Zdd);
        }
        let raise = (stride as i128).saturating_mul(unit).min(dearest - failed);
        let most = failed + raise;
        let aim = (GROWTH * last_work).max(least_work);
        let most_work = if raise > unit { (PATIENCE * aim) as usize } else { usize::MAX };
        let Some((mut members, work)) = within(skeleton, bounds, budget(most), ending, top, most_work, run)?
        else {
            stride = (raise / unit / 3).max(1) as f64;
            continue;
        };
        members.retain(|member| member.iter().map(|&item| of_item[item as usize]).sum::<i128>() <= most);
        let solutions = members.into_iter().map(ending.solution).collect::<Result<Vec<_>>>()?;
        tracing::info!(
            "{} solutions as good as {}, after {work} tallies",
            solutions.len(),
            costs.value(most)
        );
        if solutions.len() == top || most == dearest {
            return board.close(&solutions, Engine::Zdd);
        }
        solutions.iter().try_for_each(|items| board.offer(items, Engine::Zdd).map(drop))?;
        // The work grows about exponentially with the budget.
        let (work, growth) = (work.max(1) as f64, work as f64 / last_work.max(1.0));
        let factor = ((GROWTH * work).max(least_work) / work).ln() / growth.max(1.01).ln();
        let first_raise = if failed < cheapest { smallest / unit } else { 1 };
        failed = most;
        // Once rounds are dear, one that goes too far costs more than one too many.
        stride =
            (stride * factor.min(if work > least_work / 4.0 { 1.3 } else { 3.0 })).max(first_raise as f64);
        last_work = work;
    }
}

/// The `top` cheapest paths that the budget leaves, and the work; `None` if that would be over `most_work`.
fn within(
    skeleton: &Skeleton,
    bounds: &[Bound],
    budget: Budget,
    ending: Ending,
    top: usize,
    most_work: usize,
    run: &Run,
) -> Result<Option<(Vec<Vec<u32>>, usize)>> {
    let (mut narrowed, mut work) = (None, 0);
    for (index, bound) in bounds.iter().enumerate() {
        let is_last = index + 1 == bounds.len() && !ending.drops_paths;
        let goal = if top == 1 && is_last { Goal::Cheapest } else { Goal::AllPaths };
        let Some((next, more)) =
            pass(narrowed.as_ref().unwrap_or(skeleton), bound, Some(budget), goal, most_work, run)?
        else {
            return Ok(None);
        };
        (narrowed, work) = (Some(next), work + more);
    }
    let circuit = (ending.circuit)(narrowed.as_ref().unwrap_or(skeleton))?;
    Ok(Some((circuit.cheapest(budget.of_item, top, run)?, work)))
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
