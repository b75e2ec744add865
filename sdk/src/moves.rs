//! A plugin's own local search, for the `search` engine.

use serde::{Deserialize, Serialize};

use crate::client::ConstraintHandle;
use crate::{Capability, Constraint, Definition, PartBound, Result, Solution, Universe};

const TOPIC: &str = "moves";

/// The capability to propose good solutions, where a constraint knows better moves than the host can.
///
/// The host puts each proposal through all plain checks, so a wrong one costs only time.
pub trait Moves: Constraint {
    /// A cheap set that meets this constraint and, as far as it can, the outing's bounds. The same outing
    /// must give the same set.
    fn moved(&self, outing: &Outing) -> Option<Solution>;
}

/// What one call of [`Moves::moved`] starts from, and what it may spend.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outing {
    /// The best solution so far. While there is none: the last proposal, the user's start, or nothing.
    pub from: Option<Solution>,
    /// What each edge or vertex adds to the objective, which is minimised; all 0 if that is no plain sum.
    pub costs: Vec<f64>,
    /// The part bounds of all the problem's constraints.
    pub bounds: Vec<PartBound>,
    /// A seed for random choices.
    pub seed: u64,
    /// About how many microseconds to spend. Count steps, not the clock, so that runs repeat.
    pub effort: u64,
}

/// An [`Outing`], as it crosses the ABI.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[allow(missing_docs, reason = "hidden: not for plugin authors")]
pub struct MovesRequest {
    pub from: Option<Vec<u32>>,
    pub costs: Vec<f64>,
    pub bounds: Vec<PartBound>,
    pub seed: u64,
    pub effort: u64,
}

impl<T: Constraint> Definition<T> {
    /// Adds its [`Moves`].
    pub fn moves(self) -> Self
    where
        T: Moves,
    {
        self.with_capability(Capability::Moves).answering(TOPIC, |own, setup, request: MovesRequest| {
            let MovesRequest { from, mut costs, bounds, seed, effort } = request;
            costs.resize(setup.graph.item_count(setup.universe), 0.0);
            let from = from.map(|items| {
                Solution::new(&setup.graph, setup.universe, items.into_iter().map(|item| item as usize))
            });
            Ok(own
                .moved(&Outing { from, costs, bounds, seed, effort })
                .map(|set| set.items().collect::<Vec<_>>()))
        })
    }
}

impl ConstraintHandle {
    /// The ascending items of the set that its moves propose.
    pub fn moved(&self, universe: Universe, request: &MovesRequest) -> Result<Option<Vec<u32>>> {
        let Some(items) = self.ask::<Option<Vec<u32>>>(TOPIC, request)? else { return Ok(None) };
        let in_range = items.last().is_none_or(|&last| (last as usize) < self.graph().item_count(universe));
        self.demand(
            in_range && items.is_sorted_by(|a, b| a < b),
            "moved to a set that the graph does not have",
        )?;
        Ok(Some(items))
    }
}
