//! A table from pairs of families to a family, which many threads can fill at once.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use super::FamilyId;
use super::shares::{each, share_for};
use crate::sweep::table::{hash, prefetch};

/// How many keys ahead a batch asks for the place of a key.
pub(super) const LOOKAHEAD: usize = 12;
/// No pair that is stored is two empty families.
const VACANT: u64 = 0;
const KEYS_IN_A_PAGE: usize = 1 << 9;

#[inline(always)]
pub(super) fn key_of([left, right]: [FamilyId; 2]) -> u64 {
    u64::from(left) << 32 | u64::from(right)
}

#[inline(always)]
pub(super) fn pair_of(key: u64) -> [FamilyId; 2] {
    [(key >> 32) as FamilyId, key as FamilyId]
}

/// Keys are compared in full. A key stays in its place until room is made again.
#[derive(Default)]
pub(super) struct Memo {
    keys: Box<[AtomicU64]>,
    values: Box<[AtomicU32]>,
    /// Who claims places adds them here.
    pub len: usize,
}

impl Memo {
    fn with_places(places: usize) -> Self {
        Self { keys: bytemuck::zeroed_slice_box(places), values: bytemuck::zeroed_slice_box(places), len: 0 }
    }

    /// By the top bits of the hash, so that keys keep their order as the table grows.
    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        ((u128::from(hash(&[key]).rotate_left(32)) * self.keys.len() as u128) >> 64) as usize
    }

    #[inline(always)]
    fn after(&self, place: usize) -> usize {
        if place + 1 == self.keys.len() { 0 } else { place + 1 }
    }

    /// The bytes that making room for so many more keys would take.
    pub fn growth(&self, more: usize) -> usize {
        self.places_for(more).map_or(0, |places| places * 12)
    }

    fn places_for(&self, more: usize) -> Option<usize> {
        let most = self.len + more;
        (most * 4 > self.keys.len() * 3).then(|| (2 * most).max(2 * self.keys.len()).max(4))
    }

    #[inline]
    pub fn make_room(&mut self, more: usize) {
        if let Some(places) = self.places_for(more) {
            self.grow_to(places);
        }
    }

    #[inline(never)]
    fn grow_to(&mut self, places: usize) {
        let old = std::mem::replace(self, Self::with_places(places));
        // A fresh page that is read before it is written costs two faults.
        each(self.keys.chunks(share_for(places).max(KEYS_IN_A_PAGE << 6)), |keys| {
            keys.iter().step_by(KEYS_IN_A_PAGE).for_each(|key| key.store(VACANT, Relaxed));
        });
        let share = share_for(old.keys.len()).max(KEYS_IN_A_PAGE << 4);
        let is_shared = share < old.keys.len();
        each(old.keys.chunks(share).zip(old.values.chunks(share)), |(keys, values)| {
            let mut held = [0; 64];
            for (keys, values) in keys.chunks(held.len()).zip(values.chunks(held.len())) {
                // Which places are vacant is as good as random, so they are sorted out without a branch.
                let mut count = 0;
                for (index, key) in keys.iter().enumerate() {
                    held[count % 64] = index;
                    count += usize::from(key.load(Relaxed) != VACANT);
                }
                for &index in &held[..count] {
                    let key = keys[index].load(Relaxed);
                    self.set(self.claim(key, is_shared).0, values[index].load(Relaxed));
                }
            }
        });
        self.len = old.len;
    }

    /// The place of a key, or the vacant one where it belongs.
    #[inline(always)]
    fn find(&self, key: u64) -> (usize, bool) {
        let mut place = self.home(key);
        loop {
            // One branch serves both ways to stop, as which of them it is cannot be foreseen.
            let held = self.keys[place].load(Relaxed);
            if held.min(held ^ key) == VACANT {
                return (place, held == key);
            }
            place = self.after(place);
        }
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<FamilyId> {
        let (place, is_held) = if self.len == 0 { return None } else { self.find(key) };
        is_held.then(|| self.value(place as u32))
    }

    /// There must be room.
    #[inline]
    pub fn insert(&mut self, key: u64, value: FamilyId) {
        let (place, is_held) = self.find(key);
        (*self.keys[place].get_mut(), *self.values[place].get_mut()) = (key, value);
        self.len += usize::from(!is_held);
    }

    #[inline(always)]
    pub fn expect(&self, key: u64) {
        prefetch(self.keys.as_ptr().wrapping_add(self.home(key)));
    }

    /// The place of a key, and whether this call put it there, and so owes its value. There must be room.
    /// `is_shared` says that other threads may be claiming too.
    #[inline(always)]
    pub fn claim(&self, key: u64, is_shared: bool) -> (u32, bool) {
        loop {
            let (place, is_held) = self.find(key);
            if !is_shared {
                self.keys[place].store(key, Relaxed);
            } else if !is_held && self.keys[place].compare_exchange(VACANT, key, Relaxed, Relaxed).is_err() {
                continue;
            }
            return (place as u32, !is_held);
        }
    }

    #[inline(always)]
    pub fn value(&self, place: u32) -> FamilyId {
        self.values[place as usize].load(Relaxed)
    }

    #[inline(always)]
    pub fn set(&self, place: u32, value: FamilyId) {
        self.values[place as usize].store(value, Relaxed);
    }
}
