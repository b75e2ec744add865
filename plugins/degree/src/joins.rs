use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Member, Node, Signature};
use frontis_sdk::{Cells, EdgeId, Result, State, Verdict};

use crate::{Allowed, Degree};

impl Joins for Degree {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        let allowed = self.allowed();
        let hopeless = allowed.is_none();
        let allowed = allowed.unwrap_or(Allowed { runs: Vec::new() });
        let most = self.greatest_stored(&allowed);
        let gains = |edge| self.graph.ends(edge).map(|end| self.gain(edge, end));
        let degrees = Degrees {
            allowed,
            hopeless,
            most,
            is_bounded: self.graph.mark(&self.at),
            gains: self.graph.edges().map(gains).collect(),
            so_far: layout.per_vertex(most),
        };
        Ok(layout.following(degrees))
    }
}

/// Each bounded vertex's degree below the node, or the least one that has the same future.
struct Degrees {
    allowed: Allowed,
    /// A vertex has too few edges, perhaps none, so that no node meets it.
    hopeless: bool,
    /// The greatest value in a cell.
    most: u64,
    is_bounded: Vec<bool>,
    /// What each edge adds to the degrees of its ends.
    gains: Vec<[u64; 2]>,
    so_far: Cells,
}

impl Degrees {
    #[inline(always)]
    fn settle(&self, member: &Member, degree: u64) -> Option<u64> {
        match self.is_bounded[member.vertex.index()] {
            true => self.allowed.settle(degree, member.outside.into()),
            false => Some(0),
        }
    }

    #[inline(always)]
    fn record(&self, state: &mut State, member: &Member, degree: u64) -> bool {
        self.settle(member, degree).map(|degree| state.set(self.so_far[member.slot], degree)).is_some()
    }
}

impl JoinRule for Degrees {
    fn leaf(&self, at: &Node, edge: EdgeId, state: &mut State, take: bool) -> Verdict {
        let mut ends = at.met().iter().zip(self.gains[edge.index()]);
        Verdict::keep_if(
            !self.hopeless && ends.all(|(end, gain)| self.record(state, end, u64::from(take) * gain)),
        )
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        Verdict::keep_if(at.met().iter().all(|member| {
            let cell = self.so_far[member.slot];
            self.record(state, member, left.get(cell) + right.get(cell))
        }))
    }

    /// For each shared vertex, a bit for each degree.
    fn signature(&self, at: &Node, state: &State) -> Signature {
        let bits = self.most as usize + 1;
        let with = |signature: Signature, (place, member): (usize, &Member)| {
            let degree = state.get(self.so_far[member.slot]);
            let forbids = |other| u64::from(self.settle(member, degree + other).is_none()) << other;
            signature.with(place * bits, 1 << degree, (0..=self.most).map(forbids).sum())
        };
        at.met().iter().take(64 / bits).enumerate().fold(Signature::default(), with)
    }

    fn accepts(&self, _: &State) -> bool {
        !self.hopeless
    }
}
