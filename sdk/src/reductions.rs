//! Reductions: smaller problems that have the same count, and nothing else in common with the original.

use serde::{Deserialize, Serialize};

use crate::client::{ConstraintHandle, StepsRequest};
use crate::{Capability, Constraint, Definition, Error, Graph, Layout, Machine, Result, Universe};

const TOPIC: &str = "reductions";

/// The capability to count on a graph of the plugin's own making, where it is the only constraint.
///
/// No set is ever read back, so a reduction may drop, contract and invent vertices, take symmetric states
/// as one, and let one successor stand for many [`Ways`]. A length need not be in the state: the host keeps
/// each state's count by length. It tries all reductions in several orders, and runs the cheapest.
pub trait Reductions: Constraint {
    /// Each alone gives the count. None, if the other capabilities would be faster.
    fn reductions(&self) -> Vec<Reduction>;

    /// The machine for the reduction at position `which`. Its steps are that reduction's vertices, and it
    /// adds successors by [`Next::push_counted`](crate::Next::push_counted). For a trial, whose count is
    /// not used, it lowers its limit on the length by `tightened`. A limit error declines this order.
    fn counter(&self, which: usize, tightened: u32, layout: Layout) -> Result<Machine>;
}

/// The graph that a counting machine steps through.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reduction {
    /// The number of its vertices, and so of the steps.
    pub vertices: usize,
    /// A step meets its own vertex, and its neighbours that came earlier.
    pub edges: Vec<(usize, usize)>,
    /// Orders of the vertices that are worth a trial, beside those that the host finds.
    pub orders: Vec<Vec<u32>>,
    /// By how much trials may lower the limit on the length.
    pub slack: u32,
    /// How often the machine counts each solution.
    pub times_counted: u32,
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

/// What one successor of a counting machine stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ways {
    /// In how many ways the step leads there.
    pub count: u32,
    /// What each of them adds to the length.
    pub length: u16,
    /// The greatest length so far, this step's included, that can still be completed.
    pub most: u16,
}

impl Ways {
    #[inline(always)]
    pub(crate) fn code(self) -> u64 {
        u64::from(self.count) << 32 | u64::from(self.length) << 16 | u64::from(self.most)
    }

    #[doc(hidden)]
    #[inline(always)]
    pub fn of_code(code: u64) -> Self {
        Self { count: (code >> 32) as u32, length: (code >> 16) as u16, most: code as u16 }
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
        self.counter = Some(|own, order, which, tightened| {
            let graph =
                own.reductions().get(which).ok_or_else(|| Error::plugin("lost a reduction"))?.graph()?;
            let layout =
                Layout::new(&graph, Universe::Vertices, order, &|_| [true; 2], StepsRequest::LABELLED);
            own.counter(which, tightened, layout)
        });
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
