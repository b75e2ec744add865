//! The steps of an instance, whatever their order.

use frontis_sdk::client::{ConstraintHandle, MachineHandle, StepsRequest};
use frontis_sdk::{Capability, Layout, PartForm, Partition, Result, Universe, Verdict};

use super::order::{self, Dependencies, Order};
use super::product::Search;
use super::sets::{FamilyId, Store};
use super::spill::key_of;
use crate::model::{Diagram, Instance, Run};

/// Who says which part each vertex is in.
#[derive(Hash)]
enum Labels {
    /// Nobody needs to.
    Unneeded,
    /// The first constraint with steps.
    FirstSteps,
    /// A machine of the host's, that traces components.
    Traced,
}

/// Constraints without steps are left out.
pub(crate) struct Machines {
    pub instance: Instance,
    pub dependencies: Dependencies,
    stepping: Vec<ConstraintHandle>,
    labels: Labels,
    /// The number of parts, where the tallies enforce it.
    pub implied_parts: Option<usize>,
    /// The most that a round of the search for an order may take, in the time of that many states.
    pub most_effort: f64,
    base: Option<(Store, FamilyId)>,
}

impl Machines {
    /// With `wants_labels`, the first machine says which part each vertex is in.
    pub fn new(instance: &Instance, wants_labels: bool, run: &Run) -> Result<Self> {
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
        let stored = |base: &Diagram| {
            let mut store = Store::new(&base.order);
            store.add_circuit(&base.circuit, run).map(|family| (store, family))
        };
        let base = instance.base.as_deref().map(stored).transpose()?;
        Ok(Self {
            instance: instance.clone(),
            dependencies,
            stepping,
            labels,
            implied_parts: None,
            most_effort: order::MOST_EFFORT,
            base,
        })
    }

    /// Steps that watch every vertex and allow everything.
    pub fn of_graph(instance: &Instance) -> Self {
        let everything = vec![[true; 2]; instance.graph.edge_count()];
        Self {
            instance: Instance { base: None, ..instance.clone() },
            dependencies: Dependencies::new(&instance.graph, instance.universe, &everything),
            stepping: Vec::new(),
            labels: Labels::Unneeded,
            implied_parts: None,
            most_effort: order::MOST_EFFORT,
            base: None,
        }
    }

    /// Whether a constraint's own steps label the parts.
    pub fn has_own_labels(&self) -> bool {
        matches!(self.labels, Labels::FirstSteps)
    }

    /// A good order. `cost_per_state` is what later stages spend for each state, relative to the steps.
    pub fn order(&self, cost_per_state: f64, run: &Run) -> Result<Order> {
        match &self.instance.base {
            Some(base) => Ok(self.dependencies.model(base.order.clone())),
            None => order::choose(
                &self.dependencies,
                |order| self.search(order),
                cost_per_state,
                self.most_effort,
                run,
            ),
        }
    }

    /// A fair order, in time linear in the graph.
    pub fn quick_order(&self, run: &Run) -> Result<Order> {
        order::quick(&self.dependencies, run)
    }

    /// A fair order, found in about the time of `effort` states.
    pub fn order_within(&self, effort: f64, has_labels: bool, run: &Run) -> Result<Order> {
        let given = self.instance.base.as_ref().map(|base| &base.order[..]);
        order::hasty(&self.dependencies, given, |order| self.search(order), effort, has_labels, run)
    }

    pub fn search(&self, order: &[u32]) -> Result<Search<'_>> {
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
        let names: Vec<&str> = self.stepping.iter().map(ConstraintHandle::name).collect();
        Ok(Search {
            key: Some(key_of((order, names, &self.labels, self.implied_parts, self.base.is_some()))),
            machines,
            within: self.base.as_ref().map(|(store, family)| (store, *family)),
            levels: order.len(),
        })
    }
}
