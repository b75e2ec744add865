//! Following the parts that another constraint makes, without tracing components again.

mod client;
mod machine;

use std::hash::Hash;

pub use client::{Followed, FollowerHandle};
pub(crate) use machine::{Script, machine};

use crate::{Capability, Constraint, Definition, Verdict, VertexId};

/// The capability of a constraint or a [`Measure`](crate::Measure) that is only about parts, as
/// [`Solution::parts`](crate::Solution::parts) defines them.
///
/// It sees each vertex join its part, and each part close. The order is the host's, and the parts are
/// those of `partition`, `sspf` or any other constraint. A vertex that is in no part is never seen.
/// Equal states must have equal futures, and the fewer states there are, the faster it runs.
pub trait FollowsParts: Send + Sync + 'static {
    /// What it keeps for each open part. A new part has the default.
    type Part: Clone + Default + Eq + Hash + Send;
    /// What it keeps overall, starting from the default.
    type Whole: Clone + Default + Eq + Hash + Send;

    /// A measure's promise that no call lowers its cost. The host then drops at once what is over a budget.
    const ONLY_RISES: bool = false;

    /// A vertex joins `state.parts[part]`.
    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict;

    /// A part is complete, and no longer among `state.parts`.
    fn close(&self, _state: &mut PartState<Self>, _part: Self::Part) -> Verdict {
        Verdict::Continue
    }

    /// All parts are complete.
    fn finish(&self, _state: &mut PartState<Self>) -> Verdict {
        Verdict::Continue
    }
}

/// What a [`FollowsParts`] remembers.
#[non_exhaustive]
pub struct PartState<F: FollowsParts + ?Sized> {
    /// A value for each open part. Change them as you like, but not their number.
    pub parts: Vec<F::Part>,
    /// The value overall.
    pub whole: F::Whole,
    /// A measure adds to this, in units of its [`Scale`](crate::Scale), so that the additions sum to its
    /// value. It is no part of the state: the host takes it away between calls.
    pub cost: i128,
}

impl<T: Constraint + FollowsParts> Definition<T> {
    /// Adds its [`FollowsParts`].
    pub fn follows_parts(mut self) -> Self {
        self.follower = Some(|own, script| machine(own.clone(), script));
        self.with_capability(Capability::FollowsParts)
    }
}
