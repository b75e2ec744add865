use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Member, Node, Signature};
use frontis_sdk::{Cells, EdgeId, Result, State, Verdict};

use crate::Degree;

impl Joins for Degree {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        let sizes = self.graph.vertices().map(|vertex| self.graph.incident(vertex).len() as u64);
        let most = u64::from(self.max.unwrap_or(self.min)).min(2 * sizes.clone().max().unwrap_or(0));
        let degrees = Degrees {
            min: self.min.into(),
            max: self.max.map_or(u64::MAX, u64::from),
            most,
            hopeless: self.min > 0 && sizes.min() == Some(0),
            so_far: layout.per_vertex(most),
        };
        Ok(layout.following(degrees))
    }
}

/// Each vertex's degree below the node. One that can no longer miss its bounds counts as `min`.
struct Degrees {
    min: u64,
    max: u64,
    /// The greatest value in a cell.
    most: u64,
    /// A vertex that needs edges has none, so that no node meets it.
    hopeless: bool,
    so_far: Cells,
}

impl Degrees {
    #[inline(always)]
    fn can_finish(&self, member: &Member, degree: u64) -> bool {
        degree <= self.max && degree + u64::from(member.outside) >= self.min
    }

    #[inline(always)]
    fn record(&self, state: &mut State, member: &Member, degree: u64) -> bool {
        let lives = self.can_finish(member, degree);
        if lives {
            let cannot_exceed = degree + u64::from(member.outside) <= self.max;
            state.set(self.so_far[member.slot], if cannot_exceed { degree.min(self.min) } else { degree });
        }
        lives
    }
}

impl JoinRule for Degrees {
    fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
        let degree = u64::from(take) * if at.met().len() == 1 { 2 } else { 1 };
        Verdict::keep_if(!self.hopeless && at.met().iter().all(|end| self.record(state, end, degree)))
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
            let forbids = |other| u64::from(!self.can_finish(member, degree + other)) << other;
            signature.with(place * bits, 1 << degree, (0..=self.most).map(forbids).sum())
        };
        at.met().iter().take(64 / bits).enumerate().fold(Signature::default(), with)
    }

    fn accepts(&self, _: &State) -> bool {
        !self.hopeless
    }
}
