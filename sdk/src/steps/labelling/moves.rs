//! The codes of the labelling machine's part moves.
//!
//! A move is a list of small numbers. The first two are 1 + the part that each of the step's first two
//! ends joins, or 0. The others are, for each part, 1 + its number afterwards, or 0 if it is complete.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{PartMove, Step};

/// A code of up to this many parts holds each number plus 1 in four bits, so that 0 ends the list.
const CODED_PARTS: usize = 13;
/// Marks a code that is an index into the table of longer moves.
const TABLED: u64 = 1 << 63;

#[derive(Default)]
pub(super) struct Codes(Mutex<Table>);

#[derive(Default)]
struct Table {
    moves: Vec<Vec<u8>>,
    index: HashMap<Vec<u8>, u64>,
}

impl Codes {
    fn table(&self) -> MutexGuard<'_, Table> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline(always)]
    pub fn encode(&self, numbers: &[u8]) -> u64 {
        match numbers.len() <= 2 + CODED_PARTS {
            true => numbers.iter().rev().fold(0, |code, &number| code << 4 | u64::from(number + 1)),
            false => self.tabled(numbers.to_vec()),
        }
    }

    #[cold]
    fn tabled(&self, numbers: Vec<u8>) -> u64 {
        let Table { moves, index } = &mut *self.table();
        *index.entry(numbers).or_insert_with_key(|numbers| {
            moves.push(numbers.clone());
            TABLED | (moves.len() as u64 - 1)
        })
    }

    pub fn decode(&self, at: &Step, code: u64) -> PartMove {
        let numbers: Vec<u8> = match code & TABLED {
            0 => (0..16).map_while(|place| ((code >> (4 * place) & 15) as u8).checked_sub(1)).collect(),
            _ => self.table().moves[(code & !TABLED) as usize].clone(),
        };
        let numbers: Vec<Option<u32>> =
            numbers.into_iter().map(|number| u32::from(number).checked_sub(1)).collect();
        let joins = at.ends().iter().zip(&numbers[..2]).filter_map(|(end, &part)| Some((end.vertex, part?)));
        PartMove { joins: joins.collect(), becomes: numbers[2..].to_vec() }
    }
}
