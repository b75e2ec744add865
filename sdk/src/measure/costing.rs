//! Steps that have a cost. The cost crosses the ABI as the code of a move.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RSlice, RString, RVec};

use crate::abi::{BEFORE_FIRST_LEVEL, MachineAbi, MachineBox, Reply, Successors, guard, to_json};
use crate::{Branching, Choice, Layout, Machine, Next, State, Step};

/// A state layout with steps that have a cost, ready for the host.
pub struct CostMachine(pub(super) Machine);

impl Layout {
    /// The machine of a measure. `step` turns the state into its successor, as in
    /// [`Rule::step`](crate::Rule::step), and returns the units that this adds to `constant`.
    pub fn costing(
        self,
        constant: i128,
        step: impl Fn(&Step, &mut State, bool) -> i128 + Send + Sync + 'static,
    ) -> CostMachine {
        let codes = Arc::new(Codes::default());
        let steps = self.branching(Costing { step, codes: codes.clone() }).0;
        CostMachine(Machine(MachineBox::from_value(Decoding { steps, codes, constant }, TD_Opaque)))
    }
}

/// An even code is twice its cost. An odd one names a cost that is too long for that.
#[derive(Default)]
struct Codes(Mutex<(Vec<i128>, HashMap<i128, u64>)>);

impl Codes {
    fn table(&self) -> MutexGuard<'_, (Vec<i128>, HashMap<i128, u64>)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn encode(&self, cost: i128) -> u64 {
        if let Ok(twice) = i64::try_from(cost.saturating_mul(2)) {
            return twice as u64;
        }
        let (costs, codes) = &mut *self.table();
        *codes.entry(cost).or_insert_with(|| {
            costs.push(cost);
            2 * costs.len() as u64 - 1
        })
    }

    fn decode(&self, code: u64) -> i128 {
        if code & 1 == 0 { (code as i64 / 2).into() } else { self.table().0[code as usize / 2] }
    }
}

struct Costing<F> {
    step: F,
    codes: Arc<Codes>,
}

impl<F: Fn(&Step, &mut State, bool) -> i128 + Send + Sync + 'static> Branching for Costing<F> {
    fn successors(&self, at: &Step, _: &State, next: &mut Next) {
        for choice in [Choice::Skip, Choice::Take] {
            let cost = |state: &mut State| (self.step)(at, state, choice == Choice::Take);
            next.push_labelled(choice, |state| Some(self.codes.encode(cost(state))));
        }
    }
}

/// Answers with costs where another machine would give part moves.
struct Decoding {
    steps: MachineBox,
    codes: Arc<Codes>,
    constant: i128,
}

impl MachineAbi for Decoding {
    fn words(&self) -> u32 {
        self.steps.words()
    }

    fn start(&self) -> Reply<RVec<u64>> {
        self.steps.start()
    }

    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()> {
        self.steps.expand(level, states, out)
    }

    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>> {
        self.steps.accept(states)
    }

    fn part_moves(&self, level: u32, codes: RSlice<'_, u64>) -> Reply<RString> {
        let cost = |&code| if level == BEFORE_FIRST_LEVEL { self.constant } else { self.codes.decode(code) };
        guard(|| to_json(&codes.iter().map(cost).collect::<Vec<_>>()))
    }
}
