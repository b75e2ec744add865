use std::sync::atomic::{AtomicU64, Ordering};

use frontis_sdk::{
    Branching, Cell, Cells, Choice, EdgeId, Layout, Machine, Next, PartMove, Result, State, Step, Steps,
    Verdict,
};

use crate::{Faulty, Params};

impl Steps for Faulty {
    fn steps(&self, layout: Layout) -> Result<Machine> {
        self.params.enter("steps");
        machine(layout, &self.params)
    }

    fn watches(&self, _: EdgeId) -> [bool; 2] {
        self.params.enter("watches");
        [true, true]
    }

    fn labels_parts(&self) -> bool {
        self.params.enter("labels-parts");
        self.params.fault.ends_with("part-move")
    }
}

pub(crate) fn machine(mut layout: Layout, params: &Params) -> Result<Machine> {
    let (matched, history) = (layout.per_vertex(1), layout.counter(u32::MAX.into()));
    Ok(layout.branching(Matched { params: params.clone(), matched, history, calls: AtomicU64::new(0) }))
}

struct Matched {
    params: Params,
    matched: Cells,
    history: Cell,
    calls: AtomicU64,
}

impl Matched {
    fn take(&self, at: &Step, state: &mut State) -> Verdict {
        if self.params.has("remembers-too-much") {
            state.set(self.history, state.get(self.history) | 1 << (at.level() % 32));
        }
        let [first, second] = at.pair().map(|end| self.matched[end.slot]);
        let fits = state.add(first, 1, 1) && state.add(second, 1, 1);
        if self.params.has("forgets") {
            state.set(second, 0);
        }
        Verdict::keep_if(fits)
    }
}

impl Branching for Matched {
    fn start(&self, _: &mut State) -> Verdict {
        self.params.enter("start");
        Verdict::Continue
    }

    fn successors(&self, at: &Step, _: &State, next: &mut Next) {
        self.params.enter("step");
        if at.level() == 40 {
            self.params.enter("late-step");
        }
        if self.params.has("panic-in-own-thread") {
            std::thread::scope(|scope| drop(scope.spawn(|| self.params.enter("own-thread"))));
        }
        let mut choices = vec![Choice::Skip, Choice::Take];
        if self.params.has("guesses-twice") && at.level() == 2 {
            choices.push(Choice::Take);
        }
        if self.params.has("keeps-count") && self.calls.fetch_add(1, Ordering::Relaxed) % 7 == 6 {
            choices.reverse();
        }
        for choice in choices {
            next.push(
                choice,
                |state| if choice == Choice::Take { self.take(at, state) } else { Verdict::Continue },
            );
        }
    }

    fn accepts(&self, _: &State) -> bool {
        self.params.enter("accepts");
        true
    }

    /// It assigns no vertex, which is wrong for any graph.
    fn part_move(&self, _: Option<&Step>, _: u64) -> PartMove {
        self.params.enter("part-move");
        PartMove::default()
    }
}
