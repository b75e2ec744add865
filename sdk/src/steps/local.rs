//! Steps that a few cells decide: each combination of their values is worked out once for a batch.

use std::cell::RefCell;

use super::{Cell, Rule, State, Step, Verdict};

/// With more bits in the deciding cells, too few states of a batch would share their values.
const MOST_BITS: u32 = 13;

/// What a step does to every state with the same values in the deciding cells.
#[derive(Clone, Copy, Default)]
struct Effect {
    /// For skipping and for taking, the bits that flip.
    flips: [[u64; 2]; 2],
    lives: [bool; 2],
    /// The batch in which it was found.
    batch: u32,
}

thread_local! {
    /// The number of the present batch, and the effects by the deciding cells' values.
    static EFFECTS: RefCell<(u32, Vec<Effect>)> = RefCell::default();
}

pub(super) fn is_worthwhile(cells: &[Cell; 3]) -> bool {
    cells.iter().map(|cell| cell.mask.count_ones()).sum::<u32>() <= MOST_BITS
}

/// Writes the successors of `states`, and returns their number. `WORDS` is 1 or 2.
pub(super) fn expand<const WORDS: usize>(
    rule: &impl Rule,
    (at, cells): (&Step, [Cell; 3]),
    keep: [u64; WORDS],
    states: &[[u64; WORDS]],
    (children, arcs): (&mut [[u64; WORDS]], &mut [u32]),
) -> usize {
    // Taken out, so that a transition may itself run a machine, and may panic.
    let (mut batch, mut effects) = EFFECTS.take();
    batch = batch.wrapping_add(1);
    if batch <= 1 {
        (batch, effects) = (1, vec![Effect::default(); 1 << MOST_BITS]);
    }
    let shifts = [0, cells[0].mask.count_ones(), cells[0].mask.count_ones() + cells[1].mask.count_ones()];
    let (table, mut count) = (&mut effects[..1 << MOST_BITS], 0);
    for (&state, parent) in states.iter().zip(0_u32..) {
        let mut words = state;
        let view = State(&mut words);
        let values = view.get(cells[0]) | view.get(cells[1]) << shifts[1] | view.get(cells[2]) << shifts[2];
        let effect = &mut table[values as usize % (1 << MOST_BITS)];
        if effect.batch != batch {
            *effect = work_out(rule, at, state, batch);
        }
        for take in 0..2 {
            children[count] =
                std::array::from_fn(|word| (state[word] ^ effect.flips[take][word]) & keep[word]);
            arcs[count] = parent << 2 | take as u32;
            count += usize::from(effect.lives[take]);
        }
    }
    EFFECTS.set((batch, effects));
    count
}

#[inline(never)]
fn work_out<const WORDS: usize>(rule: &impl Rule, at: &Step, mut state: [u64; WORDS], batch: u32) -> Effect {
    let mut effect =
        Effect { batch: if rule.is_local(at, &State(&mut state)) { batch } else { 0 }, ..Effect::default() };
    for take in [false, true] {
        let mut child = state;
        effect.lives[usize::from(take)] = rule.step(at, &mut State(&mut child), take) == Verdict::Continue;
        (0..WORDS).for_each(|word| effect.flips[usize::from(take)][word] = state[word] ^ child[word]);
    }
    effect
}
