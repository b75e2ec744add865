use frontis_sdk::joins::{JoinRule, Node, Signature};
use frontis_sdk::{Cells, EdgeId, State, Verdict};

use super::forests::Forests;

/// Forests of arcs, in which no vertex has two parents and no root has one.
pub(super) struct Directed {
    pub forests: Forests,
    pub child_end: usize,
    pub has_parent: Cells,
}

impl JoinRule for Directed {
    fn leaf(&self, at: &Node, arc: EdgeId, state: &mut State, take: bool) -> Verdict {
        let child = at.met()[self.child_end];
        state.set(self.has_parent[child.slot], take.into());
        if take && self.forests.0.is_root(child.vertex) {
            return Verdict::Reject;
        }
        self.forests.leaf(at, arc, state, take)
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        let mut shared = at.met().iter().map(|member| self.has_parent[member.slot]);
        match shared.all(|cell| state.add(cell, left.get(cell) + right.get(cell), 1)) {
            true => self.forests.join(at, left, right, state),
            false => Verdict::Reject,
        }
    }

    fn signature(&self, at: &Node, state: &State) -> Signature {
        at.met().iter().enumerate().fold(Signature::default(), |signature, (place, member)| {
            let has_parent = state.get(self.has_parent[member.slot]);
            signature.with(place, has_parent, has_parent)
        })
    }

    fn accepts(&self, state: &State) -> bool {
        self.forests.accepts(state)
    }
}
