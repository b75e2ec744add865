//! The order of the levels. It decides everything, as the number of states is exponential in the frontier.
//!
//! Vertex orders come from a beam search, from plain traversals and from the input. Each gives several
//! orders of the items. A model of the frontier ranks them, and trial runs of the real machines choose
//! among the best. The effort grows with the predicted work, and is counted in states, not in seconds,
//! so that the choice is the same on every run.

mod beam;
mod dependencies;
mod haste;
mod trial;

use frontis_sdk::{Result, Universe};
use rayon::prelude::*;

use beam::Measure;
pub(crate) use dependencies::Dependencies;
pub(crate) use haste::hasty;
use trial::Growth;

use super::product::Search;
use crate::model::Run;

/// The share of the predicted work that goes to wider beams, and again to trials.
const EFFORT: f64 = 0.06;
/// The most that goes to either, in the time of that many states.
pub(super) const MOST_EFFORT: f64 = 1e8;
/// Up to this it may be half of that work: short runs are the ones whose work is underestimated most.
const CHEAP_EFFORT: f64 = 1.5e6;
/// About how many states are made in one unit of a run's work.
const STATES_PER_UNIT: f64 = 20.0;
const FIRST_BEAM_WIDTH: usize = 4;
/// The states of the first exact run, and the most of any.
const FIRST_PROBE: usize = 2000;
const LONGEST_PROBE: usize = 1 << 21;
/// Smaller samples rank orders worse than the model does.
const LEAST_SAMPLE: usize = 200;
const MOST_LEVELS_TRIED_ANYWAY: usize = 2000;
const MOST_TRIED: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub items: Vec<u32>,
    /// The predicted number of states over all levels.
    pub states: f64,
    /// The most vertices that are on the frontier between two levels.
    pub frontier: usize,
    /// For each level, whether a vertex leaves the frontier there.
    pub leaves: Vec<bool>,
    /// For each level, the model's number of states after it.
    modelled: Vec<f64>,
    /// The states over all levels, if each frontier vertex multiplied them alike.
    by_width: f64,
}

impl Order {
    fn modelled_total(&self) -> f64 {
        self.modelled.iter().sum()
    }
}

/// `search` makes the machines for an order. `cost_per_state` is what later stages spend for each
/// state, relative to the search.
pub(crate) fn choose<'a>(
    dependencies: &Dependencies,
    search: impl Fn(&[u32]) -> Result<Search<'a>> + Sync,
    cost_per_state: f64,
    most_effort: f64,
    run: &Run,
) -> Result<Order> {
    run.report("ordering", 0, 0, "");
    let input = dependencies.input_order();
    let levels = input.items.len();
    if levels == 0 {
        return Ok(input);
    }
    let mut candidates = Candidates::first(dependencies, run)?;
    let probe =
        |order: &Order, most: usize| trial::growth(&search(&order.items)?, &order.modelled, most, run);
    let mut growth = probe(&candidates.0[0], FIRST_PROBE)?;
    let effort = |order: &Order, growth: Growth| {
        let work = growth.total(&order.modelled) * cost_per_state;
        (work * EFFORT).max((work / 2.0).min(CHEAP_EFFORT)).min(most_effort)
    };

    // A longer probe or a wider beam by turns, whichever is cheaper, while the predicted work pays for it.
    let (mut width, mut probed, mut in_vain) = (3 * FIRST_BEAM_WIDTH, FIRST_PROBE, 0);
    while in_vain < 3 {
        run.expect(growth.total(&candidates.0[0].modelled) * cost_per_state / STATES_PER_UNIT);
        let (best, starts) = (&candidates.0[0], width.isqrt().min(16));
        let beam_cost = beam::cost(dependencies, best.frontier, width) * (2 * starts) as f64;
        // Only the steps' own work pays for probes, which run the steps.
        let probe_cost = (4 * probed) as f64 * trial::COST_PER_STATE;
        let may_probe = growth.exact.is_none()
            && probed < LONGEST_PROBE
            && probe_cost < growth.total(&best.modelled) * 2.0 * EFFORT;
        let probe_cost = if may_probe { probe_cost } else { f64::INFINITY };
        if beam_cost.min(probe_cost) > effort(best, growth) {
            break;
        } else if probe_cost < beam_cost {
            probed *= 4;
            growth = probe(best, probed)?;
        } else {
            let before = best.modelled_total();
            candidates.add(dependencies, &beams(dependencies, width, starts, run)?);
            in_vain = if candidates.0[0].modelled_total() < 0.9 * before { 0 } else { in_vain + 1 };
            width *= 3;
        }
    }

    // Samples say nothing of the later stages, so those pay for little more of them.
    let mut candidates = candidates.0;
    // Tallies and set operations also pay for every frontier vertex alike.
    if (growth.is_steep() || cost_per_state > 1.0) && candidates.len() > 1 {
        candidates.swap(0, 1);
    }
    let effort = (growth.total(&candidates[0].modelled) * cost_per_state.min(2.0) * EFFORT).min(most_effort);
    // The model cannot see that the frontier vertices of a clique share their states, as in line graphs.
    let must_try = dependencies.universe == Universe::Vertices
        && growth.exact.is_none()
        && levels <= MOST_LEVELS_TRIED_ANYWAY;
    while candidates.len() > 1 {
        let sample = trial::sample_for(effort / candidates.len() as f64, levels).max(if must_try {
            LEAST_SAMPLE
        } else {
            0
        });
        if sample >= LEAST_SAMPLE {
            let try_out = |order: &mut Order| {
                order.states = trial::sampled_states(&search(&order.items)?, &order.modelled, sample, run)?;
                let (frontier, modelled, states) = (order.frontier, order.modelled_total(), order.states);
                tracing::debug!(
                    "frontier {frontier}: {modelled:.2e} states modelled, {states:.2e} by a sample of {sample}"
                );
                Ok(())
            };
            candidates.par_iter_mut().try_for_each(try_out)?;
            candidates.sort_by(|a, b| a.states.total_cmp(&b.states));
            candidates.truncate(candidates.len().div_ceil(2));
        }
        candidates.truncate(candidates.len().div_ceil(2));
    }
    let mut order = candidates.swap_remove(0);
    order.states = growth.total(&order.modelled);
    tracing::info!("the order has a frontier of {} and about {:.1e} states", order.frontier, order.states);
    Ok(order)
}

/// The best by the model of the plain traversals and the narrowest beams.
pub(crate) fn quick(dependencies: &Dependencies, run: &Run) -> Result<Order> {
    Ok(Candidates::first(dependencies, run)?.0.swap_remove(0))
}

/// A few good orders of vertices, for a caller with trials of its own: the best that the model finds for
/// about `effort` states, and those `suggested` and of the input unless they are far wider.
pub(crate) fn shortlist(
    dependencies: &Dependencies,
    suggested: &[Vec<u32>],
    effort: f64,
    run: &Run,
) -> Result<Vec<Vec<u32>>> {
    let mut orders = Candidates::within(effort, dependencies, run)?.0;
    orders.truncate(MOST_TRIED / 2);
    for order in
        suggested.iter().map(|items| dependencies.model(items.clone())).chain([dependencies.input_order()])
    {
        if order.frontier <= orders[0].frontier + 2 && orders.iter().all(|known| known.items != order.items) {
            orders.push(order);
        }
    }
    Ok(orders.into_iter().map(|order| order.items).collect())
}

/// The best orders so far: by turns the best by the model, and the best by width alone, as for some
/// machines it matters little how many edges a frontier vertex has behind it.
struct Candidates(Vec<Order>);

impl Candidates {
    fn plain(dependencies: &Dependencies) -> Self {
        let mut candidates = Self(vec![dependencies.input_order()]);
        candidates.add(dependencies, &dependencies.traversals());
        candidates
    }

    /// Those of the input, the plain traversals and the narrowest beams.
    fn first(dependencies: &Dependencies, run: &Run) -> Result<Self> {
        let mut candidates = Self::plain(dependencies);
        candidates.add(dependencies, &beams(dependencies, FIRST_BEAM_WIDTH, 1, run)?);
        Ok(candidates)
    }

    /// With ever wider beams, while one costs less than `effort` states and than the best order so far.
    fn within(effort: f64, dependencies: &Dependencies, run: &Run) -> Result<Self> {
        let mut candidates = Self::plain(dependencies);
        for width in std::iter::successors(Some(FIRST_BEAM_WIDTH), |width| Some(3 * width)) {
            let (best, starts) = (&candidates.0[0], width.isqrt().min(16));
            let cost = beam::cost(dependencies, best.frontier, width) * (2 * starts) as f64;
            if width > FIRST_BEAM_WIDTH && cost > effort.min(best.modelled_total()) {
                break;
            }
            candidates.add(dependencies, &beams(dependencies, width, starts, run)?);
        }
        Ok(candidates)
    }

    fn add(&mut self, dependencies: &Dependencies, vertex_orders: &[Vec<u32>]) {
        let mut all = std::mem::take(&mut self.0);
        all.par_extend(
            vertex_orders.par_iter().flat_map_iter(|vertices| dependencies.orders_along(vertices)),
        );
        while self.0.len() < MOST_TRIED {
            let by_width = self.0.len() % 2 == 1;
            let cost = |order: &Order| if by_width { order.by_width } else { order.modelled_total() };
            let Some(best) = (0..all.len()).min_by(|&a, &b| cost(&all[a]).total_cmp(&cost(&all[b]))) else {
                break;
            };
            let best = all.remove(best);
            all.retain(|other| other.modelled != best.modelled);
            self.0.push(best);
        }
    }
}

fn beams(dependencies: &Dependencies, width: usize, starts: usize, run: &Run) -> Result<Vec<Vec<u32>>> {
    let runs: Vec<_> =
        (0..starts).flat_map(|start| [(Measure::Width, start), (Measure::Edges, start)]).collect();
    let found =
        runs.into_par_iter().map(|(measure, start)| beam::search(dependencies, measure, width, start, run));
    Ok(found.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
