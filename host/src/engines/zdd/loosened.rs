//! An instance with all but its steps left out, for those who draw from more than the solutions.

use frontis_sdk::{Capability, Result};

use super::sieve::Sieve;
use super::tally::{self, Bound, Skeleton, Thinned};
use crate::model::circuit::Circuit;
use crate::model::{Diagram, Instance, Run};
use crate::sweep::machines::Machines;
use crate::sweep::order::Order;
use crate::sweep::weighted::Weighted;

/// A state with labels costs about as much as this many without.
const LABELLED_COST: f64 = 6.0;

/// The steps of an instance in some order, and the bounds on its parts.
pub(crate) struct Loosened {
    pub(super) machines: Machines,
    pub(super) bounds: Vec<Bound>,
    pub order: Order,
}

/// What the steps allow.
pub(crate) struct Superset {
    /// With bounds, the steps label parts.
    skeleton: Skeleton,
    bounds: Vec<Bound>,
    instance: Instance,
}

/// Whether the steps and the bounds on parts enforce all of an instance.
pub(crate) fn ends_with_tallies(instance: &Instance) -> bool {
    let early = [Capability::Steps, Capability::PartBounds];
    instance.constraints.iter().all(|one| early.iter().any(|&capability| one.offers(capability)))
        && instance.offering(Capability::SetOperations).next().is_none()
        && Sieve::new(instance).is_empty()
}

impl Loosened {
    /// With an order that takes about as long to find as `effort` states.
    pub fn new(instance: &Instance, effort: f64, run: &Run) -> Result<Self> {
        let bounds = tally::bounds(instance)?;
        let machines = Machines::new(instance, !bounds.is_empty(), run)?;
        let order = machines.order_within(effort, !bounds.is_empty(), run)?;
        Ok(Self { machines, bounds, order })
    }

    pub fn has_bounds(&self) -> bool {
        !self.bounds.is_empty()
    }

    /// The likely work of the steps alone, in states.
    pub fn forecast(&self) -> f64 {
        self.order.states * if self.has_bounds() { LABELLED_COST } else { 1.0 }
    }

    /// A weighted sweep that enforces the steps and one bound, and whether that is all there is to enforce.
    pub fn weighted(&self, factors: Option<&[[f64; 2]]>) -> Result<(Weighted<'_>, bool)> {
        let instance = &self.machines.instance;
        let demand = self.bounds.iter().find_map(|bound| bound.demand(instance));
        let has_all_bounds = match &self.bounds[..] {
            [only] => demand.is_some() && only.is_a_range(),
            others => others.is_empty(),
        };
        Ok((
            Weighted::new(&self.machines, &self.order, demand, factors)?,
            has_all_bounds && ends_with_tallies(instance),
        ))
    }

    /// The sets that the steps allow, where there are no bounds.
    pub fn circuit(&self, run: &Run) -> Result<Circuit> {
        let (order, search) = (&self.order.items, self.machines.search(&self.order.items)?);
        match search.build_plain(&self.order.leaves, run)? {
            Some(layers) => layers.into_uncounted(order, run),
            None => search.build(run)?.into_circuit(order, run),
        }
    }

    /// The same where there are bounds, in a form that they can narrow.
    pub fn superset(&self, run: &Run) -> Result<Superset> {
        let (instance, order) = (self.machines.instance.clone(), &self.order.items);
        let search = self.machines.search(order)?;
        let skeleton = Skeleton::new(search.build(run)?, &search.machines[0], &instance.graph, order, run)?;
        Ok(Superset { skeleton, bounds: self.bounds.clone(), instance })
    }

    pub fn diagram(&self, circuit: Circuit, run: &Run) -> Result<Diagram> {
        let (universe, order) = (self.machines.instance.universe, self.order.items.clone());
        Ok(Diagram { count: circuit.count(run)?, circuit, universe, order })
    }
}

impl Superset {
    pub fn arc_count(&self) -> usize {
        self.skeleton.arc_count()
    }

    /// All of it.
    pub fn whole(&self, run: &Run) -> Result<Circuit> {
        self.skeleton.to_circuit(self.instance.item_count(), run)
    }

    fn within(&self, bounds: &[Bound], most_tallies: usize, run: &Run) -> Result<Option<Circuit>> {
        let narrowed = tally::narrow_within(&self.skeleton, bounds, most_tallies, run)?;
        narrowed.map(|skeleton| skeleton.to_circuit(self.instance.item_count(), run)).transpose()
    }

    /// Those within the bounds; `None` if that takes too many tallies.
    pub fn exact(&self, most_tallies: usize, run: &Run) -> Result<Option<Circuit>> {
        self.within(&self.bounds, most_tallies, run)
    }

    /// The same with weights that are rounded to about `classes` values, and bounds that allow for it.
    pub fn coarse(&self, classes: u64, most_tallies: usize, run: &Run) -> Result<Option<Circuit>> {
        let coarse: Vec<Bound> =
            self.bounds.iter().filter_map(|bound| bound.coarse(&self.instance, classes)).collect();
        self.within(&coarse, most_tallies, run)
    }

    /// Sweeps over samples of its tallies, if one range of weights is all that is left to enforce.
    pub fn thinned(&self) -> Option<Thinned<'_>> {
        let [only] = &self.bounds[..] else { return None };
        (only.is_a_range() && ends_with_tallies(&self.instance)).then(|| Thinned::new(&self.skeleton, only))
    }

    /// At most about this many tallies are made for the first bound.
    pub fn tallies(&self, run: &Run) -> Result<f64> {
        tally::likely_tallies(&self.skeleton, &self.bounds[0], run)
    }
}
