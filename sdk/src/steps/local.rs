//! Steps that a few cells decide: each combination of their values is worked out once on each thread.

use std::cell::RefCell;

use super::{Cell, Rule, State, Step, Verdict};

/// With more bits in the deciding cells, too few states would share their values.
const MOST_BITS: u32 = 13;

/// What a step does to every state with the same values in the deciding cells: the two words of bits that
/// skipping flips, those that taking flips, and a stamp. An array, so that unused ones are never touched.
type Effect = [u64; 5];
/// The step's serial times 4, plus 1 if skipping lives, plus 2 if taking does.
const STAMP: usize = 4;

thread_local! {
    /// The effects by the deciding cells' values. The host alternates between two levels, so each has a half.
    static EFFECTS: RefCell<Vec<Effect>> = RefCell::default();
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
    let mut effects = EFFECTS.take();
    if effects.is_empty() {
        effects = vec![[0; 5]; 2 << MOST_BITS];
    }
    // Each cell's word, with the rotation and the mask that put its value beside those of the others.
    let mut bits = 0;
    let places = cells.map(|cell| {
        let place = (cell.word as usize % WORDS, cell.shift.wrapping_sub(bits), cell.mask << bits);
        bits += cell.mask.count_ones();
        place
    });
    let (table, mut count) = (&mut effects[(at.level() % 2) << MOST_BITS..][..1 << MOST_BITS], 0);
    let (serial, arcs) = (at.serial, &mut arcs[..children.len()]);
    for (state, arc) in states.iter().zip((0_u32..).step_by(4)) {
        let values =
            places.iter().fold(0, |all, &(word, turn, mask)| all | state[word].rotate_right(turn) & mask);
        let effect = &mut table[values as usize % (1 << MOST_BITS)];
        if effect[STAMP] >> 2 != serial {
            *effect = work_out(rule, at, state);
        }
        let child =
            |take: usize| std::array::from_fn(|word| (state[word] ^ effect[2 * take + word]) & keep[word]);
        let (skips, takes) = ((effect[STAMP] & 1) as usize, (effect[STAMP] >> 1 & 1) as usize);
        let (children, arcs) = (&mut children[count..][..2], &mut arcs[count..][..2]);
        (children[0], arcs[0]) = (child(0), arc);
        (children[skips], arcs[skips]) = (child(1), arc | 1);
        count += skips + takes;
    }
    EFFECTS.set(effects);
    count
}

#[cold]
#[inline(never)]
fn work_out<const WORDS: usize>(rule: &impl Rule, at: &Step, state: &[u64; WORDS]) -> Effect {
    let (mut state, mut effect) = (*state, [0; 5]);
    effect[STAMP] = if rule.is_local(at, &State(&mut state)) { at.serial << 2 } else { 0 };
    for take in 0..2 {
        let mut child = state;
        effect[STAMP] |=
            u64::from(rule.step(at, &mut State(&mut child), take == 1) == Verdict::Continue) << take;
        (0..WORDS).for_each(|word| effect[2 * take + word] = state[word] ^ child[word]);
    }
    effect
}
