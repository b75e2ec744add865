//! The move of a level's tallies to the next, in pieces that run in parallel.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::gather::{Gathering, Scratch};
use super::packing::Packing;
use super::placing::{Lists, Placing, append};
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::tallies::{GRAIN, Goal, Origins, Piece, Tallies};
use crate::model::Run;

/// About how many arriving tallies make one piece of work in the smallest levels.
const LEAST_GRAIN: usize = 1 << 10;
/// About how many tallies arrive in one unit of a run's work.
const TALLIES_PER_UNIT: usize = 30;

/// Memory that one move leaves to the next, of either side.
#[derive(Default)]
pub(super) struct Spare {
    lists: Lists,
    scratches: Vec<Scratch>,
    keeps_counts_apart: bool,
}

impl Spare {
    /// For a caller that changes the counts.
    pub fn with_counts_apart() -> Self {
        Self { keeps_counts_apart: true, ..Self::default() }
    }
}

impl Tallies {
    /// Becomes the tallies of the next level inwards. Unless counting, it returns how they arose.
    pub fn advance(
        &mut self,
        ranges: &Ranges,
        side: usize,
        level: usize,
        goal: Goal,
        spare: &mut Spare,
        run: &Run,
    ) -> Result<Option<Origins>> {
        let stage = &ranges.skeleton.stages[Skeleton::stage_index(level, side)];
        let (counts, shift) = self.small_counts();
        let top_limbs = |counts: &[u64]| -> u128 {
            counts.chunks_exact(self.limbs).map(|count| u128::from(count[self.limbs - 1] >> shift) + 1).sum()
        };
        let counts = counts.get(..self.len() * self.limbs).unwrap_or_default();
        let total = counts.par_chunks(GRAIN * self.limbs).map(top_limbs).sum::<u128>()
            * stage.arcs[side].most_arcs() as u128;
        let limbs = self.limbs + usize::from(total >> 64 > 0);
        let (mut packing, grain) =
            (Packing::new(ranges, side, level), (self.len() / 16).clamp(LEAST_GRAIN, GRAIN));
        if goal == Goal::Count && limbs == 1 && !spare.keeps_counts_apart {
            packing.hold_counts(self.len(), total);
        }

        let arcs = &stage.arcs[1 - side];
        let (mut pieces, mut first, mut arriving) = (Vec::new(), 0, 0);
        for node in 0..arcs.nodes() {
            arriving +=
                arcs.at(node).iter().map(|&[from, _]| 2 + self.of_node(from as usize).len()).sum::<usize>();
            if arriving >= grain || node + 1 == arcs.nodes() {
                pieces.push((first..node + 1, arriving));
                (first, arriving) = (node + 1, 0);
            }
        }
        let gathering = Gathering { ranges, side, level, goal, source: self, packing: &packing, limbs };
        let sizes = [packing.words(), if goal == Goal::Count && packing.count.is_none() { limbs } else { 0 }];
        for (list, size) in spare.lists.iter_mut().zip(sizes) {
            if size == 0 || list.len() < (self.len() + self.len() / 4) * size {
                // Pages that are never written take no memory.
                *list = Vec::new();
                *list = vec![0; 2 * self.len() * size];
            }
        }
        let (placing, next) = (Placing::new(&mut spare.lists), AtomicUsize::new(0));
        spare.scratches.resize_with(rayon::current_num_threads(), Scratch::default);
        spare.scratches.par_iter_mut().take(pieces.len()).try_for_each(|scratch| {
            loop {
                let number = next.fetch_add(1, Relaxed);
                let Some((nodes, arriving)) = pieces.get(number) else { return Ok(()) };
                run.spend(1 + arriving / TALLIES_PER_UNIT)?;
                placing.hand_in(number, gathering.piece(nodes.clone(), placing.empty_piece(), scratch, run)?);
            }
        })?;
        let (mut pieces, unused) = placing.finish();
        let [keys, counts] = &mut spare.lists;
        std::mem::swap(&mut self.keys, keys);
        std::mem::swap(&mut self.counts, counts);
        let starts = [self.keys.len() - unused[0], self.counts.len() - unused[1]];
        if pieces.iter().any(|piece| !piece.keys.is_empty()) {
            // These would be too short for the next level, and the longer ones need their room.
            spare.lists = Default::default();
        }
        append(&mut self.keys, starts[0], &mut pieces, |piece| &mut piece.keys);
        append(&mut self.counts, starts[1], &mut pieces, |piece| &mut piece.counts);
        (self.packing, self.limbs) = (packing, limbs);
        let origins = self.number_anew(pieces)?;
        run.check().map(|()| (goal != Goal::Count).then_some(origins))
    }

    fn number_anew(&mut self, mut pieces: Vec<Piece>) -> Result<Origins> {
        let total = |part: fn(&Piece) -> usize| pieces.iter().map(part).sum::<usize>();
        if total(|piece| piece.len().max(piece.origins.len())) >= u32::MAX as usize {
            return Err(Error::limit("a level has more than 2^32 tallies"));
        }
        let firsts: Vec<u32> = pieces
            .iter()
            .scan(0, |next, piece| Some(std::mem::replace(next, *next + piece.len() as u32)))
            .collect();
        pieces.par_iter_mut().zip(firsts).for_each(|(piece, first)| {
            piece.ends.iter_mut().for_each(|end| *end += first);
            piece.origins.iter_mut().for_each(|[tally, ..]| *tally += first);
        });
        self.ends = pieces.iter().flat_map(|piece| &piece.ends).copied().collect();
        let mut origins = Origins::new();
        append(&mut self.costs, 0, &mut pieces, |piece| &mut piece.costs);
        append(&mut origins, 0, &mut pieces, |piece| &mut piece.origins);
        Ok(origins)
    }
}
