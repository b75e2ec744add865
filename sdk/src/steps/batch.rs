//! The loop over a batch of states. It is compiled into the plugin, so that transitions inline.

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RSlice, RString, RVec};

use super::{Branching, Choice, Layout, Machine, PartMove, Rule, State, Step, Verdict, local};
use crate::abi::{BEFORE_FIRST_LEVEL, MachineAbi, MachineBox, Reply, Successors, guard, to_json};

/// Collects the successors of one state.
pub struct Next<'a> {
    parent: &'a [u64],
    parent_index: u32,
    keep: &'a [u64],
    scratch: &'a mut [u64],
    labelled: bool,
    out: &'a mut Successors,
}

impl Next<'_> {
    /// Adds the successor that `change` makes of a copy of the state, unless it rejects it.
    #[inline(always)]
    pub fn push(&mut self, choice: Choice, change: impl FnOnce(&mut State) -> Verdict) {
        self.push_labelled(choice, |state| (change(state) == Verdict::Continue).then_some(0));
    }

    /// As [`push`](Self::push), but `change` returns a code for [`Branching::part_move`], or `None` to reject.
    #[inline(always)]
    pub fn push_labelled(&mut self, choice: Choice, change: impl FnOnce(&mut State) -> Option<u64>) {
        let Self { parent, keep, scratch, out, .. } = self;
        // A state of one or two words stays in registers.
        let code = match (*parent, *keep) {
            (&[only], &[keep]) => changed(&mut [only], &[keep], change, out),
            (&[low, high], &[keep_low, keep_high]) => {
                changed(&mut [low, high], &[keep_low, keep_high], change, out)
            }
            _ => {
                scratch.copy_from_slice(parent);
                changed(scratch, keep, change, out)
            }
        };
        let Some(code) = code else { return };
        self.out.arcs.push(self.parent_index << 2 | choice as u32);
        if self.labelled {
            self.out.moves.push(code);
        }
    }
}

/// Changes a state, and adds its words to `out` unless it is rejected.
#[inline(always)]
fn changed(
    words: &mut [u64],
    keep: &[u64],
    change: impl FnOnce(&mut State) -> Option<u64>,
    out: &mut Successors,
) -> Option<u64> {
    let code = change(&mut State(words))?;
    for (word, keep) in words.iter().zip(keep) {
        out.states.push(word & keep);
    }
    Some(code)
}

/// Most states are a word or two, for which a call of `memcpy` costs more than the copy.
#[inline(always)]
fn copy_words(to: &mut [u64], from: &[u64]) {
    match (to, from) {
        ([to], [from]) => *to = *from,
        ([to_low, to_high], [low, high]) => (*to_low, *to_high) = (*low, *high),
        (to, from) => to.copy_from_slice(from),
    }
}

/// What differs between plain and guessing transitions. `keep` masks out the cells of leaving vertices.
pub(super) trait Transitions: Send + Sync + 'static {
    fn start(&self, state: &mut State) -> Verdict;
    fn expand(&self, at: &Step, keep: &[u64], labelled: bool, states: &[u64], out: &mut Successors);
    fn accepts(&self, state: &State) -> bool;
    fn part_move(&self, _at: Option<&Step>, _code: u64) -> PartMove {
        PartMove::default()
    }
}

pub(super) struct Plain<R>(pub R);

impl<R: Rule> Plain<R> {
    /// Writes the successors of `states`, and returns their number. `scratch` is an array where the
    /// size is small, which keeps the state in registers.
    #[inline(never)]
    fn expand_with(
        &self,
        mut scratch: impl AsMut<[u64]>,
        at: &Step,
        keep: &[u64],
        states: &[u64],
        children: &mut [u64],
        arcs: &mut [u32],
    ) -> usize {
        let scratch = scratch.as_mut();
        let words = scratch.len();
        let (keep, mut count) = (&keep[..words], 0);
        for (parent, state) in states.chunks_exact(words).enumerate() {
            // A macro and not a loop, so that `take` is a constant in each copy of the transition.
            macro_rules! child {
                ($take:literal) => {
                    scratch.copy_from_slice(state);
                    let verdict = self.0.step(at, &mut State(scratch), $take);
                    let child = &mut children[count * words..][..words];
                    for word in 0..words {
                        child[word] = scratch[word] & keep[word];
                    }
                    arcs[count] = (parent as u32) << 2 | u32::from($take);
                    count += usize::from(verdict == Verdict::Continue);
                };
            }
            child!(false);
            child!(true);
        }
        count
    }

    fn expand_small<const WORDS: usize>(
        &self,
        at: &Step,
        keep: [u64; WORDS],
        states: &[u64],
        children: &mut [u64],
        arcs: &mut [u32],
    ) -> usize {
        match self.0.deciding_cells(at).filter(local::is_worthwhile) {
            Some(cells) => local::expand(
                &self.0,
                (at, cells),
                keep,
                states.as_chunks().0,
                (children.as_chunks_mut().0, arcs),
            ),
            None => self.expand_with([0; WORDS], at, &keep, states, children, arcs),
        }
    }
}

impl<R: Rule> Transitions for Plain<R> {
    fn start(&self, state: &mut State) -> Verdict {
        self.0.start(state)
    }

    fn expand(&self, at: &Step, keep: &[u64], _labelled: bool, states: &[u64], out: &mut Successors) {
        out.states.resize(2 * states.len(), 0);
        out.arcs.resize(2 * states.len() / keep.len(), 0);
        let (children, arcs) = (out.states.as_mut_slice(), out.arcs.as_mut_slice());
        let count = match *keep {
            [only] => self.expand_small(at, [only], states, children, arcs),
            [low, high] => self.expand_small(at, [low, high], states, children, arcs),
            _ => self.expand_with(keep.to_vec(), at, keep, states, children, arcs),
        };
        out.states.truncate(count * keep.len());
        out.arcs.truncate(count);
    }

    fn accepts(&self, state: &State) -> bool {
        self.0.accepts(state)
    }
}

pub(super) struct Guessing<B>(pub B);

impl<B: Branching> Transitions for Guessing<B> {
    fn start(&self, state: &mut State) -> Verdict {
        self.0.start(state)
    }

    fn expand(&self, at: &Step, keep: &[u64], labelled: bool, states: &[u64], out: &mut Successors) {
        out.states.clear();
        out.arcs.clear();
        let (mut current, mut scratch) = (keep.to_vec(), keep.to_vec());
        for (index, parent) in states.chunks_exact(keep.len()).enumerate() {
            copy_words(&mut current, parent);
            let mut next =
                Next { parent, parent_index: index as u32, keep, scratch: &mut scratch, labelled, out };
            self.0.successors(at, &State(&mut current), &mut next);
        }
    }

    fn accepts(&self, state: &State) -> bool {
        self.0.accepts(state)
    }

    fn part_move(&self, at: Option<&Step>, code: u64) -> PartMove {
        self.0.part_move(at, code)
    }
}

struct Batched<T> {
    layout: Layout,
    transitions: T,
}

pub(super) fn machine(layout: Layout, transitions: impl Transitions) -> Machine {
    Machine(MachineBox::from_value(Batched { layout, transitions }, TD_Opaque))
}

impl<T: Transitions> MachineAbi for Batched<T> {
    fn words(&self) -> u32 {
        self.layout.used.len() as u32
    }

    fn start(&self) -> Reply<RVec<u64>> {
        guard(|| {
            let mut words = vec![0; self.layout.used.len()];
            if self.transitions.start(&mut State(&mut words)) == Verdict::Reject {
                words.clear();
            }
            Ok(words.into())
        })
    }

    fn expand(&self, level: u32, states: RSlice<'_, u64>, out: &mut Successors) -> Reply<()> {
        guard(|| {
            if let Some(group) = level.checked_sub(crate::abi::MERGING) {
                return self.layout.merged(&states, group as usize).map(|merged| out.states = merged.into());
            }
            let at = &self.layout.steps[level as usize];
            let mut keep = vec![u64::MAX; self.layout.used.len()];
            for end in at.ends().iter().filter(|end| end.leaves) {
                self.layout.vertex_cells.iter().for_each(|cells| State(&mut keep).set(cells[end.slot], 0));
            }
            out.moves.clear();
            self.transitions.expand(at, &keep, self.layout.wants_part_labels(), &states, out);
            Ok(())
        })
    }

    fn accept(&self, states: RSlice<'_, u64>) -> Reply<RVec<bool>> {
        guard(|| {
            let mut states = states.as_slice().to_vec();
            let states = states.chunks_exact_mut(self.layout.used.len());
            Ok(states.map(|state| self.transitions.accepts(&State(state))).collect())
        })
    }

    fn part_moves(&self, level: u32, codes: RSlice<'_, u64>) -> Reply<RString> {
        guard(|| {
            let at = (level != BEFORE_FIRST_LEVEL).then(|| &self.layout.steps[level as usize]);
            to_json(&codes.iter().map(|&code| self.transitions.part_move(at, code)).collect::<Vec<_>>())
        })
    }
}
