use frontis_sdk::{Branching, Cells, Choice, Layout, Machine, Next, State, Step, Verdict};

/// Each subgraph with its cutset: every other edge at one of its vertices is forbidden.
pub(crate) fn machine(mut layout: Layout) -> Machine {
    let status = layout.per_vertex(INSIDE);
    layout.branching(Cutsets { status })
}

const OUTSIDE: u64 = 0;
/// Guessed to be inside, but without a taken edge so far.
const PROMISED: u64 = 1;
const INSIDE: u64 = 2;

/// A vertex guesses as it enters whether it is in the subgraph; the state holds those guesses.
struct Cutsets {
    status: Cells,
}

impl Branching for Cutsets {
    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        let ends = at.ends();
        let guessed = |guesses: u64, index: usize| match ends[index].enters {
            true => guesses >> index & 1,
            false => state.get(self.status[ends[index].slot]),
        };
        let entering = (0..ends.len()).fold(0, |mask, index| mask | u64::from(ends[index].enters) << index);
        for guesses in (0..4).filter(|guesses| guesses & !entering == 0) {
            let inside = (0..ends.len()).filter(|&index| guessed(guesses, index) != OUTSIDE).count();
            let left_out = if inside == 0 { Choice::Skip } else { Choice::Forbid };
            for choice in [left_out].into_iter().chain((inside == ends.len()).then_some(Choice::Take)) {
                next.push(choice, |state| {
                    for (index, end) in ends.iter().enumerate() {
                        let status = if choice == Choice::Take { INSIDE } else { guessed(guesses, index) };
                        if end.leaves && status == PROMISED {
                            return Verdict::Reject;
                        }
                        state.set(self.status[end.slot], status);
                    }
                    Verdict::Continue
                });
            }
        }
    }
}
