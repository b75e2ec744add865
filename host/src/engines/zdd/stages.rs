//! The stages that one instance takes: the steps, then the tallies, then the sieve, then the set operations.

use std::sync::Arc;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, Result};
use num_bigint::BigUint;

use super::loosened::Loosened;
use super::sieve::Sieve;
use super::tally::{self, Bound, Skeleton};
use crate::engines::interface::{Form, Plan, Task};
use crate::model::circuit::Circuit;
use crate::model::{Diagram, Engine, Instance, Run};
use crate::sweep::algebra::HostAlgebra;
use crate::sweep::beam;
use crate::sweep::machines::Machines;
use crate::sweep::order::Order;
use crate::sweep::sets::Store;
use crate::sweep::spill::Totals;

/// About what tallies or set operations cost for each state of the steps.
const LATER_STAGE_COST: f64 = 25.0;
/// A smaller skeleton is built before another engine has found a solution to cap it by.
const LEAST_CAPPED_STATES: f64 = 1e7;
/// A narrow graph has at most so many states in a level, and a long one so many levels for each of them.
const MOST_NARROW_STATES: f64 = 64.0;
const LEAST_LEVELS_PER_STATE: f64 = 1000.0;

pub(crate) struct Stages {
    pub(super) machines: Machines,
    pub(super) bounds: Vec<Bound>,
    sieve: Sieve,
    has_labels: bool,
    pub order: Order,
}

impl Stages {
    /// With `always_label`, parts are labelled even if no weight is tallied.
    pub fn new(instance: &Instance, always_label: bool, run: &Run) -> Result<Self> {
        Self::ordered_within(f64::INFINITY, instance, always_label, run)
    }

    /// `most_effort` is that of [`Machines`].
    pub fn ordered_within(
        most_effort: f64,
        instance: &Instance,
        always_label: bool,
        run: &Run,
    ) -> Result<Self> {
        let mut bounds = tally::bounds(instance)?;
        let implied_parts = tally::imply_part_count(instance, &mut bounds);
        let sieve = Sieve::new(instance);
        let wants_labels = always_label || !bounds.is_empty() || sieve.wants_labels();
        let mut machines = Machines::new(instance, wants_labels, run)?;
        (machines.implied_parts, machines.most_effort) =
            (implied_parts, machines.most_effort.min(most_effort));
        let has_later_stages = wants_labels || instance.offering(Capability::SetOperations).next().is_some();
        let order = machines.order(if has_later_stages { LATER_STAGE_COST } else { 1.0 }, run)?;
        Ok(Self { machines, bounds, sieve, has_labels: wants_labels, order })
    }

    /// Whether tallies or set operations follow the steps, so that the forecast tells only part of the work.
    pub fn has_later_stages(&self) -> bool {
        !self.bounds.is_empty() || !self.sieve.is_empty() || self.refining().next().is_some()
    }

    /// More than the tallies that a count is likely to take; `None` without part bounds.
    pub fn most_tallies(&self, run: &Run) -> Result<Option<f64>> {
        if self.bounds.is_empty() {
            return Ok(None);
        }
        let skeleton = self.skeleton(run)?;
        self.bounds
            .iter()
            .map(|bound| tally::likely_tallies(&skeleton, bound, run))
            .sum::<Result<_>>()
            .map(Some)
    }

    /// Whether counts grow so long that it pays to keep the layers, on which most of their additions are spared.
    fn is_long_and_narrow(&self) -> bool {
        let levels = self.order.items.len() as f64;
        let states = self.order.states / levels;
        states < MOST_NARROW_STATES && levels > LEAST_LEVELS_PER_STATE * states
    }

    pub(super) fn counts_without_a_diagram(&self) -> bool {
        self.refining().next().is_none() && self.sieve.is_empty()
    }

    /// Its steps, order and bounds alone.
    pub fn loosened(self) -> Loosened {
        Loosened { machines: self.machines, bounds: self.bounds, order: self.order }
    }

    pub(super) fn instance(&self) -> &Instance {
        &self.machines.instance
    }

    pub(super) fn has_labels(&self) -> bool {
        self.has_labels
    }

    /// Whether the solutions can be had without going through a reduced diagram, so that arcs keep their costs.
    pub(super) fn ends_in_a_skeleton(&self) -> bool {
        self.refining().next().is_none() && self.sieve.keeps_tokens()
    }

    /// The skeleton for the tallies, with what is left for the sieve to do.
    pub(super) fn sifted_skeleton(&self, run: &Run) -> Result<(Sieve, Skeleton)> {
        let mut sieve = self.sieve.clone();
        let skeleton = sieve.before_tallies(self.skeleton(run)?, run)?;
        Ok((sieve, skeleton))
    }

    /// The solutions of all but the set operations, uncounted.
    fn sifted(&self, run: &Run) -> Result<Circuit> {
        let order = &self.order.items;
        if self.bounds.is_empty() && !self.sieve.wants_labels() {
            let search = self.machines.search(order)?;
            let circuit = match search.build_plain(&self.order.leaves, run)? {
                Some(layers) => layers.into_uncounted(order, run)?,
                None => search.build(run)?.into_circuit(order, run)?,
            };
            return self.sieve.on_circuit(circuit, order.len(), order, run);
        }
        let (sieve, skeleton) = self.sifted_skeleton(run)?;
        let tallied = sieve.tallied(skeleton, &self.bounds, run)?;
        let circuit = sieve.after_tallies(&tallied, order, run)?;
        if circuit.item_count() > order.len() {
            circuit.on_first_items(order.len(), run)
        } else {
            Ok(circuit)
        }
    }

    fn refining(&self) -> impl Iterator<Item = &ConstraintHandle> {
        self.machines.instance.offering(Capability::SetOperations)
    }

    pub(super) fn skeleton(&self, run: &Run) -> Result<Skeleton> {
        let search = self.machines.search(&self.order.items)?;
        Skeleton::new(search.build(run)?, &search.machines[0], &self.instance().graph, &self.order.items, run)
    }

    /// It may lack the paths that cost no less than the board's cutoff. `costs` must be a plain sum.
    fn capped_skeleton(&self, Task { costs, board, .. }: Task, run: &Run) -> Result<Skeleton> {
        let (order, shift) = (&self.order.items, beam::shift(costs));
        let of_level: Vec<i64> =
            beam::prices(costs, order).iter().map(|price| price[1].unwrap_or(0)).collect();
        let cap = || board.cutoff().map_or(i64::MAX, |cutoff| ((cutoff - 1) >> shift) as i64);
        let search = self.machines.search(order)?;
        Skeleton::new(
            search.build_capped(&of_level, &cap, run)?,
            &search.machines[0],
            &self.instance().graph,
            order,
            run,
        )
    }

    pub(super) fn diagram(&self, form: Form, run: &Run) -> Result<Diagram> {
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
        let mut family = if self.bounds.is_empty() && self.sieve.is_empty() {
            let search = self.machines.search(order)?;
            if is_last && let Some(layers) = search.build_plain(&self.order.leaves, run)? {
                return layers.into_reduced(order, run).map(|(circuit, count)| diagram(circuit, count));
            }
            let layers = search.build(run)?;
            if is_last && form == Form::Any {
                let count = layers.count(run)?;
                return Ok(diagram(layers.into_circuit(order, run)?, count));
            }
            match if is_last { layers.determinised(run)? } else { None } {
                Some(plain) => {
                    drop(layers);
                    return plain.into_reduced(order, run).map(|(circuit, count)| diagram(circuit, count));
                }
                None => store.add_layers(layers, run)?,
            }
        } else {
            let circuit = self.sifted(run)?;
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
        let skeleton = tally::narrow(self.skeleton(run)?, &self.bounds, None, run)?;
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
        if let Some(totals) = self.totals(None, run)? {
            return Ok(totals.sum());
        }
        match (self.counts_without_a_diagram(), self.bounds.is_empty()) {
            (false, _) => Ok(self.diagram(Form::Any, run)?.count),
            (true, true) if self.is_long_and_narrow() => {
                let search = self.machines.search(&self.order.items)?;
                match search.build_plain(&self.order.leaves, run)? {
                    Some(layers) => layers.count(run),
                    None => search.build(run)?.count(run),
                }
            }
            (true, true) => self.machines.search(&self.order.items)?.count(&self.order.leaves, run),
            (true, false) => tally::count(self.skeleton(run)?, &self.bounds, run),
        }
    }

    fn count_by_sum(&mut self, of_item: &[i128], run: &Run) -> Result<Option<Vec<(i128, BigUint)>>> {
        let entries = |totals: Totals| totals.0.into_iter().map(|(sum, count)| (sum.into(), count)).collect();
        Ok(self.totals(Some(of_item), run)?.map(entries))
    }

    fn optimize(&mut self, task: Task, run: &Run) -> Result<()> {
        let Some(sum) = task.costs.measure().item_sum() else { return self.optimize_measure(task, run) };
        if self.bounds.is_empty() || !self.ends_in_a_skeleton() {
            let is_last = self.refining().next().is_none();
            let all = if is_last { self.sifted(run)? } else { self.diagram(Form::Any, run)?.circuit };
            return task
                .board
                .close(&all.cheapest(task.costs.plain_sum()?, task.board.top(), run)?, Engine::Zdd);
        }
        let may_be_capped = self.order.states > LEAST_CAPPED_STATES || task.board.cutoff().is_some();
        let skeleton = if may_be_capped { self.capped_skeleton(task, run)? } else { self.skeleton(run)? };
        let mut sieve = self.sieve.clone();
        let skeleton = sieve.before_tallies(skeleton, run)?;
        self.deepen(&sieve, &skeleton, sum, task, run)
    }
}
