//! An order for a sweep that keeps only a sample, and so takes no longer in a bad one.

use frontis_sdk::Result;

use super::{Candidates, Dependencies, FIRST_PROBE, Order, trial};
use crate::model::Run;
use crate::sweep::product::Search;

/// The `given` order or the best by the model, with a forecast, in about the time of `effort` states.
/// With `has_labels`, each frontier vertex costs alike.
pub(crate) fn hasty<'a>(
    dependencies: &Dependencies,
    given: Option<&[u32]>,
    search: impl Fn(&[u32]) -> Result<Search<'a>>,
    effort: f64,
    has_labels: bool,
    run: &Run,
) -> Result<Order> {
    run.report("ordering", 0, 0, "");
    let first = given.map_or_else(|| dependencies.input_order(), |items| dependencies.model(items.to_vec()));
    let candidates = match given.is_some() || first.items.is_empty() {
        true => Candidates(vec![first]),
        false => Candidates::within(effort / 2.0, dependencies, run)?,
    };
    let cost = |order: &Order| if has_labels { order.by_width } else { order.modelled_total() };
    let mut order =
        candidates.0.into_iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there is an order");
    let probed = (effort.min(order.modelled_total()) / 4.0 / trial::COST_PER_STATE) as usize;
    order.states = trial::growth(&search(&order.items)?, &order.modelled, probed.max(FIRST_PROBE), run)?
        .total(&order.modelled);
    tracing::info!(
        "a quick order has a frontier of {} and about {:.1e} states",
        order.frontier,
        order.states
    );
    Ok(order)
}
