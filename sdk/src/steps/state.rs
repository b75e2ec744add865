//! A packed state, and the cells that name its fields.

use std::hint::select_unpredictable;
use std::ops::Index;

use super::Slot;

/// One unsigned field of a state. [`Layout`](super::Layout) hands them out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cell {
    pub(super) word: u32,
    pub(super) shift: u32,
    pub(super) mask: u64,
}

/// One [`Cell`] for each slot of the frontier. Index it by [`Slot`].
#[derive(Clone, Debug, Default)]
pub struct Cells(pub(super) Vec<Cell>);

impl Cells {
    /// Every slot with its cell. The cell of a slot that holds no vertex is 0.
    #[inline(always)]
    pub fn iter(&self) -> impl Iterator<Item = (Slot, Cell)> {
        self.0.iter().enumerate().map(|(slot, &cell)| (Slot(slot as u32), cell))
    }
}

impl Index<Slot> for Cells {
    type Output = Cell;

    #[inline(always)]
    fn index(&self, slot: Slot) -> &Cell {
        &self.0[slot.index()]
    }
}

/// What a search remembers of its choices so far. Equal states must have equal futures.
#[derive(Debug)]
pub struct State<'a>(pub(crate) &'a mut [u64]);

impl State<'_> {
    /// The value of a cell.
    #[inline(always)]
    pub fn get(&self, cell: Cell) -> u64 {
        // Fixed indices let a state of two words stay in registers.
        let word = match *self.0 {
            [low, high] => select_unpredictable(cell.word == 0, low, high),
            _ => self.0[cell.word as usize],
        };
        (word >> cell.shift) & cell.mask
    }

    /// Sets a cell.
    ///
    /// # Panics
    /// If the cell has too few bits for `value`.
    #[inline(always)]
    #[track_caller]
    pub fn set(&mut self, cell: Cell, value: u64) {
        assert!(value <= cell.mask, "a value is greater than its cell was laid out for");
        self.put(cell, value);
    }

    /// Sets a cell to as many bits of `value` as it has.
    #[inline(always)]
    pub(super) fn put(&mut self, cell: Cell, value: u64) {
        self.flip(cell, (self.get(cell) ^ value) & cell.mask);
    }

    /// Flips some bits of a cell.
    #[inline(always)]
    pub(super) fn flip(&mut self, cell: Cell, bits: u64) {
        let bits = bits << cell.shift;
        match self.0 {
            [low, high] => {
                let low_bits = select_unpredictable(cell.word == 0, bits, 0);
                (*low, *high) = (*low ^ low_bits, *high ^ bits ^ low_bits);
            }
            _ => self.0[cell.word as usize] ^= bits,
        }
    }

    /// Adds to a cell, unless the sum would pass `most`. Says whether it did.
    #[inline(always)]
    pub fn add(&mut self, cell: Cell, amount: u64, most: u64) -> bool {
        let sum = self.get(cell).checked_add(amount).filter(|&sum| sum <= most);
        sum.inspect(|&sum| self.set(cell, sum)).is_some()
    }
}
