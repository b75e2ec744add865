use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Mates, Node, Signature};
use frontis_sdk::{Cell, EdgeId, Link, Result, State, Verdict, VertexId};

use crate::{Path, usable};

impl Joins for Path {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        let free_ends = 2 - self.terminals.len() as u64;
        let pieces = Pieces {
            mates: Mates::new(&mut layout),
            complete: layout.counter(1),
            loose: layout.counter(free_ends),
            length: self.max_edges.map(|most| Length::new(self, most as u64, &mut layout)),
            is_terminal: self.graph.mark(&self.terminals),
            free_ends,
        };
        Ok(layout.following(pieces))
    }

    fn ignores(&self, edge: EdgeId) -> bool {
        !self.usable[edge.index()]
    }
}

/// The pieces of a path below a node. A piece is tied off at a terminal as soon as it reaches it, and at
/// another vertex when that leaves. Once a piece is tied off at both ends, only `complete` is remembered.
struct Pieces {
    is_terminal: Vec<bool>,
    /// How many of the path's ends may lie anywhere.
    free_ends: u64,
    mates: Mates,
    complete: Cell,
    /// How many of the free ends are placed.
    loose: Cell,
    length: Option<Length>,
}

impl Pieces {
    fn finish(&self, at: &Node, state: &mut State) -> Verdict {
        if self.mates.any_open(at, state) {
            return Verdict::Reject;
        }
        at.members().iter().for_each(|member| self.mates.forget(state, member.slot));
        self.length.iter().for_each(|length| length.clear(state));
        state.set(self.loose, 0);
        state.set(self.complete, 1);
        Verdict::Continue
    }
}

impl JoinRule for Pieces {
    fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
        if !take {
            return Verdict::Continue;
        }
        if self.length.as_ref().is_some_and(|length| !length.start(at, state)) {
            return Verdict::Reject;
        }
        self.mates.start(state, at.met()[0].slot, at.met()[1].slot);
        for end in at.met().iter().filter(|end| self.is_terminal[end.vertex.index()]) {
            if self.mates.tie_off(state, end.slot) == Link::Path {
                return self.finish(at, state);
            }
        }
        Verdict::Continue
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        let complete = left.get(self.complete) + right.get(self.complete);
        let fits = state.add(self.loose, left.get(self.loose) + right.get(self.loose), self.free_ends)
            && self.length.as_ref().is_none_or(|length| length.join(left, right, state));
        match (fits, complete, self.mates.join(at, left, right, state)) {
            (true, 0, Link::Open) => Verdict::Continue,
            (true, 0, Link::Path) | (true, 1, Link::Open) => self.finish(at, state),
            _ => Verdict::Reject,
        }
    }

    #[inline(always)]
    fn settle(&self, at: &Node, state: &mut State) -> Verdict {
        if state.get(self.complete) == 1 {
            return Verdict::Continue;
        }
        for member in at.met().iter().filter(|member| member.outside < 2) {
            let degree = self.mates.degree(state, member.slot);
            if self.is_terminal[member.vertex.index()] {
                if member.leaves() && degree == 0 {
                    return Verdict::Reject;
                }
            } else if member.leaves() {
                if degree == 1 && !state.add(self.loose, 1, self.free_ends) {
                    return Verdict::Reject;
                }
                if degree == 1 && self.mates.tie_off(state, member.slot) == Link::Path {
                    return self.finish(at, state);
                }
            } else if self.free_ends == 0 && degree == 2 {
                // Its last edge would be a dead end even if it were unused.
                self.mates.forget(state, member.slot);
            }
        }
        Verdict::keep_if(self.length.as_ref().is_none_or(|length| length.can_finish(at, &self.mates, state)))
    }

    #[inline(always)]
    fn signature(&self, at: &Node, state: &State) -> Signature {
        const ANY_EDGE: u64 = 1;
        if state.get(self.complete) == 1 {
            return Signature::default().with(0, ANY_EDGE, ANY_EDGE);
        }
        let mut signature = Signature::default().with(0, self.mates.any_open(at, state).into(), 0);
        let may_end = state.get(self.loose) < self.free_ends;
        // Three bits for each shared vertex, one for each degree.
        for (place, member) in at.met().iter().enumerate() {
            let degree = self.mates.degree(state, member.slot);
            let forbidden = match degree {
                0 => u64::from(member.leaves() && self.is_terminal[member.vertex.index()]),
                1 => u64::from(member.leaves() && !may_end),
                _ => 0b110,
            };
            signature = signature.with(1 + 3 * place, 1 << degree, forbidden);
        }
        signature
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}

/// The number of edges so far, and what bounds the number still needed.
struct Length {
    most: u64,
    edges: Cell,
    terminals: Vec<Terminal>,
}

struct Terminal {
    vertex: VertexId,
    hops: Vec<Option<usize>>,
    /// Whether a piece ends at it.
    reached: Cell,
}

impl Terminal {
    fn hops_to(&self, vertex: VertexId) -> usize {
        self.hops[vertex.index()].unwrap_or(0)
    }
}

impl Length {
    fn new(path: &Path, most: u64, layout: &mut JoinLayout) -> Self {
        let edges = layout.counter(most);
        let terminal = |&vertex: &VertexId| Terminal {
            vertex,
            hops: usable::hops_from(&path.graph, vertex),
            reached: layout.counter(1),
        };
        Self { most, edges, terminals: path.terminals.iter().map(terminal).collect() }
    }

    fn start(&self, leaf: &Node, state: &mut State) -> bool {
        for terminal in &self.terminals {
            state.set(terminal.reached, leaf.met().iter().any(|end| end.vertex == terminal.vertex).into());
        }
        state.add(self.edges, 1, self.most)
    }

    fn join(&self, left: &State, right: &State, state: &mut State) -> bool {
        for Terminal { reached, .. } in &self.terminals {
            state.set(*reached, left.get(*reached) | right.get(*reached));
        }
        state.add(self.edges, left.get(self.edges) + right.get(self.edges), self.most)
    }

    fn clear(&self, state: &mut State) {
        state.set(self.edges, 0);
        self.terminals.iter().for_each(|terminal| state.set(terminal.reached, 0));
    }

    /// Whether enough edges are left to link the pieces, and to cover the way to each terminal.
    fn can_finish(&self, at: &Node, mates: &Mates, state: &State) -> bool {
        let open = at.boundary().filter(|member| mates.degree(state, member.slot) == 1);
        // Each piece once: an open end, and the other end if that is open too.
        let pieces = open.clone().filter_map(|end| match mates.mate(state, end.slot) {
            None => Some((end.vertex, None)),
            Some(mate) if mate < end.slot => None,
            Some(mate) => Some((end.vertex, open.clone().find(|far| far.slot == mate).map(|far| far.vertex))),
        });
        let is_reached = |terminal: &Terminal| state.get(terminal.reached) == 1;
        let nearest = |terminal: &Terminal| open.clone().map(|end| terminal.hops_to(end.vertex)).min();
        let approaches: usize =
            self.terminals.iter().filter(|&one| !is_reached(one)).filter_map(nearest).sum();
        let mut needed = approaches + pieces.clone().count().saturating_sub(1);
        if let [from, to] = &self.terminals[..]
            && !(is_reached(from) && is_reached(to))
        {
            // No edge outside leads more than one hop further from `start`.
            let (start, goal) = if is_reached(to) { (to, from) } else { (from, to) };
            let span = |(end, far): (_, Option<_>)| {
                start.hops_to(end).abs_diff(start.hops_to(far.unwrap_or(start.vertex)))
            };
            needed = needed.max(start.hops_to(goal.vertex).saturating_sub(pieces.map(span).sum()));
        }
        state.get(self.edges) + needed as u64 <= self.most
    }
}
