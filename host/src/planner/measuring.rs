//! Measures and followers of parts, after an engine that builds diagrams but knows neither.

use std::sync::Arc;

use frontis_sdk::client::{ConstraintHandle, MeasureHandle};
use frontis_sdk::{Capability, Result};
use num_bigint::BigUint;

use crate::engines::interface::{Form, Plan, Question, Role, Solver, Task};
use crate::engines::zdd::{self, Stages, Zdd};
use crate::model::{Diagram, Engine, Instance, Priced, Run};

fn is_finishing(constraint: &ConstraintHandle) -> bool {
    let is_priced = constraint.limits().is_some_and(|limits| zdd::can_price(&limits.measure));
    is_priced || (constraint.offers(Capability::FollowsParts) && !constraint.offers(Capability::Joins))
}

/// One engine's diagram for most constraints, on which the `zdd` engine does the rest.
struct ThenMeasured {
    first: Box<dyn Plan>,
    instance: Instance,
}

/// `None` unless the solver applies to all but budgets and followers.
pub(super) fn plan(solver: &dyn Solver, instance: &Instance, run: &Run) -> Result<Option<Box<dyn Plan>>> {
    let mut most = instance.clone();
    most.constraints.retain(|one| !is_finishing(one));
    if solver.role() != Role::Diagram || solver.applies(Question::Family, &most).is_err() {
        return Ok(None);
    }
    Ok(Some(Box::new(ThenMeasured { first: solver.plan(&most, run)?, instance: instance.clone() })))
}

impl ThenMeasured {
    /// The diagram within the budgets on plain sums, which suit any circuit, and what is then left to do.
    fn rest(&mut self, run: &Run) -> Result<(Arc<Diagram>, Instance)> {
        let (mut diagram, mut rest) = (self.first.build(Form::Any, run)?, self.instance.clone());
        for one in std::mem::take(&mut rest.constraints) {
            let summed = one
                .limits()
                .and_then(|limits| Some((Priced::by_items(&diagram.circuit, &limits.measure)?, limits)));
            if let Some((priced, limits)) = summed {
                let circuit = priced.within([limits.min, limits.max], run)?;
                let (count, order) = (circuit.count(run)?, diagram.order.clone());
                diagram = Arc::new(Diagram { circuit, count, order, universe: diagram.universe });
            } else if is_finishing(&one) {
                rest.constraints.push(one);
                continue;
            }
            rest.settled.push(one);
        }
        Ok((diagram.clone(), Instance { base: Some(diagram), ..rest }))
    }
}

impl Plan for ThenMeasured {
    fn engine(&self) -> Engine {
        self.first.engine()
    }

    fn forecast(&self) -> f64 {
        self.first.forecast()
    }

    fn build(&mut self, form: Form, run: &Run) -> Result<Arc<Diagram>> {
        let (diagram, rest) = self.rest(run)?;
        if rest.constraints.is_empty() { Ok(diagram) } else { Zdd.plan(&rest, run)?.build(form, run) }
    }

    fn optimize(&mut self, task: Task, run: &Run) -> Result<()> {
        let (diagram, rest) = self.rest(run)?;
        match task.costs.of_item().filter(|_| rest.constraints.is_empty()) {
            Some(of_item) => {
                task.board.close(&diagram.circuit.cheapest(of_item, task.board.top(), run)?, self.engine())
            }
            None => Zdd.plan(&rest, run)?.optimize(Task { instance: &rest, ..task }, run),
        }
    }
}

/// Each number of units that a solution has, ascending, with the number of those solutions. `build` gives
/// the diagram of an instance.
pub(super) fn distribution(
    instance: &Instance,
    measure: &MeasureHandle,
    build: impl FnOnce() -> Result<Arc<Diagram>>,
    run: &Run,
) -> Result<Vec<(i128, BigUint)>> {
    let (engine, has_cost) = (run.options().engine, measure.item_sum().is_none() && zdd::can_price(measure));
    let by_stages = |instance| {
        Stages::new(instance, zdd::follows_parts(measure), run)?.priced(measure, run)?.distribution(run)
    };
    if has_cost
        && matches!(engine, Engine::Auto | Engine::Zdd)
        && Zdd.applies(Question::Family, instance).is_ok()
    {
        return by_stages(instance);
    }
    let diagram = build()?;
    match Priced::by_items(&diagram.circuit, measure) {
        Some(priced) => priced.distribution(run),
        None if has_cost && engine != Engine::Brute => by_stages(&instance.settled_in(diagram.clone())),
        None => Priced::by_definition(&diagram, measure, run)?.distribution(run),
    }
}
