//! The unused stretches of a list that is filled and emptied in no order.

use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub(super) struct Gaps {
    /// Each gap's length by its start, and the same the other way round. None touches another, or `end`.
    by_start: BTreeMap<usize, usize>,
    by_length: BTreeSet<(usize, usize)>,
    /// All from here on is unused.
    pub end: usize,
}

impl Gaps {
    /// Those between stretches, each a start and an end.
    pub fn between(used: impl Iterator<Item = [usize; 2]>) -> Self {
        let mut used: Vec<_> = used.filter(|[start, end]| start < end).collect();
        used.sort_unstable();
        let mut gaps = Self::default();
        for [start, end] in used {
            gaps.add(gaps.end, start - gaps.end);
            gaps.end = end;
        }
        gaps
    }

    fn add(&mut self, start: usize, length: usize) {
        if length > 0 {
            self.by_start.insert(start, length);
            self.by_length.insert((length, start));
        }
    }

    fn remove(&mut self, start: usize) -> usize {
        let length = self.by_start.remove(&start).unwrap_or(0);
        self.by_length.remove(&(length, start));
        length
    }

    pub fn longest(&self) -> usize {
        self.by_length.last().map_or(0, |gap| gap.0)
    }

    /// The start of a stretch of this length, in the smallest gap that holds it.
    pub fn take(&mut self, length: usize) -> usize {
        let Some(&(room, start)) = self.by_length.range((length, 0)..).next() else {
            self.end += length;
            return self.end - length;
        };
        self.remove(start);
        self.add(start + length, room - length);
        start
    }

    pub fn give_back(&mut self, mut start: usize, mut end: usize) {
        if start == end {
            return;
        }
        end += self.remove(end);
        if let Some((&before, _)) =
            self.by_start.range(..start).next_back().filter(|own| own.0 + own.1 == start)
        {
            self.remove(before);
            start = before;
        }
        if end == self.end { self.end = start } else { self.add(start, end - start) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_never_overlap_and_all_room_comes_back() {
        let (mut random, mut used) = (fastrand::Rng::with_seed(1), vec![[7, 9], [2, 5], [4, 4]]);
        let mut gaps = Gaps::between(used.iter().copied());
        for turn in 0..3000 {
            if turn < 1000 && random.u8(..3) > 0 {
                let length = random.usize(1..20);
                let start = gaps.take(length);
                assert!(
                    used.iter().all(|own| own[0] == own[1] || own[1] <= start || start + length <= own[0])
                );
                used.push([start, start + length]);
            } else if !used.is_empty() {
                let [start, end] = used.swap_remove(random.usize(..used.len()));
                gaps.give_back(start, end);
            }
        }
        assert_eq!((gaps.end, gaps.by_start.len(), gaps.by_length.len()), (0, 0, 0));
    }
}
