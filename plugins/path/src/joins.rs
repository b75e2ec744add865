use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Mates, Node, Signature};
use frontis_sdk::{Cell, EdgeId, Headings, Link, Result, State, Verdict, VertexId};

use crate::{Path, usable};

impl Joins for Path {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        let free_ends = 2 - self.terminals.len() as u64;
        let pieces = Pieces {
            mates: Mates::new(&mut layout),
            complete: layout.counter(1),
            loose: layout.counter(free_ends),
            length: self.max_edges.map(|most| Length::new(self, most as u64, &mut layout)),
            headings: self.graph.is_directed().then(|| Headings::new(|most| layout.per_vertex(most))),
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
    headings: Option<Headings>,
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
        self.headings.iter().for_each(|headings| headings.clear(state));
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
        let (tail, head) = (at.met()[0].slot, at.met()[1].slot);
        self.mates.start(state, tail, head);
        self.headings.iter().for_each(|headings| _ = headings.link(state, tail, head));
        for end in at.met().iter().filter(|end| self.is_terminal[end.vertex.index()]) {
            if self.mates.tie_off(state, end.slot) == Link::Path {
                return self.finish(at, state);
            }
        }
        Verdict::Continue
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        let shared = at.met().iter().map(|member| member.slot);
        if self.headings.as_ref().is_some_and(|headings| !headings.join(shared, [left, right], state)) {
            return Verdict::Reject;
        }
        let complete = left.get(self.complete) + right.get(self.complete);
        let fits = (self.free_ends == 0
            || state.add(self.loose, left.get(self.loose) + right.get(self.loose), self.free_ends))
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
    terminals: Vec<VertexId>,
    /// For each terminal, whether a piece ends at it.
    reached: Vec<Cell>,
    /// For each vertex, how far it is from each terminal.
    hops: Vec<[usize; 2]>,
    /// How far the terminals are from each other; 0 unless both are given.
    distance: usize,
}

impl Length {
    fn new(path: &Path, most: u64, layout: &mut JoinLayout) -> Self {
        let mut hops = vec![[0; 2]; path.graph.vertex_count()];
        for (end, &terminal) in path.terminals.iter().enumerate() {
            let found = usable::hops_from(&path.graph, terminal);
            hops.iter_mut().zip(found).for_each(|(own, found)| own[end] = found.unwrap_or(0));
        }
        Self {
            most,
            edges: layout.counter(most),
            terminals: path.terminals.clone(),
            reached: path.terminals.iter().map(|_| layout.counter(1)).collect(),
            distance: path.terminals.get(1).map_or(0, |to| hops[to.index()][0]),
            hops,
        }
    }

    fn start(&self, leaf: &Node, state: &mut State) -> bool {
        for (&terminal, &reached) in self.terminals.iter().zip(&self.reached) {
            state.set(reached, leaf.met().iter().any(|end| end.vertex == terminal).into());
        }
        state.add(self.edges, 1, self.most)
    }

    fn join(&self, left: &State, right: &State, state: &mut State) -> bool {
        self.reached.iter().for_each(|&cell| state.set(cell, left.get(cell) | right.get(cell)));
        state.add(self.edges, left.get(self.edges) + right.get(self.edges), self.most)
    }

    fn clear(&self, state: &mut State) {
        self.reached.iter().chain([&self.edges]).for_each(|&cell| state.set(cell, 0));
    }

    /// Whether enough edges are left to link the pieces, and to cover the way to each terminal.
    fn can_finish(&self, at: &Node, mates: &Mates, state: &State) -> bool {
        let is_reached = |end: usize| self.reached.get(end).is_none_or(|&cell| state.get(cell) == 1);
        let reached = [is_reached(0), is_reached(1)];
        // A piece that is tied off starts at this terminal, unless both are reached.
        let start = usize::from(reached[1]);
        let (mut pieces, mut nearest, mut progress) = (0_usize, [usize::MAX; 2], 0);
        for end in at.members().iter().filter(|member| mates.degree(state, member.slot) == 1) {
            let hops = self.hops[end.vertex.index()];
            nearest = [nearest[0].min(hops[0]), nearest[1].min(hops[1])];
            let mate = mates.mate(state, end.slot);
            if mate.is_none_or(|mate| end.slot < mate) {
                let far = mate.and_then(|mate| at.members().iter().find(|far| far.slot == mate));
                progress += hops[start].abs_diff(far.map_or(0, |far| self.hops[far.vertex.index()][start]));
                pieces += 1;
            }
        }
        let Some(links) = pieces.checked_sub(1) else { return true };
        let mut needed = links + (0..2).filter(|&end| !reached[end]).map(|end| nearest[end]).sum::<usize>();
        if reached != [true; 2] {
            // No edge outside leads more than one hop further from `start`.
            needed = needed.max(self.distance.saturating_sub(progress));
        }
        state.get(self.edges) + needed as u64 <= self.most
    }
}
