//! A problem with its constraints configured: what the engines work on.

use std::sync::Arc;

use frontis_sdk::client::{ConstraintHandle, Measures};
use frontis_sdk::{Capability, EdgeId, Error, Graph, PartBound, Result, Shape, Solution, Universe, VertexId};

use super::diagram::Diagram;

#[derive(Clone)]
pub(crate) struct Instance {
    pub graph: Graph,
    pub universe: Universe,
    pub shape: Shape,
    /// The constraints to enforce, in an order that does not depend on how they were given.
    pub constraints: Vec<ConstraintHandle>,
    /// A diagram that all solutions must lie in.
    pub base: Option<Arc<Diagram>>,
    /// Constraints that every member of `base` meets already.
    pub settled: Vec<ConstraintHandle>,
    /// The measures that can be named on it. A constraint that bounds one says so by its `limits`.
    pub measures: Measures,
}

impl Instance {
    pub fn item_count(&self) -> usize {
        self.graph.item_count(self.universe)
    }

    /// The same, given the diagram of its solutions.
    pub fn settled_in(&self, all: Arc<Diagram>) -> Self {
        let settled = [&self.settled[..], &self.constraints].concat();
        Self { base: Some(all), settled, constraints: Vec::new(), ..self.clone() }
    }

    pub fn offering(&self, capability: Capability) -> impl Iterator<Item = &ConstraintHandle> {
        self.constraints.iter().filter(move |constraint| constraint.offers(capability))
    }

    /// Those of all the constraints to enforce.
    pub fn part_bounds(&self) -> Result<Vec<PartBound>> {
        let each = self.offering(Capability::PartBounds).map(ConstraintHandle::part_bounds);
        Ok(each.collect::<Result<Vec<_>>>()?.concat())
    }

    /// A constraint to enforce that chooses among the solutions of the others, if there is one.
    pub fn selection(&self) -> Option<&ConstraintHandle> {
        self.offering(Capability::Selection).next()
    }

    /// A simple reason why there is no solution. Only for messages: no engine relies on it.
    pub fn obstacle(&self) -> Option<String> {
        self.constraints.iter().find_map(|one| Some(format!("{}: {}", one.name(), one.obstacle()?)))
    }

    /// Whether a set passes the plain check of every constraint to enforce.
    pub fn passes(&self, items: &[u32]) -> Result<bool> {
        if let Some(selection) = self.selection() {
            return Err(Error::input(format!("{} cannot judge a set by itself", selection.name())));
        }
        for constraint in &self.constraints {
            if constraint.check(items)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What a set violates, by the plain checks.
    pub fn violations(&self, items: &[u32]) -> Result<Vec<String>> {
        let mut violations = Vec::new();
        for constraint in self.settled.iter().chain(&self.constraints) {
            violations.extend(
                constraint.check(items)?.map(|violation| format!("{}: {violation}", constraint.name())),
            );
        }
        Ok(violations)
    }

    /// The only way from an engine's answer to a user's solution: through the plain checks.
    pub fn verified(&self, items: &[u32]) -> Result<Solution> {
        match self.violations(items)?.first() {
            None => Ok(Solution::new(&self.graph, self.universe, items.iter().map(|&item| item as usize))),
            Some(violation) => {
                Err(Error::plugin(format!("an engine's solution fails the plain check of {violation}")))
            }
        }
    }

    /// The items of a solution, if it is of this problem's kind.
    pub fn items_of(&self, solution: &Solution) -> Result<Vec<u32>> {
        let (own, theirs) = (self.graph.data(), solution.graph().data());
        let is_same_graph =
            std::ptr::eq(&**own, &**theirs) || (own.ids == theirs.ids && own.ends == theirs.ends);
        match solution.universe() == self.universe && is_same_graph {
            true => Ok(solution.items().map(|item| item as u32).collect()),
            false => Err(Error::input(format!("a solution must be a set of this graph's {}", self.universe))),
        }
    }
}

/// An edge as `A-B`, or a vertex's id.
pub(crate) fn item_name(graph: &Graph, universe: Universe, item: u32) -> String {
    match universe {
        Universe::Edges => graph.edge_name(EdgeId(item)),
        Universe::Vertices => graph.name(VertexId(item)).to_owned(),
    }
}

/// An edge as the ids of its ends, or a vertex's id.
pub(crate) fn item_json(graph: &Graph, universe: Universe, item: u32) -> serde_json::Value {
    match universe {
        Universe::Edges => graph.ends(EdgeId(item)).map(|end| graph.name(end)).into_iter().collect(),
        Universe::Vertices => graph.name(VertexId(item)).into(),
    }
}
