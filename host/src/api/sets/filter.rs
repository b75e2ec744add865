//! The members that hold an item, or have some size or cost.

use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use frontis_sdk::{EdgeId, Error, Number, Result, Solution, Universe, VertexId};

use crate::api::recipe::Step;
use crate::api::{Family, Plugins};
use crate::model::{Engine, Options};

/// The sum of all costs stays below this, as that of an attribute does.
const GREATEST_TOTAL: u128 = 1 << 120;

impl Family {
    /// The members that hold an edge.
    pub fn including_edge(&self, edge: EdgeId, options: &Options) -> Result<Self> {
        self.including(&self.edge_alone(edge, options)?, options)
    }

    /// The members that lack an edge.
    pub fn excluding_edge(&self, edge: EdgeId, options: &Options) -> Result<Self> {
        self.excluding(&self.edge_alone(edge, options)?, options)
    }

    /// The members that hold a vertex, or an edge that ends there.
    pub fn including_vertex(&self, vertex: VertexId, options: &Options) -> Result<Self> {
        self.including(&self.each_at(vertex, options)?, options)
    }

    /// The members that hold neither a vertex nor an edge that ends there.
    pub fn excluding_vertex(&self, vertex: VertexId, options: &Options) -> Result<Self> {
        self.excluding(&self.each_at(vertex, options)?, options)
    }

    /// The members with a number of edges or vertices in this range.
    pub fn of_size(&self, sizes: impl RangeBounds<usize>, options: &Options) -> Result<Self> {
        let sizes = [sizes.start_bound(), sizes.end_bound()].map(|bound| bound.map(|&size| size as i128));
        self.of_cost(&vec![1; self.instance.item_count()], (sizes[0], sizes[1]), options)
    }

    /// The members whose costs sum to a value in this range. `costs` has one for each edge or vertex.
    pub fn of_cost(&self, costs: &[i128], sums: impl RangeBounds<i128>, options: &Options) -> Result<Self> {
        let (costs, far) = (self.checked_costs(costs)?, 2 * GREATEST_TOTAL as i128);
        let window = [(sums.start_bound(), 1), (sums.end_bound(), -1)].map(|(bound, inwards)| match bound {
            Bound::Included(&sum) => Some(sum.clamp(-far, far)),
            Bound::Excluded(&sum) => Some(sum.clamp(-far, far) + inwards),
            Bound::Unbounded => None,
        });
        let step: Step = Arc::new(move |store, own, run| {
            store.add_circuit(&store.to_circuit(own[0])?.within(&costs, window, run)?, run)
        });
        Self::derived(&[self], step, self.problem(), options)
    }

    /// The members for which a measure, such as `sum:length`, is from `min` to `max`.
    pub fn of_measure(
        &self,
        measure: &str,
        min: Option<&Number>,
        max: Option<&Number>,
        options: &Options,
    ) -> Result<Self> {
        let bounds = [("min", min), ("max", max)].map(|(key, bound)| Some(format!("{key}={}", bound?)));
        let settings = bounds.into_iter().flatten().chain([format!("measure={measure}")]);
        let mut problem = self.problem().clone();
        problem.constrain(&Plugins::shipped()?, "budget", settings)?.measuring =
            self.problem().measuring.clone();
        problem.family(&Options { engine: Engine::Auto, ..options.clone() })
    }

    pub(super) fn checked_costs(&self, costs: &[i128]) -> Result<Vec<i128>> {
        let (items, total) = (
            self.instance.item_count(),
            costs.iter().fold(0_u128, |total, cost| total.saturating_add(cost.unsigned_abs())),
        );
        if costs.len() != items {
            return Err(Error::input(format!(
                "there are {} costs for {items} {}",
                costs.len(),
                self.universe()
            )));
        } else if total > GREATEST_TOTAL {
            return Err(Error::input("the costs are too large to add exactly: round them to fewer digits"));
        }
        Ok(costs.to_vec())
    }

    pub(super) fn known(&self, of: Universe, item: usize) -> Result<usize> {
        let unknown = || Error::input(format!("the graph has no {} at position {item}", of.item()));
        (item < self.graph().item_count(of)).then_some(item).ok_or_else(unknown)
    }

    fn edge_alone(&self, edge: EdgeId, options: &Options) -> Result<Self> {
        match self.universe() {
            Universe::Edges => self.singles(vec![self.known(Universe::Edges, edge.index())?], options),
            Universe::Vertices => Err(Error::input("a set of vertices holds no edge")),
        }
    }

    fn each_at(&self, vertex: VertexId, options: &Options) -> Result<Self> {
        let place = self.known(Universe::Vertices, vertex.index())?;
        let items = match self.universe() {
            Universe::Edges => self.graph().incident(vertex).iter().map(|(edge, _)| edge.index()).collect(),
            Universe::Vertices => vec![place],
        };
        self.singles(items, options)
    }

    fn singles(&self, items: Vec<usize>, options: &Options) -> Result<Self> {
        self.listing(
            items.into_iter().map(|item| Solution::new(self.graph(), self.universe(), [item])),
            options,
        )
    }
}
