//! A [`FollowsParts`] as a machine. Its states stay here, and cross the ABI as their numbers in a level.
//!
//! A row has three words. Going in, they are a state's number, a move's place in the level's script, and
//! 0. Coming back, they are a number in the next level, and the low and the high half of the cost.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use abi_stable::sabi_trait::TD_Opaque;
use abi_stable::std_types::{RSlice, RString, RVec};
use serde::{Deserialize, Serialize};

use super::{FollowsParts, PartState};
use crate::abi::{MachineAbi, MachineBox, Reply, Successors, guard};
use crate::{Error, Machine, PartMove, Verdict};

pub(super) const WORDS: usize = 3;

/// The request for such a machine, in place of that for steps.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Script {
    /// For each level, the moves that occur there. Those of the last level leave no part open.
    pub follow: Option<Vec<Vec<PartMove>>>,
}

type Key<F> = (Vec<<F as FollowsParts>::Part>, <F as FollowsParts>::Whole);

struct Follower<F: FollowsParts> {
    rule: Arc<F>,
    moves: Vec<Vec<PartMove>>,
    tables: Mutex<Tables<F>>,
}

/// The host goes through the levels in order, so two are enough.
struct Tables<F: FollowsParts> {
    level: u32,
    current: Vec<Key<F>>,
    next: HashMap<Key<F>, u64>,
}

pub(crate) fn machine<F: FollowsParts>(rule: Arc<F>, moves: Vec<Vec<PartMove>>) -> Machine {
    let tables = Mutex::new(Tables { level: 0, current: vec![Default::default()], next: HashMap::new() });
    Machine(MachineBox::from_value(Follower { rule, moves, tables }, TD_Opaque))
}

impl<F: FollowsParts> Follower<F> {
    fn after(&self, (parts, whole): &Key<F>, one: &PartMove, is_last: bool) -> Option<PartState<F>> {
        let lives = |verdict| (verdict == Verdict::Continue).then_some(());
        let mut state = PartState { parts: parts.clone(), whole: whole.clone(), cost: 0 };
        state.parts.resize(one.becomes.len(), F::Part::default());
        for &(vertex, part) in &one.joins {
            lives(self.rule.join(&mut state, vertex, part as usize))?;
        }
        for part in (0..one.becomes.len()).rev().filter(|&part| one.becomes[part].is_none()) {
            let complete = state.parts.remove(part);
            lives(self.rule.close(&mut state, complete))?;
        }
        let numbers = || one.becomes.iter().flatten();
        assert!(state.parts.len() == numbers().count(), "the number of open parts was changed");
        if !numbers().is_sorted() {
            let mut numbered: Vec<_> = numbers().zip(state.parts).collect();
            numbered.sort_unstable_by_key(|&(&number, _)| number);
            state.parts = numbered.into_iter().map(|(_, part)| part).collect();
        }
        if is_last {
            lives(self.rule.finish(&mut state))?;
            state.whole = F::Whole::default();
        }
        Some(state)
    }
}

impl<F: FollowsParts> MachineAbi for Follower<F> {
    fn words(&self) -> u32 {
        WORDS as u32
    }

    fn start(&self) -> Reply<RVec<u64>> {
        guard(|| Ok(vec![0; WORDS].into()))
    }

    fn expand(&self, level: u32, rows: RSlice<'_, u64>, out: &mut Successors) -> Reply<()> {
        guard(|| {
            let tables = &mut *self.tables.lock().unwrap_or_else(PoisonError::into_inner);
            if std::mem::replace(&mut tables.level, level) != level {
                let mut numbered: Vec<_> = tables.next.drain().collect();
                numbered.sort_unstable_by_key(|&(_, number)| number);
                tables.current = numbered.into_iter().map(|(key, _)| key).collect();
            }
            let (moves, is_last) = (&self.moves[level as usize], level as usize + 1 == self.moves.len());
            *out = Successors::default();
            for (row, place) in rows.chunks_exact(WORDS).zip(0_u32..) {
                let before = &tables.current[row[0] as usize];
                let Some(state) = self.after(before, &moves[row[1] as usize], is_last) else { continue };
                let fresh = tables.next.len() as u64;
                let number = *tables.next.entry((state.parts, state.whole)).or_insert(fresh);
                out.states.extend([number, state.cost as u64, (state.cost >> 64) as u64]);
                out.arcs.push(place << 2);
            }
            Ok(())
        })
    }

    fn accept(&self, rows: RSlice<'_, u64>) -> Reply<RVec<bool>> {
        guard(|| Ok(vec![true; rows.len() / WORDS].into()))
    }

    fn part_moves(&self, _: u32, _: RSlice<'_, u64>) -> Reply<RString> {
        guard(|| Err(Error::plugin("was asked for part moves where it only follows them")))
    }
}
