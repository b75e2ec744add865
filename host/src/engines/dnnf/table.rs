//! Distinct states, numbered in the order in which they first came.

use frontis_sdk::abi::joins::Rows;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use crate::sweep::table::hash;

/// Rows of `words` words each.
#[derive(Debug, Default)]
pub(super) struct States {
    pub words: usize,
    pub rows: Vec<u64>,
}

impl States {
    pub fn len(&self) -> usize {
        self.rows.len() / self.words
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[u64] {
        &self.rows[row * self.words..][..self.words]
    }

    /// The states of the constraint whose words start at `offset` in each row.
    pub fn column(&self, offset: usize) -> Rows<'_> {
        Rows { words: self.rows.as_slice().into(), stride: self.words as u32, offset: offset as u32 }
    }
}

pub(super) struct Table {
    pub states: States,
    index: HashTable<u32>,
}

impl Table {
    pub fn new(words: usize) -> Self {
        Self { states: States { words, rows: Vec::new() }, index: HashTable::new() }
    }

    /// The row of a state, which is the next one if the state is new.
    #[inline(always)]
    pub fn row_of(&mut self, state: &[u64]) -> u32 {
        let states = &self.states;
        // Most states are a word or two, for which a call of `memcmp` costs more than the comparison.
        let is_same = |&row: &u32| states.row(row as usize).iter().zip(state).all(|(a, b)| a == b);
        let next = self.index.len() as u32;
        match self.index.entry(hash(state), is_same, |&row| hash(states.row(row as usize))) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(place) => {
                place.insert(next);
                self.states.rows.extend_from_slice(state);
                next
            }
        }
    }
}
