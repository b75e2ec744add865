use frontis_sdk::{
    Cell, Headings, Layout, Link, Machine, Result, Rule, State, Step, Steps, Strands, Verdict,
};

use crate::Cycle;

impl Steps for Cycle {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let mut unfinished = self.graph.vertex_count();
        let unfinished = layout.steps().iter().map(|step| {
            let before = unfinished;
            unfinished -= step.ends().iter().filter(|end| end.leaves).count();
            before
        });
        let unfinished = unfinished.collect();
        let has_loop = |vertex| self.graph.incident(vertex).iter().any(|&(_, other)| other == vertex);
        let has_loop = self.graph.vertices().map(has_loop).collect();
        let (strands, complete) = (Strands::new(&mut layout), layout.counter(1));
        let headings = self.graph.is_directed().then(|| Headings::new(|most| layout.per_vertex(most)));
        Ok(layout.following(Cycles {
            hamiltonian: self.hamiltonian,
            has_loop,
            unfinished,
            strands,
            headings,
            complete,
        }))
    }
}

/// The state holds the strands of the cycle so far, or that it is complete.
struct Cycles {
    hamiltonian: bool,
    has_loop: Vec<bool>,
    /// How many vertices have not left the frontier before each level.
    unfinished: Vec<usize>,
    strands: Strands,
    headings: Option<Headings>,
    complete: Cell,
}

impl Rule for Cycles {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        if state.get(self.complete) == 1 {
            return Verdict::keep_if(!take);
        }
        if take {
            let link = match at.pair() {
                [a, b] if a.slot != b.slot => match &self.headings {
                    Some(headings) if !headings.link(state, a.slot, b.slot) => Link::Blocked,
                    _ => self.strands.link(state, a.slot, b.slot),
                },
                [own, _] if self.strands.is_unused(state, own.slot) => {
                    self.strands.close_unused(state, own.slot);
                    Link::Cycle
                }
                _ => Link::Blocked,
            };
            if link != Link::Open {
                let spans = !self.hamiltonian || self.strands.closed(state) == self.unfinished[at.level()];
                let is_all = link == Link::Cycle && spans && self.strands.open_ends(state) == 0;
                self.strands.clear(state);
                self.headings.iter().for_each(|headings| headings.clear(state));
                state.set(self.complete, 1);
                return Verdict::keep_if(is_all);
            }
        }
        for end in at.ends() {
            let has_loop = self.has_loop[end.vertex.index()];
            if (end.leaves || end.remaining == 1 && !has_loop) && self.strands.is_unused(state, end.slot) {
                if self.hamiltonian {
                    return Verdict::Reject;
                }
                self.strands.close_unused(state, end.slot);
            }
            if end.leaves && self.strands.is_open(state, end.slot) {
                return Verdict::Reject;
            }
        }
        Verdict::Continue
    }

    fn deciding_cells(&self, at: &Step) -> Option<[Cell; 3]> {
        let ([a, b], None) = (at.ends(), &self.headings) else { return None };
        Some([self.strands.cell(a.slot), self.strands.cell(b.slot), self.complete])
    }

    /// Only the edge that closes the cycle looks at the other strands.
    fn is_local(&self, at: &Step, state: &State) -> bool {
        let [a, b] = at.pair();
        !self.strands.are_mates(state, a.slot, b.slot)
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
