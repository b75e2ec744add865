use frontis_sdk::{Cell, Components, Layout, Machine, Result, Rule, State, Step, Steps, Verdict};

use super::Connected;

impl Steps for Connected {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        if self.terminals.iter().any(|&terminal| self.graph.incident(terminal).is_empty()) {
            return Ok(layout.rejecting());
        }
        let is_terminal = self.graph.mark(&self.terminals);
        let meets_terminal = |step: &Step| step.ends().iter().any(|end| is_terminal[end.vertex.index()]);
        let growth = Growth {
            last_terminal: layout.steps().iter().rposition(meets_terminal).unwrap_or(0),
            pieces: Components::new(&mut layout),
            complete: layout.counter(1),
            is_terminal,
        };
        Ok(layout.following(growth))
    }
}

/// The state holds which frontier vertices have an edge and which of those are connected, or that the
/// component is complete.
struct Growth {
    is_terminal: Vec<bool>,
    /// The level at which the last terminal leaves.
    last_terminal: usize,
    pieces: Components,
    complete: Cell,
}

impl Rule for Growth {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        if state.get(self.complete) == 1 {
            return Verdict::keep_if(!take);
        }
        if take {
            let [a, b] = at.pair();
            self.pieces.add(state, a.slot);
            self.pieces.add(state, b.slot);
            self.pieces.unite(state, a.slot, b.slot);
        }
        for end in at.ends().iter().filter(|end| end.leaves) {
            if self.is_terminal[end.vertex.index()] && self.pieces.find(state, end.slot).is_none() {
                return Verdict::Reject;
            }
            if self.pieces.remove(state, end.slot) {
                if !self.pieces.is_empty(state) || at.level() < self.last_terminal {
                    return Verdict::Reject;
                }
                state.set(self.complete, 1);
            }
        }
        Verdict::Continue
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
