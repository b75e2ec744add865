//! The product of several machines: a state holds each one's words, side by side.

use frontis_sdk::abi::Successors;
use frontis_sdk::client::MachineHandle;
use frontis_sdk::{Choice, Result};

use super::sets::{EMPTY, FamilyId, Store, UNIT};
use super::table::{Width, with_width};

pub(crate) struct Search<'a> {
    /// At least one. Only the first may label parts.
    pub machines: Vec<MachineHandle>,
    /// A family that the taken items must stay within. Its node is a state's last word.
    pub within: Option<(&'a Store, FamilyId)>,
    pub levels: usize,
    /// What tells it from the question's other searches, if its layers may go into a checkpoint.
    pub key: Option<u64>,
}

/// The successors of a batch, with room to work in.
#[derive(Default)]
pub(crate) struct Expansion {
    pub out: Successors,
    own_states: Vec<u64>,
    own: Successors,
    first_of: Vec<u32>,
    picks: Vec<[u32; 2]>,
    joined: Successors,
}

/// In place of the number of a successor.
const NONE: u32 = u32::MAX;

/// Leaves in `picks` each pair of a successor so far and one of another machine that have the same arc.
fn match_arcs(
    so_far: &[u32],
    other: &[u32],
    parents: usize,
    first_of: &mut Vec<u32>,
    picks: &mut Vec<[u32; 2]>,
) {
    first_of.clear();
    first_of.resize(4 * parents, NONE);
    let mut has_guesses = false;
    for (index, &arc) in other.iter().enumerate().rev() {
        has_guesses |= std::mem::replace(&mut first_of[arc as usize], index as u32) != NONE;
    }
    let firsts = so_far.iter().zip(0..).map(|(&arc, index)| (arc, index, first_of[arc as usize]));
    if has_guesses {
        picks.clear();
        for (arc, index, first) in firsts.filter(|&(.., first)| first != NONE) {
            let siblings =
                other[first as usize..].iter().take_while(|&own| own >> 2 == arc >> 2).zip(first..);
            picks.extend(siblings.filter(|&(&own, _)| own == arc).map(|(_, own)| [index, own]));
        }
        return;
    }
    picks.resize(so_far.len(), [0; 2]);
    let mut count = 0;
    for (_, index, first) in firsts {
        picks[count] = [index, first];
        count += usize::from(first != NONE);
    }
    picks.truncate(count);
}

/// Keeps the picked successors, which have `words` words, each followed by the words that were picked of `more`.
fn extend(
    out: &mut Successors,
    words: usize,
    picks: &[[u32; 2]],
    more: (&[u64], usize),
    joined: &mut Successors,
) {
    joined.states.resize(picks.len() * (words + more.1), 0);
    joined.arcs.resize(picks.len(), 0);
    joined.moves.resize(if out.moves.is_empty() { 0 } else { picks.len() }, 0);
    let (states, arcs) = (out.states.as_slice(), out.arcs.as_slice());
    with_width!(words = words, [1, 2], {
        with_width!(size = more.1, [1], {
            let (words, size) = (words.get(), size.get());
            let places = joined.states.chunks_exact_mut(words + size).zip(joined.arcs.as_mut_slice());
            for ((state, arc), &[index, other]) in places.zip(picks) {
                state[..words].copy_from_slice(&states[index as usize * words..][..words]);
                state[words..].copy_from_slice(&more.0[other as usize * size..][..size]);
                *arc = arcs[index as usize];
            }
        })
    });
    joined.moves.iter_mut().zip(picks).for_each(|(code, &[index, _])| *code = out.moves[index as usize]);
    std::mem::swap(out, joined);
}

impl Search<'_> {
    pub fn words(&self) -> usize {
        self.machines.iter().map(MachineHandle::words).sum::<usize>() + usize::from(self.within.is_some())
    }

    /// The first state, or no words if there is no solution.
    pub fn start(&self) -> Result<Vec<u64>> {
        let starts: Option<Vec<Vec<u64>>> =
            self.machines.iter().map(MachineHandle::start).collect::<Result<_>>()?;
        let (Some(starts), false) = (starts, self.within.is_some_and(|(_, family)| family == EMPTY)) else {
            return Ok(Vec::new());
        };
        Ok(starts.into_iter().flatten().chain(self.within.map(|(_, family)| family.into())).collect())
    }

    /// Each machine with the place of its words in a state.
    fn spans(&self) -> impl Iterator<Item = (&MachineHandle, std::ops::Range<usize>)> {
        self.machines.iter().scan(0, |start, machine| {
            *start += machine.words();
            Some((machine, *start - machine.words()..*start))
        })
    }

    pub fn expand(&self, level: usize, states: &[u64], expansion: &mut Expansion) -> Result<()> {
        let Expansion { out, own_states, own, first_of, picks, joined } = expansion;
        let words = self.words();
        if words == self.machines[0].words() {
            return self.machines[0].expand(level, states, out);
        }
        for (machine, span) in self.spans() {
            own_states.resize(states.len() / words * span.len(), 0);
            with_width!(size = span.len(), [1, 2], {
                for (own, state) in own_states.chunks_exact_mut(size.get()).zip(states.chunks_exact(words)) {
                    own.copy_from_slice(&state[span.start..][..size.get()]);
                }
            });
            if span.start == 0 {
                machine.expand(level, own_states, out)?;
                continue;
            }
            machine.expand(level, own_states, own)?;
            match_arcs(&out.arcs, &own.arcs, states.len() / words, first_of, picks);
            extend(out, span.start, picks, (&own.states, span.len()), joined);
        }
        if let Some((store, _)) = self.within {
            own_states.clear();
            own_states.extend(out.arcs.iter().map(|&arc| {
                let family = states[(arc >> 2) as usize * words + words - 1] as FamilyId;
                u64::from(store.branches(family, level as u32)[usize::from(arc & 3 == Choice::Take as u32)])
            }));
            picks.resize(own_states.len(), [0; 2]);
            let mut count = 0;
            for (&next, index) in own_states.iter().zip(0..) {
                picks[count] = [index; 2];
                count += usize::from(next != u64::from(EMPTY));
            }
            picks.truncate(count);
            extend(out, words - 1, picks, (own_states, 1), joined);
        }
        Ok(())
    }

    /// For each run of `group` states of one level, a state that allows all that they do.
    pub fn merge(&self, states: &[u64], group: usize) -> Result<Vec<u64>> {
        let words = self.words();
        let mut merged = vec![0; (states.len() / words).div_ceil(group) * words];
        for (machine, span) in self.spans() {
            let own: Vec<u64> =
                states.chunks_exact(words).flat_map(|state| &state[span.clone()]).copied().collect();
            for (state, own) in
                merged.chunks_exact_mut(words).zip(machine.merge(&own, group)?.chunks_exact(span.len()))
            {
                state[span.clone()].copy_from_slice(own);
            }
        }
        Ok(merged)
    }

    /// For each state after the last level, whether it is a solution.
    pub fn accept(&self, states: &[u64]) -> Result<Vec<bool>> {
        let each = || states.chunks_exact(self.words());
        let is_member = |state: &[u64]| self.within.is_none() || state[state.len() - 1] == u64::from(UNIT);
        let mut accepted: Vec<bool> = each().map(is_member).collect();
        for (machine, span) in self.spans() {
            let own: Vec<u64> = each().flat_map(|state| state[span.clone()].iter().copied()).collect();
            accepted.iter_mut().zip(machine.accept(&own)?).for_each(|(all, own)| *all &= own);
        }
        Ok(accepted)
    }
}
