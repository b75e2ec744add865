//! The product of several machines: a state holds each one's words, side by side.

use frontis_sdk::abi::Successors;
use frontis_sdk::client::MachineHandle;
use frontis_sdk::{Choice, Result};

use super::sets::{EMPTY, FamilyId, Store, UNIT};

pub(crate) struct Search<'a> {
    /// At least one. Only the first may label parts.
    pub machines: Vec<MachineHandle>,
    /// A family that the taken items must stay within. Its node is a state's last word.
    pub within: Option<(&'a Store, FamilyId)>,
    pub levels: usize,
}

/// The successors of a batch, with room to work in.
#[derive(Default)]
pub(crate) struct Expansion {
    pub out: Successors,
    own_states: Vec<u64>,
    own: Successors,
    joined: Successors,
}

fn clear(successors: &mut Successors) {
    successors.states.clear();
    successors.arcs.clear();
    successors.moves.clear();
}

/// Adds the `index`th of `from` to `to`, with more words at its end.
#[inline]
fn push_longer(to: &mut Successors, from: &Successors, index: usize, words: usize, more: &[u64]) {
    from.states.as_slice()[index * words..][..words]
        .iter()
        .chain(more)
        .for_each(|&word| to.states.push(word));
    to.arcs.push(from.arcs[index]);
    to.moves.extend(from.moves.get(index).copied());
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
        let Expansion { out, own_states, own, joined } = expansion;
        let words = self.words();
        if words == self.machines[0].words() {
            return self.machines[0].expand(level, states, out);
        }
        for (machine, span) in self.spans() {
            own_states.clear();
            states
                .chunks_exact(words)
                .for_each(|state| own_states.extend(state[span.clone()].iter().copied()));
            if span.start == 0 {
                machine.expand(level, own_states, out)?;
                continue;
            }
            machine.expand(level, own_states, own)?;
            clear(joined);
            let mut first = 0;
            for (index, &arc) in out.arcs.iter().enumerate() {
                while own.arcs.get(first).is_some_and(|other| other >> 2 < arc >> 2) {
                    first += 1;
                }
                let siblings =
                    own.arcs.iter().enumerate().skip(first).take_while(|&(_, other)| other >> 2 == arc >> 2);
                for (other, _) in siblings.filter(|&(_, &other)| other == arc) {
                    push_longer(
                        joined,
                        out,
                        index,
                        span.start,
                        &own.states.as_slice()[other * span.len()..][..span.len()],
                    );
                }
            }
            std::mem::swap(out, joined);
        }
        if let Some((store, _)) = self.within {
            clear(joined);
            for (index, &arc) in out.arcs.iter().enumerate() {
                let family = states[(arc >> 2) as usize * words + words - 1] as FamilyId;
                let next = store.branches(family, level as u32)[usize::from(arc & 3 == Choice::Take as u32)];
                if next != EMPTY {
                    push_longer(joined, out, index, words - 1, &[next.into()]);
                }
            }
            std::mem::swap(out, joined);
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
