//! A partition of the frontier's slots. A slot holds 1 + the lowest slot of its group, its *leader*,
//! or 0 if it is in no group. So equal partitions are equal bits, with no renumbering.

use crate::{Cell, Layout, State};

pub(super) trait Lanes: Copy + Send + Sync + 'static {
    type Cells: Send + Sync + 'static;
    const MOST_SLOTS: usize;

    fn lay_out(layout: &mut Layout) -> Self::Cells;
    fn load(cells: &Self::Cells, state: &State) -> Self;
    fn store(&self, cells: &Self::Cells, state: &mut State);
    fn get(&self, slot: usize) -> u8;
    fn set(&mut self, slot: usize, group: u8);
    /// Gives every slot of one group to another.
    fn rename(&mut self, group: u8, to: u8);
    /// 1 + the lowest slot of a group; 0 if it has none.
    fn lowest(&self, group: u8) -> u8;
    /// The groups, ascending.
    fn groups(&self) -> impl Iterator<Item = u8>;
    /// 1 + the number of groups below this one.
    fn rank(&self, group: u8) -> u8;
}

/// Four bits for each slot, so that one operation on a word handles all slots.
#[derive(Clone, Copy)]
pub(super) struct Nibbles(u64);

const ONES: u64 = u64::MAX / 15;
/// Each slot's own number, plus 1. The last nibble is no slot, and must match nothing.
const OWN: u64 = 0xFFED_CBA9_8765_4321;

impl Nibbles {
    /// 1 in each nibble that equals the pattern's.
    #[inline(always)]
    fn matching(self, pattern: u64) -> u64 {
        let differences = self.0 ^ pattern;
        !(((differences & (7 * ONES)) + 7 * ONES) | differences) >> 3 & ONES
    }
}

impl Lanes for Nibbles {
    type Cells = Cell;
    const MOST_SLOTS: usize = 15;

    fn lay_out(layout: &mut Layout) -> Cell {
        layout.counter((1 << (4 * layout.slots())) - 1)
    }

    #[inline(always)]
    fn load(cell: &Cell, state: &State) -> Self {
        Self(state.get(*cell))
    }

    #[inline(always)]
    fn store(&self, cell: &Cell, state: &mut State) {
        state.put(*cell, self.0);
    }

    #[inline(always)]
    fn get(&self, slot: usize) -> u8 {
        (self.0 >> (4 * slot) & 15) as u8
    }

    #[inline(always)]
    fn set(&mut self, slot: usize, group: u8) {
        self.0 ^= u64::from(self.get(slot) ^ group) << (4 * slot);
    }

    #[inline(always)]
    fn rename(&mut self, group: u8, to: u8) {
        self.0 ^= self.matching(u64::from(group) * ONES) * u64::from(group ^ to);
    }

    #[inline(always)]
    fn lowest(&self, group: u8) -> u8 {
        match self.matching(u64::from(group) * ONES) {
            0 => 0,
            members => members.trailing_zeros() as u8 / 4 + 1,
        }
    }

    #[inline(always)]
    fn groups(&self) -> impl Iterator<Item = u8> {
        let mut leaders = self.matching(OWN);
        std::iter::from_fn(move || {
            let group = (leaders != 0).then(|| leaders.trailing_zeros() as u8 / 4 + 1);
            leaders &= leaders.wrapping_sub(1);
            group
        })
    }

    #[inline(always)]
    fn rank(&self, group: u8) -> u8 {
        // The product holds in each nibble the sum of those up to it.
        Self(self.matching(OWN).wrapping_mul(ONES)).get(usize::from(group) - 1)
    }
}

/// Each group needs a bit of one word, and so does 0.
const MOST_BYTES: usize = 63;

/// A byte for each slot, for wide frontiers.
#[derive(Clone, Copy)]
pub(super) struct Bytes([u8; MOST_BYTES]);

impl Lanes for Bytes {
    type Cells = Vec<Cell>;
    const MOST_SLOTS: usize = MOST_BYTES;

    fn lay_out(layout: &mut Layout) -> Vec<Cell> {
        (0..layout.slots()).map(|_| layout.counter(layout.slots() as u64)).collect()
    }

    fn load(cells: &Vec<Cell>, state: &State) -> Self {
        Self(std::array::from_fn(|slot| cells.get(slot).map_or(0, |&cell| state.get(cell) as u8)))
    }

    fn store(&self, cells: &Vec<Cell>, state: &mut State) {
        cells.iter().zip(self.0).for_each(|(&cell, group)| state.put(cell, group.into()));
    }

    fn get(&self, slot: usize) -> u8 {
        self.0[slot]
    }

    fn set(&mut self, slot: usize, group: u8) {
        self.0[slot] = group;
    }

    fn rename(&mut self, group: u8, to: u8) {
        self.0.iter_mut().for_each(|own| *own = if *own == group { to } else { *own });
    }

    fn lowest(&self, group: u8) -> u8 {
        self.0.iter().position(|&own| own == group).map_or(0, |slot| slot as u8 + 1)
    }

    fn groups(&self) -> impl Iterator<Item = u8> {
        self.0.into_iter().zip(1..).filter(|(group, own)| group == own).map(|(group, _)| group)
    }

    fn rank(&self, group: u8) -> u8 {
        self.groups().take_while(|&other| other <= group).count() as u8
    }
}
