use frontis_sdk::{
    Cell, EdgeId, Headings, Layout, Link, Machine, Result, Rule, State, Step, Steps, Strands, Verdict,
};

use crate::Path;

impl Steps for Path {
    fn steps(&self, layout: Layout) -> Result<Machine> {
        Ok(match self.terminals.len() == 2 && self.max_edges.is_none() && !self.graph.is_directed() {
            true => self.machine::<true>(layout),
            false => self.machine::<false>(layout),
        })
    }

    fn watches(&self, edge: EdgeId) -> [bool; 2] {
        [self.usable[edge.index()]; 2]
    }
}

impl Path {
    fn machine<const PLAIN: bool>(&self, mut layout: Layout) -> Machine {
        let is_terminal = self.graph.mark(&self.terminals);
        let mut unseen = self.terminals.len();
        let mut unfinished = self.graph.vertex_count();
        let levels = layout.steps().iter().map(|step| {
            let enters = |end: &frontis_sdk::End| end.enters && is_terminal[end.vertex.index()];
            let terminal_enters = [0, 1].map(|index| step.ends().get(index).is_some_and(enters));
            unseen -= terminal_enters.iter().filter(|&&enters| enters).count();
            unfinished -= step.ends().iter().filter(|end| end.leaves).count();
            Level {
                terminal_enters,
                unseen_terminals: unseen,
                most_edges_to_come: unfinished.saturating_sub(1) as u64,
            }
        });
        let levels = levels.collect();
        let free_ends = 2 - self.terminals.len() as u64;
        let max_edges = self.max_edges.map(|most| most as u64);
        let paths = Paths::<PLAIN> {
            levels,
            is_terminal,
            free_ends,
            max_edges,
            strands: Strands::new(&mut layout),
            complete: layout.counter(1),
            free_ends_used: layout.counter(free_ends),
            edges: layout.counter(max_edges.unwrap_or(0)),
            headings: self.graph.is_directed().then(|| Headings::new(|most| layout.per_vertex(most))),
        };
        layout.following(paths)
    }
}

struct Level {
    terminal_enters: [bool; 2],
    unseen_terminals: usize,
    most_edges_to_come: u64,
}

/// The state holds the strands of the path so far, its number of edges, and how many of the ends that
/// may lie anywhere were placed. `PLAIN` paths, with two terminals, no limit and no arcs, skip the last two.
struct Paths<const PLAIN: bool> {
    levels: Vec<Level>,
    is_terminal: Vec<bool>,
    free_ends: u64,
    max_edges: Option<u64>,
    strands: Strands,
    headings: Option<Headings>,
    complete: Cell,
    free_ends_used: Cell,
    edges: Cell,
}

impl<const PLAIN: bool> Paths<PLAIN> {
    /// A strand is tied off at both ends: it is the path, if there is nothing else.
    #[inline(always)]
    fn finish(&self, state: &mut State, level: &Level) -> Verdict {
        if self.strands.open_ends(state) > 0 || level.unseen_terminals > 0 {
            return Verdict::Reject;
        }
        self.strands.clear(state);
        self.headings.iter().for_each(|headings| headings.clear(state));
        state.set(self.free_ends_used, 0);
        state.set(self.edges, 0);
        state.set(self.complete, 1);
        Verdict::Continue
    }

    /// Rejects strands that need too many more edges, and forgets a count that cannot reach the limit.
    #[inline(always)]
    fn limit_length(&self, state: &mut State, level: &Level, most: u64) -> Verdict {
        let free = self.free_ends - state.get(self.free_ends_used);
        let waiting = (self.strands.open_ends(state) + level.unseen_terminals) as u64;
        let edges = state.get(self.edges);
        state.set(self.edges, edges.max(most.saturating_sub(level.most_edges_to_come)));
        Verdict::keep_if(edges + waiting.saturating_sub(free).div_ceil(2) <= most)
    }
}

impl<const PLAIN: bool> Rule for Paths<PLAIN> {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        let ([a, b], 0) = (at.ends(), state.get(self.complete)) else { return Verdict::keep_if(!take) };
        let level = &self.levels[at.level()];
        for (end, terminal_enters) in [a, b].into_iter().zip(level.terminal_enters) {
            if terminal_enters {
                self.strands.make_terminal(state, end.slot);
            }
        }
        let mut stranded = false;
        if take {
            if !PLAIN && self.max_edges.is_some_and(|most| !state.add(self.edges, 1, most)) {
                return Verdict::Reject;
            }
            if !PLAIN && self.headings.as_ref().is_some_and(|headings| !headings.link(state, a.slot, b.slot))
            {
                return Verdict::Reject;
            }
            let link = self.strands.link(state, a.slot, b.slot);
            if link == Link::Path {
                return self.finish(state, level);
            }
            stranded = link != Link::Open;
            if !PLAIN && stranded {
                return Verdict::Reject;
            }
        }
        for end in [a, b] {
            if PLAIN || state.get(self.free_ends_used) == self.free_ends {
                stranded |= end.leaves && self.strands.is_open(state, end.slot);
                // The path cannot pass through a vertex that has one edge left.
                if end.remaining == 1 {
                    self.strands.close_unused(state, end.slot);
                }
            } else if end.leaves && self.strands.is_open(state, end.slot) {
                if self.is_terminal[end.vertex.index()] {
                    return Verdict::Reject;
                }
                state.add(self.free_ends_used, 1, self.free_ends);
                if self.strands.tie_off(state, end.slot) == Link::Path {
                    return self.finish(state, level);
                }
            }
        }
        match self.max_edges {
            Some(most) if !PLAIN && !stranded => self.limit_length(state, level, most),
            _ => Verdict::keep_if(!stranded),
        }
    }

    fn deciding_cells(&self, at: &Step) -> Option<[Cell; 3]> {
        let ([a, b], true) = (at.ends(), PLAIN) else { return None };
        Some([self.strands.cell(a.slot), self.strands.cell(b.slot), self.complete])
    }

    /// Only the edge that completes the path looks at the other strands.
    fn is_local(&self, at: &Step, state: &State) -> bool {
        let ends = at.ends().iter().zip(self.levels[at.level()].terminal_enters);
        !ends
            .into_iter()
            .all(|(end, terminal_enters)| terminal_enters || self.strands.is_tied(state, end.slot))
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
