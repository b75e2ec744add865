//! The order of the levels. It decides everything, as the number of states is exponential in the frontier.
//!
//! Vertex orders come from a beam search, from plain traversals and from the input. Each gives several
//! orders of the items. A model of the frontier ranks them, and trial runs of the real machines choose
//! among the best. The effort grows with the predicted work, and is counted in states, not in seconds,
//! so that the choice is the same on every run.

mod beam;
mod dependencies;
mod trial;

use frontis_sdk::Result;
use rayon::prelude::*;

use beam::Measure;
pub(super) use dependencies::Dependencies;

use super::search::Search;
use crate::run::Run;

/// The share of the predicted work that goes to wider beams, and again to trials.
const EFFORT: f64 = 0.04;
/// The most that goes to either, in the time of that many states.
const MOST_EFFORT: f64 = 1e8;
const FIRST_BEAM_WIDTH: usize = 4;
const FIRST_SAMPLE: usize = 48;
const MOST_TRIED: usize = 12;

#[derive(Clone, Debug)]
pub(super) struct Order {
    pub items: Vec<u32>,
    /// The predicted number of states over all levels.
    pub states: f64,
    /// The most vertices that are on the frontier between two levels.
    pub frontier: usize,
    /// For each level, whether a vertex leaves the frontier there.
    pub leaves: Vec<bool>,
    /// For each level, the model's number of states after it.
    modelled: Vec<f64>,
}

impl Order {
    fn modelled_total(&self) -> f64 {
        self.modelled.iter().sum()
    }
}

/// `search` makes the machines for an order. `cost_per_state` is what later stages spend for each
/// state, relative to the search.
pub(super) fn choose<'a>(
    dependencies: &Dependencies,
    search: impl Fn(&[u32]) -> Result<Search<'a>> + Sync,
    cost_per_state: f64,
    run: &Run,
) -> Result<Order> {
    run.report("ordering", 0, 0, "");
    let try_out = |order: &mut Order, sample: usize| -> Result<()> {
        order.states = trial::predict(&search(&order.items)?, &order.modelled, sample, run)?;
        Ok(())
    };
    let mut candidates = vec![dependencies.input_order()];
    if candidates[0].items.is_empty() {
        return Ok(candidates.remove(0));
    }
    let add = |candidates: &mut Vec<Order>, vertex_orders: Vec<Vec<u32>>| {
        candidates.par_extend(
            vertex_orders.par_iter().flat_map_iter(|vertices| dependencies.orders_along(vertices)),
        );
        candidates.sort_by(|a, b| a.modelled_total().total_cmp(&b.modelled_total()));
        let mut kept: Vec<Order> = Vec::new();
        for candidate in candidates.drain(..) {
            if kept.len() < MOST_TRIED && kept.iter().all(|other| other.modelled != candidate.modelled) {
                kept.push(candidate);
            }
        }
        *candidates = kept;
    };
    add(&mut candidates, dependencies.traversals());
    add(&mut candidates, beams(dependencies, FIRST_BEAM_WIDTH, 1, run)?);
    try_out(&mut candidates[0], FIRST_SAMPLE)?;

    // Each round's better order lowers the predicted work, and with it the effort that is left.
    let (modelled, predicted) = (candidates[0].modelled_total(), candidates[0].states);
    let effort = |best: &Order| {
        (predicted * best.modelled_total() / modelled * cost_per_state * EFFORT).min(MOST_EFFORT)
    };
    let mut width = FIRST_BEAM_WIDTH;
    loop {
        width *= 3;
        let starts = width.isqrt().min(16);
        if beam::cost(dependencies, candidates[0].frontier, width) * (2 * starts) as f64
            > effort(&candidates[0])
        {
            break;
        }
        add(&mut candidates, beams(dependencies, width, starts, run)?);
    }
    let (effort, levels) = (effort(&candidates[0]), candidates[0].items.len());
    let scale = predicted / modelled;
    candidates.iter_mut().for_each(|order| order.states = scale * order.modelled_total());
    let least = candidates[0].states;
    candidates.retain(|order| order.states <= 30.0 * least);
    while candidates.len() > 1 {
        let sample = trial::sample_for(effort / candidates.len() as f64 / 2.0, levels);
        if sample < FIRST_SAMPLE {
            candidates.truncate(candidates.len() / 2);
            continue;
        }
        candidates.par_iter_mut().try_for_each(|order| try_out(order, sample))?;
        candidates.sort_by(|a, b| a.states.total_cmp(&b.states));
        for order in &candidates {
            let (modelled, states) = (order.modelled_total(), order.states);
            tracing::debug!(
                "frontier {}: {modelled:.2e} states modelled, {states:.2e} by a sample of {sample}",
                order.frontier
            );
        }
        candidates.truncate(candidates.len().div_ceil(4));
    }
    let order = candidates.swap_remove(0);
    tracing::info!("the order has a frontier of {} and about {:.1e} states", order.frontier, order.states);
    Ok(order)
}

fn beams(dependencies: &Dependencies, width: usize, starts: usize, run: &Run) -> Result<Vec<Vec<u32>>> {
    let runs: Vec<_> =
        (0..starts).flat_map(|start| [(Measure::Width, start), (Measure::Edges, start)]).collect();
    let found =
        runs.into_par_iter().map(|(measure, start)| beam::search(dependencies, measure, width, start, run));
    Ok(found.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}
