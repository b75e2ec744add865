//! The loops over batches of states. They are compiled into the plugin, so that the rule inlines.

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RSlice, RVec};

use super::{JoinLayout, JoinRule, Joiner, Node};
use crate::abi::joins::{Joined, JoinerAbi, JoinerBox, Rows};
use crate::abi::{Reply, guard};
use crate::{EdgeId, State, Verdict};

struct Batched<R> {
    layout: JoinLayout,
    rule: R,
}

pub(super) fn joiner(layout: JoinLayout, rule: impl JoinRule) -> Joiner {
    Joiner(JoinerBox::from_value(Batched { layout, rule }, TD_Opaque))
}

#[inline(always)]
fn load(state: &mut [u64], rows: &Rows, row: usize) {
    let first = row * rows.stride as usize + rows.offset as usize;
    state.copy_from_slice(&rows.words.as_slice()[first..][..state.len()]);
}

/// Calls a method with a blank state first: an array where the size is small, which stays in registers.
macro_rules! with_blank {
    ($own:ident.$method:ident($($argument:expr),*)) => {
        match $own.layout.words() {
            1 => $own.$method([0; 1], $($argument),*),
            2 => $own.$method([0; 2], $($argument),*),
            words => $own.$method(vec![0; words], $($argument),*),
        }
    };
}

impl<R: JoinRule> Batched<R> {
    fn leaving(&self, at: &Node) -> Vec<u64> {
        self.layout.bits_of(at.met().iter().filter(|member| member.leaves()))
    }

    #[inline(always)]
    fn map_states<T>(&self, mut blank: impl AsMut<[u64]>, rows: Rows, of: impl Fn(&State) -> T) -> RVec<T> {
        let state = blank.as_mut();
        let each = (0..rows.words.len() / rows.stride as usize).map(|row| {
            load(state, &rows, row);
            of(&State(state))
        });
        each.collect::<Vec<_>>().into()
    }

    #[inline(never)]
    fn join_pairs(
        &self,
        blank: impl AsMut<[u64]> + Clone,
        at: &Node,
        rows: [Rows; 2],
        pairs: &[[u32; 2]],
        out: &mut Joined,
    ) {
        let (mut left, mut right, mut both) = (blank.clone(), blank.clone(), blank);
        let (left, right, both) = (left.as_mut(), right.as_mut(), both.as_mut());
        let words = both.len();
        let (passing, leaving) = (self.layout.bits_of(&at.members()[at.met().len()..]), self.leaving(at));
        let (passing, leaving) = (&passing[..words], &leaving[..words]);
        out.states.resize(pairs.len() * words, 0);
        out.origins.resize(pairs.len(), 0);
        let (states, origins) = (out.states.as_mut_slice(), out.origins.as_mut_slice());
        let mut count = 0;
        for (origin, pair) in pairs.iter().enumerate() {
            load(left, &rows[0], pair[0] as usize);
            load(right, &rows[1], pair[1] as usize);
            (0..words).for_each(|word| both[word] = (left[word] | right[word]) & passing[word]);
            let state = &mut State(both);
            if self.rule.join(at, &State(left), &State(right), state) == Verdict::Continue
                && self.rule.settle(at, state) == Verdict::Continue
            {
                (0..words).for_each(|word| states[count * words + word] = both[word] & !leaving[word]);
                origins[count] = origin as u32;
                count += 1;
            }
        }
        out.states.truncate(count * words);
        out.origins.truncate(count);
    }
}

impl<R: JoinRule> JoinerAbi for Batched<R> {
    fn words(&self) -> u32 {
        self.layout.words() as u32
    }

    fn leaf(&self, edge: u32, out: &mut Joined) -> Reply<()> {
        guard(|| {
            let at = &self.layout.nodes[edge as usize];
            let leaving = self.leaving(at);
            out.states.clear();
            out.origins.clear();
            for take in [false, true] {
                let mut words = vec![0; self.layout.words()];
                let state = &mut State(&mut words);
                let lives = match at.met() {
                    [] => !take,
                    _ => {
                        self.rule.leaf(at, EdgeId(edge), state, take) == Verdict::Continue
                            && self.rule.settle(at, state) == Verdict::Continue
                    }
                };
                if lives {
                    out.states.extend(words.iter().zip(&leaving).map(|(word, leaving)| word & !leaving));
                    out.origins.push(take.into());
                }
            }
            Ok(())
        })
    }

    fn signatures(&self, node: u32, states: Rows<'_>) -> Reply<RVec<[u64; 2]>> {
        guard(|| {
            let at = &self.layout.nodes[node as usize];
            let masks = |state: &State| {
                let signature = self.rule.signature(at, state);
                [signature.has, signature.forbids]
            };
            Ok(with_blank!(self.map_states(states, masks)))
        })
    }

    fn join(
        &self,
        node: u32,
        left: Rows<'_>,
        right: Rows<'_>,
        pairs: RSlice<'_, [u32; 2]>,
        out: &mut Joined,
    ) -> Reply<()> {
        guard(|| {
            with_blank!(self.join_pairs(&self.layout.nodes[node as usize], [left, right], &pairs, out));
            Ok(())
        })
    }

    fn accept(&self, states: Rows<'_>) -> Reply<RVec<bool>> {
        guard(|| Ok(self.map_states(vec![0; self.layout.words()], states, |state| self.rule.accepts(state))))
    }
}
