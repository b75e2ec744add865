//! Reductions: smaller problems that have the same count, and nothing else in common with the original.

mod counter;

use serde::{Deserialize, Serialize};

pub use counter::{Counted, Counter, FieldReader, FieldWriter, Ways};

use crate::client::ConstraintHandle;
use crate::{Capability, Constraint, Definition, Graph, Machine, Result};

const TOPIC: &str = "reductions";

/// The capability to count on a graph of the plugin's own making, where it is the only constraint.
///
/// No set is ever read back, so a reduction may drop, contract and invent vertices, take symmetric states
/// as one, and let one successor stand for many [`Ways`]. A length need not be in the state: the host keeps
/// each state's count by length. It tries all reductions in several orders, and runs the cheapest.
pub trait Reductions: Constraint {
    /// Each alone gives the count. None, if the other capabilities would be faster.
    fn reductions(&self) -> Vec<Reduction>;

    /// The [machine](Machine::counting) for the reduction at position `which`, with a level for each of its
    /// vertices in `order`. For a trial, whose count is not used, it lowers its limit on the length by
    /// `tightened`. A limit error declines this order.
    fn counter(&self, which: usize, tightened: u32, order: &[u32]) -> Result<Machine>;
}

/// The graph that a counting machine steps through.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reduction {
    /// The number of its vertices, and so of the steps.
    pub vertices: usize,
    /// Orders are chosen so that few earlier vertices have an edge to a later one.
    pub edges: Vec<(usize, usize)>,
    /// Orders of the vertices that are worth a trial, beside those that the host finds.
    pub orders: Vec<Vec<u32>>,
    /// By how much trials may lower the limit on the length.
    pub slack: u32,
    /// How often the machine counts each solution.
    pub times_counted: u32,
    /// Whether earlier vertices with the same later neighbours can trade places in a state. Orders are then
    /// chosen for few classes of such twins.
    pub merges_twins: bool,
}

impl Reduction {
    /// One that counts each solution once, and has no limit to lower.
    pub fn new(vertices: usize, edges: Vec<(usize, usize)>) -> Self {
        Self { vertices, edges, times_counted: 1, ..Self::default() }
    }

    #[doc(hidden)]
    pub fn graph(&self) -> Result<Graph> {
        Graph::new((0..self.vertices).map(|id| id.to_string()), self.edges.iter().copied())
    }
}

/// A request for steps, if they are those of a reduction.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct CounterRequest {
    pub reduction: Option<usize>,
    pub tightened: u32,
}

impl<T: Reductions> Definition<T> {
    /// Adds its [`Reductions`].
    pub fn reductions(mut self) -> Self {
        self.counter = Some(|own, order, which, tightened| own.counter(which, tightened, order));
        self.with_capability(Capability::Reductions).answering(TOPIC, |own, _, ()| Ok(own.reductions()))
    }
}

impl ConstraintHandle {
    /// Its reductions, validated.
    pub fn reductions(&self) -> Result<Vec<Reduction>> {
        let reductions: Vec<Reduction> = self.ask(TOPIC, &())?;
        for Reduction { vertices, edges, orders, times_counted, .. } in &reductions {
            let is_order = |order: &Vec<u32>| {
                let mut sorted = order.clone();
                sorted.sort_unstable();
                sorted.into_iter().map(|vertex| vertex as usize).eq(0..*vertices)
            };
            let is_sound = edges.iter().all(|&(u, v)| u.max(v) < *vertices) && orders.iter().all(is_order);
            self.demand(is_sound && *times_counted > 0, "gave an impossible reduction")?;
        }
        Ok(reductions)
    }
}
