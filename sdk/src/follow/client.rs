//! The caller's side of following parts.
#![allow(missing_docs, reason = "hidden: not for plugin authors")]

use super::machine::{Script, WORDS};
use crate::abi::Successors;
use crate::client::{ConstraintHandle, MachineHandle};
use crate::number::GREATEST_TOTAL;
use crate::{PartMove, Result};

/// A state's number in the next level, and the cost on the way; `None` if the move is rejected.
pub type Followed = Option<(u32, i128)>;

/// The first level has one state, number 0. Levels must be visited in order, each at least once.
pub struct FollowerHandle {
    constraint: ConstraintHandle,
    machine: MachineHandle,
}

impl ConstraintHandle {
    /// `moves` holds for each level those that occur there. The last level must close every part.
    pub fn follower(&self, moves: Vec<Vec<PartMove>>) -> Result<FollowerHandle> {
        let machine = self.machine(&[], &Script { follow: Some(moves) }, false)?;
        self.demand(machine.words() == WORDS, "gave an impossible state size")?;
        Ok(FollowerHandle { constraint: self.clone(), machine })
    }
}

impl FollowerHandle {
    /// What becomes of each pair of a state and a move of this level.
    pub fn advance(&self, level: usize, pairs: &[[u32; 2]]) -> Result<Vec<Followed>> {
        let rows: Vec<u64> = pairs.iter().flat_map(|&[state, one]| [state.into(), one.into(), 0]).collect();
        let (mut out, mut followed) = (Successors::default(), vec![None; pairs.len()]);
        self.machine.expand(level, &rows, &mut out)?;
        for (row, arc) in out.states.chunks_exact(WORDS).zip(&out.arcs) {
            let cost = i128::from(row[1]) | i128::from(row[2]) << 64;
            let sound = row[0] < u32::MAX.into() && cost.unsigned_abs() <= 2 * GREATEST_TOTAL as u128;
            self.constraint.demand(sound, "gave an impossible state or cost")?;
            followed[(arc >> 2) as usize] = Some((row[0] as u32, cost));
        }
        Ok(followed)
    }
}
