//! Joins: a state for one edge, and the state that two disjoint sets of edges have together.
//!
//! The `dnnf` engine splits the edges by a binary tree, the vtree, and works from its leaves to its root.
//! A state at a [`Node`] stands for some choices among the edges below it, and remembers what the edges
//! outside need to know of them. A vertex has one [`Slot`](crate::Slot) in the whole tree.
//!
//! ```
//! use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Node};
//! use frontis_sdk::{Cells, Constraint, EdgeId, Result, Solution, State, Verdict};
//!
//! struct Matching;
//! # impl Constraint for Matching {
//! #     fn check(&self, set: &Solution) -> Result<(), String> {
//! #         set.graph().vertices().all(|v| set.degree(v) < 2).then_some(()).ok_or("two edges meet".into())
//! #     }
//! # }
//!
//! impl Joins for Matching {
//!     fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
//!         let matched = Matched(layout.per_vertex(1));
//!         Ok(layout.following(matched))
//!     }
//! }
//!
//! struct Matched(Cells);
//!
//! impl JoinRule for Matched {
//!     fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
//!         at.met().iter().for_each(|end| state.set(self.0[end.slot], take.into()));
//!         Verdict::keep_if(!take || at.met().len() == 2)
//!     }
//!
//!     fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
//!         let mut cells = at.met().iter().map(|shared| self.0[shared.slot]);
//!         Verdict::keep_if(cells.all(|cell| state.add(cell, left.get(cell) + right.get(cell), 1)))
//!     }
//! }
//! ```

mod batch;
#[doc(hidden)]
pub mod client;
mod layout;
mod mates;
mod vtree;

pub use layout::{JoinLayout, Member, Node};
pub use mates::Mates;

use crate::abi::from_json;
use crate::abi::joins::JoinerBox;
use crate::{Capability, Constraint, Definition, EdgeId, Result, State, Verdict};

const IGNORED_TOPIC: &str = "ignored-edges";

/// The capability to run on the `dnnf` engine. Solutions must be sets of edges.
pub trait Joins: Constraint {
    /// Lays out the state and returns the rule that joins states. Called once for each vtree tried.
    fn joins(&self, layout: JoinLayout) -> Result<Joiner>;

    /// True for an edge that no solution holds and that the rule need not see. Its leaf has the state
    /// whose cells are all 0, and it counts towards no boundary.
    fn ignores(&self, _edge: EdgeId) -> bool {
        false
    }
}

/// How states arise at the leaves of a vtree and combine at its inner nodes.
///
/// No node meets a vertex without edges: account for those in [`accepts`](Self::accepts).
pub trait JoinRule: Send + Sync + 'static {
    /// Makes the state of one edge, taken or skipped, from a state whose cells are all 0.
    fn leaf(&self, at: &Node, edge: EdgeId, state: &mut State, take: bool) -> Verdict;

    /// Makes the state of two children together. In `state`, a vertex that only one child has starts
    /// with the cells that it has there; the counters and the cells of [`Node::met`] start at 0.
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict;

    /// Follows each leaf and each join: the place to look ahead, and to deal with the vertices that
    /// leave. Their cells are cleared afterwards.
    fn settle(&self, _at: &Node, _state: &mut State) -> Verdict {
        Verdict::Continue
    }

    /// A summary of a state of either child of `at`. Two states whose signatures clash are never
    /// tried together. It only saves time: `join` or `settle` must reject such a pair too.
    fn signature(&self, _at: &Node, _state: &State) -> Signature {
        Signature::default()
    }

    /// Whether a state of the root is a solution. In a graph without edges, its cells are all 0.
    fn accepts(&self, _state: &State) -> bool {
        true
    }
}

/// Up to 64 features that a state has, and those that it forbids in its partner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    has: u64,
    forbids: u64,
}

impl Signature {
    /// Adds features as two bit masks, shifted up to start at bit `first`. Those past the 64th are dropped.
    #[inline(always)]
    #[must_use]
    pub fn with(self, first: usize, has: u64, forbids: u64) -> Self {
        match first {
            0..64 => Self { has: self.has | has << first, forbids: self.forbids | forbids << first },
            _ => self,
        }
    }
}

/// A state layout with its rule, ready for the host.
pub struct Joiner(JoinerBox);

impl<T: Joins> Definition<T> {
    /// Adds its [`Joins`].
    pub fn joins(mut self) -> Self {
        self.joiner = Some(|own, setup, tree| {
            Ok(own.joins(JoinLayout::new(&setup.graph, &from_json(tree)?, |edge| own.ignores(edge)))?.0)
        });
        self.with_capability(Capability::Joins).answering(IGNORED_TOPIC, |own, setup, ()| {
            Ok(setup.graph.edges().filter(|&edge| own.ignores(edge)).collect::<Vec<_>>())
        })
    }
}
