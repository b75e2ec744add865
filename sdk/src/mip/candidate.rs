use super::client::Point;
use super::{Block, Row, Variable};
use crate::{Error, Graph, Result, Setup, Solution};

/// What the solver proposes: a value for each variable, integral or not.
#[derive(Clone, Debug)]
pub struct Candidate {
    point: Point,
    set: Option<Solution>,
    setup: Setup,
}

impl Candidate {
    pub(super) fn new(setup: &Setup, point: Point) -> Result<Self> {
        let items = point.values.get(..setup.graph.item_count(setup.universe));
        let items = items.ok_or_else(|| Error::plugin("was given a candidate of the wrong size"))?;
        let held = (0..items.len()).filter(|&item| items[item] == 1.0);
        let is_set = items.iter().all(|&value| value == 0.0 || value == 1.0);
        Ok(Self {
            set: is_set.then(|| Solution::new(&setup.graph, setup.universe, held)),
            point,
            setup: setup.clone(),
        })
    }

    pub(super) fn graph(&self) -> &Graph {
        &self.setup.graph
    }

    /// The set that it holds, unless an edge or a vertex has a fractional value.
    pub fn set(&self) -> Option<&Solution> {
        self.set.as_ref()
    }

    /// The sets of the items whose values reach a threshold, for a few thresholds from 1 down.
    /// Rows that these violate are likely to cut off the candidate. For a set, only that set.
    pub fn roundings(&self) -> Vec<Solution> {
        let Setup { graph, universe, .. } = &self.setup;
        let reaching = |threshold: f64| {
            let items = (0..graph.item_count(*universe)).filter(|&item| self.point.values[item] >= threshold);
            Solution::new(graph, *universe, items)
        };
        let mut sets = Vec::from([1.0, 0.8, 0.6, 0.45, 0.3, 0.15, 1e-4].map(reaching));
        sets.dedup();
        sets
    }

    /// The value of a variable, an edge or a vertex.
    pub fn value(&self, variable: impl Into<Variable>) -> f64 {
        self.point.values[variable.into().index()]
    }

    /// What an edge or a vertex adds to the objective, which is minimised. Only ratios matter.
    pub fn cost(&self, item: impl Into<usize>) -> f64 {
        self.point.costs.get(item.into()).copied().unwrap_or(0.0)
    }

    /// The auxiliary variables that [`Cuts::start`](super::Cuts::start) added under this name.
    pub fn block(&self, name: &str) -> Option<Block> {
        let own = self.point.blocks.iter().find(|block| block.name == name)?;
        Some(Block { first: own.first, count: own.count })
    }

    /// Whether [`Cuts::start`](super::Cuts::start) asked for the variables of [`Parts`](super::Parts).
    pub fn has_parts(&self) -> bool {
        self.point
            .blocks
            .iter()
            .any(|block| block.name.starts_with("frontis ") && block.name.ends_with(" members"))
    }

    /// Whether it violates a row by more than a solver's tolerance.
    pub fn violates(&self, row: &Row) -> bool {
        super::client::violation(row, &self.point.values) > 1e-6
    }

    /// Whether it is the first of a whole search: the one time when a cut that takes a second may pay.
    pub fn is_first(&self) -> bool {
        self.point.is_first
    }

    /// A seed for random choices. It differs from call to call, and is the same in every run.
    pub fn seed(&self) -> u64 {
        self.point.seed
    }
}
