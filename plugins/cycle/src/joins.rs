use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Mates, Node, Signature};
use frontis_sdk::{Cell, EdgeId, Headings, Link, Result, State, Verdict};

use crate::Cycle;

impl Cycle {
    /// On a single vertex every cycle is Hamiltonian.
    fn must_cover(&self) -> bool {
        self.hamiltonian && self.graph.vertex_count() > 1
    }
}

impl Joins for Cycle {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        let is_lone = |vertex| self.graph.incident(vertex).iter().all(|&(_, other)| other == vertex);
        let arcs = Arcs {
            must_cover: self.must_cover(),
            hopeless: self.must_cover() && self.graph.vertices().any(is_lone),
            mates: Mates::new(&mut layout),
            complete: layout.counter(1),
            headings: self.graph.is_directed().then(|| Headings::new(|most| layout.per_vertex(most))),
        };
        Ok(layout.following(arcs))
    }

    fn ignores(&self, edge: EdgeId) -> bool {
        let [u, v] = self.graph.ends(edge);
        u == v && self.must_cover()
    }
}

/// The arcs of a cycle below a node, or the fact that they have closed it.
struct Arcs {
    must_cover: bool,
    /// A vertex that must be covered has no edge, so that no node meets it.
    hopeless: bool,
    mates: Mates,
    headings: Option<Headings>,
    complete: Cell,
}

impl Arcs {
    fn finish(&self, at: &Node, state: &mut State) -> Verdict {
        state.set(self.complete, 1);
        if self.must_cover {
            return Verdict::keep_if(at.members().iter().all(|one| self.mates.degree(state, one.slot) == 2));
        }
        let alone = !self.mates.any_open(at, state);
        at.members().iter().for_each(|member| self.mates.forget(state, member.slot));
        Verdict::keep_if(alone)
    }

    /// Whether a vertex of this degree can end with a degree that is allowed.
    #[inline(always)]
    fn can_finish(&self, degree: u32, outside: u32) -> bool {
        degree <= 2 && (degree + outside >= 2 || (degree == 0 && !self.must_cover))
    }
}

impl JoinRule for Arcs {
    fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
        match (take, at.met()) {
            (false, _) => {}
            (true, [a, b]) => {
                self.mates.start(state, a.slot, b.slot);
                self.headings.iter().for_each(|headings| _ = headings.link(state, a.slot, b.slot));
            }
            (true, _) => return self.finish(at, state),
        }
        Verdict::keep_if(!self.hopeless)
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        let shared = at.met().iter().map(|member| member.slot);
        if self.headings.as_ref().is_some_and(|headings| !headings.join(shared, [left, right], state)) {
            return Verdict::Reject;
        }
        match (left.get(self.complete) + right.get(self.complete), self.mates.join(at, left, right, state)) {
            (0, Link::Open) => Verdict::Continue,
            (0, Link::Cycle) | (1, Link::Open) => self.finish(at, state),
            _ => Verdict::Reject,
        }
    }

    #[inline(always)]
    fn settle(&self, at: &Node, state: &mut State) -> Verdict {
        for member in at.met().iter().filter(|member| member.outside < 2) {
            let degree = self.mates.degree(state, member.slot);
            if !self.can_finish(degree, member.outside) {
                return Verdict::Reject;
            }
            if degree == 2 && !self.must_cover {
                // A last edge would be a dead end even if the vertex were unused.
                self.mates.forget(state, member.slot);
            }
        }
        Verdict::Continue
    }

    #[inline(always)]
    fn signature(&self, at: &Node, state: &State) -> Signature {
        let complete = state.get(self.complete);
        let any_edge = complete | u64::from(self.mates.any_open(at, state));
        // Then three bits for each shared vertex, one for each degree.
        let mut signature = Signature::default().with(0, any_edge, complete);
        for (place, member) in at.met().iter().enumerate() {
            let degree = self.mates.degree(state, member.slot);
            let forbids = |other: u32| u64::from(!self.can_finish(degree + other, member.outside)) << other;
            signature = signature.with(1 + 3 * place, 1 << degree, (0..3).map(forbids).sum());
        }
        signature
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
