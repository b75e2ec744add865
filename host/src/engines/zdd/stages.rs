//! The stages that one instance takes: the steps, then the tallies, then the set operations.

use std::sync::Arc;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, Result};
use num_bigint::BigUint;

use super::tally::{self, Bound, Skeleton};
use crate::engines::interface::{Form, Plan, Task};
use crate::model::circuit::Circuit;
use crate::model::{Diagram, Engine, Instance, Run};
use crate::sweep::algebra::HostAlgebra;
use crate::sweep::machines::Machines;
use crate::sweep::order::Order;
use crate::sweep::sets::Store;

/// About what tallies or set operations cost for each state of the steps.
const LATER_STAGE_COST: f64 = 25.0;

pub(crate) struct Stages {
    machines: Machines,
    bounds: Vec<Bound>,
    pub order: Order,
}

impl Stages {
    /// With `always_label`, parts are labelled even if no weight is tallied.
    pub fn new(instance: &Instance, always_label: bool, run: &Run) -> Result<Self> {
        let mut bounds = tally::bounds(instance)?;
        let implied_parts = tally::imply_part_count(instance, &mut bounds);
        let wants_labels = always_label || !bounds.is_empty();
        let mut machines = Machines::new(instance, wants_labels, run)?;
        machines.implied_parts = implied_parts;
        let has_later_stages = wants_labels || instance.offering(Capability::SetOperations).next().is_some();
        let order = machines.order(if has_later_stages { LATER_STAGE_COST } else { 1.0 }, run)?;
        Ok(Self { machines, bounds, order })
    }

    /// Whether tallies or set operations follow the steps, so that the forecast tells only part of the work.
    pub fn has_later_stages(&self) -> bool {
        !self.bounds.is_empty() || self.refining().next().is_some()
    }

    fn refining(&self) -> impl Iterator<Item = &ConstraintHandle> {
        self.machines.instance.offering(Capability::SetOperations)
    }

    fn skeleton(&self, run: &Run) -> Result<Skeleton> {
        let search = self.machines.search(&self.order.items)?;
        Skeleton::new(
            search.build(run)?,
            &search.machines[0],
            &self.machines.instance.graph,
            &self.order.items,
            run,
        )
    }

    fn diagram(&self, form: Form, run: &Run) -> Result<Diagram> {
        let order = &self.order.items;
        let diagram = |circuit, count| Diagram {
            circuit,
            count,
            universe: self.machines.instance.universe,
            order: order.clone(),
        };
        let counted = |circuit: Circuit| circuit.count(run).map(|count| diagram(circuit, count));
        let is_last = self.refining().next().is_none();
        let mut store = Store::new(order);
        let mut family = if self.bounds.is_empty() {
            let search = self.machines.search(order)?;
            if is_last && let Some(layers) = search.build_plain(&self.order.leaves, run)? {
                return layers.into_reduced(order, run).map(|(circuit, count)| diagram(circuit, count));
            }
            let layers = search.build(run)?;
            if is_last && form == Form::Any {
                let count = layers.count(run)?;
                return Ok(diagram(layers.into_circuit(order, run)?, count));
            }
            store.add_layers(layers, run)?
        } else {
            let circuit =
                tally::narrow(self.skeleton(run)?, &self.bounds, run)?.to_circuit(order.len(), run)?;
            if is_last && form == Form::Any {
                return counted(circuit);
            }
            store.add_circuit(&circuit, run)?
        };
        for constraint in self.refining() {
            family = HostAlgebra::refine(&mut store, constraint, family, run)?;
        }
        counted(store.to_circuit(family)?)
    }

    /// For each vertex, how many solutions put it into the part of each root. `None` unless a constraint
    /// labels parts by their roots.
    pub fn assignments(&self, run: &Run) -> Result<Option<Vec<Vec<BigUint>>>> {
        let Instance { shape, graph, .. } = &self.machines.instance;
        let (Some(roots), true) = (&shape.roots, self.machines.has_own_labels()) else { return Ok(None) };
        let skeleton = tally::narrow(self.skeleton(run)?, &self.bounds, run)?;
        tally::assignments(&skeleton, roots, graph.vertex_count(), run)
    }
}

impl Plan for Stages {
    fn engine(&self) -> Engine {
        Engine::Zdd
    }

    fn forecast(&self) -> f64 {
        self.order.states
    }

    fn build(&mut self, form: Form, run: &Run) -> Result<Arc<Diagram>> {
        self.diagram(form, run).map(Arc::new)
    }

    fn count(&mut self, run: &Run) -> Result<BigUint> {
        match (self.refining().next(), self.bounds.is_empty()) {
            (Some(_), _) => Ok(self.diagram(Form::Any, run)?.count),
            (None, true) => self.machines.search(&self.order.items)?.count(&self.order.leaves, run),
            (None, false) => tally::count(self.skeleton(run)?, &self.bounds, run),
        }
    }

    fn optimize(&mut self, task: Task, run: &Run) -> Result<()> {
        if self.bounds.is_empty() || self.refining().next().is_some() {
            let all = self.diagram(Form::Any, run)?.circuit;
            return task.board.close(&all.cheapest(&task.costs.of_item, task.board.top(), run)?, Engine::Zdd);
        }
        tally::optimize(&self.skeleton(run)?, &self.bounds, task.costs, task.board, run)
    }
}
