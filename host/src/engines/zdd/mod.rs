//! The `zdd` engine: an order, then the steps along it, then tallies of weights, then set operations.

mod layers;
mod order;
mod plain;
mod search;
mod sets;
mod sums;
mod tally;

use frontis_sdk::client::{ConstraintHandle, MachineHandle, StepsRequest};
use frontis_sdk::{Capability, Error, Layout, PartForm, Partition, Result, Universe, Verdict};
use num_bigint::BigUint;

use order::{Dependencies, Order};
use search::Search;
use sets::{FamilyId, HostAlgebra};
pub(crate) use sets::{Operation, Store};
use tally::{Bound, Skeleton};

use super::Form;
use crate::model::circuit::Circuit;
use crate::model::{Costs, Diagram, Found, Instance, Run};

/// About what tallies or set operations cost for each state of the steps.
const LATER_STAGE_COST: f64 = 25.0;

/// Says why the engine cannot solve this instance, if so.
pub(crate) fn applies(instance: &Instance) -> Result<()> {
    let usable = [Capability::Steps, Capability::PartBounds, Capability::SetOperations];
    match instance.constraints.iter().find(|constraint| !usable.iter().any(|&one| constraint.offers(one))) {
        Some(unfit) => {
            Err(Error::input(format!("{} has no steps, part bounds or set operations", unfit.name())))
        }
        None => Ok(()),
    }
}

/// A good order for steps that watch every vertex.
pub(crate) fn plain_order(instance: &Instance, run: &Run) -> Result<Order> {
    let everything = vec![[true; 2]; instance.graph.edge_count()];
    let machines = Machines {
        instance: instance.clone(),
        stepping: Vec::new(),
        labels: Labels::Unneeded,
        implied_parts: None,
        base: None,
    };
    let dependencies = Dependencies::new(&instance.graph, instance.universe, &everything);
    // With no steps to try, this stands for a problem that is worth a moderate search.
    let cost_per_state = 1e7 / (1 + instance.item_count()) as f64;
    order::choose(&dependencies, |order| machines.search(order), cost_per_state, run)
}

/// Who says which part each vertex is in.
enum Labels {
    /// Nobody needs to.
    Unneeded,
    /// The first constraint with steps.
    FirstSteps,
    /// A machine of the host's, that traces components.
    Traced,
}

/// What the steps consist of, whatever their order.
struct Machines {
    instance: Instance,
    stepping: Vec<ConstraintHandle>,
    labels: Labels,
    /// The number of parts, where the tallies enforce it.
    implied_parts: Option<usize>,
    base: Option<(Store, FamilyId)>,
}

/// How to solve an instance. Constraints without a capability for this engine are left out.
pub(crate) struct Plan {
    machines: Machines,
    bounds: Vec<Bound>,
    order: Order,
}

impl Machines {
    fn search(&self, order: &[u32]) -> Result<Search<'_>> {
        let Instance { graph, universe, shape, .. } = &self.instance;
        let request = |label_parts: bool| StepsRequest { label_parts, implied_parts: self.implied_parts };
        let layout =
            |watched: bool| Layout::new(graph, *universe, order, &|_| [watched; 2], request(watched));
        let mut machines = Vec::new();
        if let Labels::Traced = self.labels {
            let parts = shape.parts.map(|parts| parts.min(graph.vertex_count() + 1));
            let traced = Partition { form: PartForm::Any, parts, roots: shape.roots.clone() };
            machines.push(MachineHandle::of("parts", traced.machine(layout(true))?, true)?);
        }
        for constraint in &self.stepping {
            machines.push(
                constraint.steps(
                    order,
                    request(machines.is_empty() && matches!(self.labels, Labels::FirstSteps)),
                )?,
            );
        }
        if machines.is_empty() {
            machines.push(MachineHandle::of(
                "any",
                layout(false).stepping(|_, _, _| Verdict::Continue),
                false,
            )?);
        }
        Ok(Search {
            machines,
            within: self.base.as_ref().map(|(store, family)| (store, *family)),
            levels: order.len(),
        })
    }
}

impl Plan {
    pub fn new(instance: &Instance, run: &Run) -> Result<Self> {
        Self::with_labels(instance, false, run)
    }

    /// With `always`, parts are labelled even if no weight is tallied.
    fn with_labels(instance: &Instance, always: bool, run: &Run) -> Result<Self> {
        let mut bounds = tally::bounds(instance)?;
        let implied_parts = tally::imply_part_count(instance, &mut bounds);
        let wants_labels = always || !bounds.is_empty();
        let watching = |constraint: &ConstraintHandle| Ok((constraint.clone(), constraint.watched()?));
        let mut stepping = instance.offering(Capability::Steps).map(watching).collect::<Result<Vec<_>>>()?;
        if wants_labels {
            // The base diagram has forgotten its labels, but the constraints that made it can give them again.
            for constraint in
                instance.settled.iter().filter(|constraint| constraint.offers(Capability::Steps))
            {
                stepping.extend(Some(watching(constraint)?).filter(|(_, watched)| watched.labels_parts));
            }
        }
        // Of those that can label parts, the one that watches least does it most cheaply.
        stepping
            .sort_by_key(|(_, watched)| std::cmp::Reverse((watched.labels_parts, watched.exceptions.len())));
        let labels = match stepping.first() {
            _ if !wants_labels => Labels::Unneeded,
            Some((_, watched)) if watched.labels_parts => Labels::FirstSteps,
            _ => Labels::Traced,
        };

        let has_set_operations = instance.offering(Capability::SetOperations).next().is_some();
        let watch_all =
            has_set_operations || matches!(labels, Labels::Traced) || instance.universe == Universe::Vertices;
        let mut watched = vec![[watch_all; 2]; instance.graph.edge_count()];
        for (_, own) in &stepping {
            let mut ends = vec![[true; 2]; watched.len()];
            own.exceptions.iter().for_each(|&(edge, own)| ends[edge as usize] = own);
            watched.iter_mut().zip(ends).for_each(|(all, own)| *all = [all[0] | own[0], all[1] | own[1]]);
        }
        let dependencies = Dependencies::new(&instance.graph, instance.universe, &watched);

        let stepping = stepping.into_iter().map(|(constraint, _)| constraint).collect();
        let mut machines =
            Machines { instance: instance.clone(), stepping, labels, implied_parts, base: None };
        let order = if let Some(base) = &instance.base {
            let mut store = Store::new(&base.order);
            let family = store.add_circuit(&base.circuit, run)?;
            machines.base = Some((store, family));
            dependencies.model(base.order.clone())
        } else {
            let cost_per_state = if has_set_operations || wants_labels { LATER_STAGE_COST } else { 1.0 };
            order::choose(&dependencies, |order| machines.search(order), cost_per_state, run)?
        };
        Ok(Self { machines, bounds, order })
    }

    /// The predicted number of states over all levels, weights aside.
    pub fn states(&self) -> f64 {
        self.order.states
    }

    pub fn order(&self) -> &Order {
        &self.order
    }

    /// Whether tallies or set operations follow the steps, so that `states` tells only part of the work.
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

    pub fn count(&self, run: &Run) -> Result<BigUint> {
        match (self.refining().next(), self.bounds.is_empty()) {
            (Some(_), _) => Ok(self.build(Form::Any, run)?.count),
            (None, true) => self.machines.search(&self.order.items)?.count(&self.order.leaves, run),
            (None, false) => tally::count(self.skeleton(run)?, &self.bounds, run),
        }
    }

    pub fn build(&self, form: Form, run: &Run) -> Result<Diagram> {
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

    pub fn optimize(&self, costs: &Costs, top: usize, run: &Run) -> Result<Found> {
        if self.bounds.is_empty() || self.refining().next().is_some() {
            let all = self.build(Form::Any, run);
            return Found::all_or_nothing(all.and_then(|all| all.circuit.cheapest(&costs.of_item, top, run)));
        }
        match self.skeleton(run) {
            Ok(skeleton) => tally::optimize(&skeleton, &self.bounds, costs, top, run),
            Err(error) => Found::all_or_nothing(Err(error)),
        }
    }
}

/// For each vertex, how many solutions put it into the part of each of `shape.roots`. `None` unless a
/// constraint labels parts by their roots.
pub(crate) fn assignments(instance: &Instance, run: &Run) -> Result<Option<Vec<Vec<BigUint>>>> {
    let Some(roots) = &instance.shape.roots else { return Ok(None) };
    let mut instance = instance.clone();
    if applies(&instance).is_err() || instance.offering(Capability::SetOperations).next().is_some() {
        instance.base = Some(super::build(&instance, Form::Any, run)?);
        instance.settled.append(&mut instance.constraints);
    }
    let plan = Plan::with_labels(&instance, true, run)?;
    if !matches!(plan.machines.labels, Labels::FirstSteps) {
        return Ok(None);
    }
    let skeleton = tally::narrow(plan.skeleton(run)?, &plan.bounds, run)?;
    tally::assignments(&skeleton, roots, instance.graph.vertex_count(), run)
}
