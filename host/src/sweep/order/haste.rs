//! An order for a sweep that keeps only a sample, and so takes no longer in a bad one.

use frontis_sdk::Result;

use super::{Candidates, Dependencies, FIRST_BEAM_WIDTH, FIRST_PROBE, Order, beam, beams, trial};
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
    let mut candidates = Candidates(vec![
        given.map_or_else(|| dependencies.input_order(), |items| dependencies.model(items.to_vec())),
    ]);
    if given.is_none() && !candidates.0[0].items.is_empty() {
        candidates.add(dependencies, &dependencies.traversals());
        for width in std::iter::successors(Some(FIRST_BEAM_WIDTH), |width| Some(3 * width)) {
            let (best, starts) = (&candidates.0[0], width.isqrt().min(16));
            let cost = beam::cost(dependencies, best.frontier, width) * (2 * starts) as f64;
            if width > FIRST_BEAM_WIDTH && cost > (effort / 2.0).min(best.modelled_total()) {
                break;
            }
            candidates.add(dependencies, &beams(dependencies, width, starts, run)?);
        }
    }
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
