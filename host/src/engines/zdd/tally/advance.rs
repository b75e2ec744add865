//! The move of a level's tallies to the next, in pieces that run in parallel.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::gather::{Gathering, Scratch, pieces_of};
use super::packing::Packing;
use super::placing::{Lists, Placing, append};
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::tallies::{GRAIN, Goal, Origins, Piece, Tallies};
use crate::model::{Memory, Run};

/// About how many arriving tallies make one piece of work in the smallest levels.
const LEAST_GRAIN: usize = 1 << 10;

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
        let total =
            if goal == Goal::Count { self.top_limbs() * stage.arcs[side].most_arcs() as u128 } else { 0 };
        let limbs = self.limbs + usize::from(total >> 64 > 0);
        let (mut packing, grain) =
            (Packing::new(ranges, side, level), (self.len() / 16).clamp(LEAST_GRAIN, GRAIN));
        if goal == Goal::Count && limbs == 1 && !spare.keeps_counts_apart {
            packing.hold_counts(self.len(), total);
        }

        spare.scratches.resize_with(rayon::current_num_threads(), Scratch::default);
        if self.suit_overwriting(&packing) {
            if self.starts.is_empty() {
                // The moves so far have left buffers far larger than these need.
                spare.lists = Lists::default();
                spare.scratches.fill_with(Scratch::default);
                Memory::release_freed();
            }
            return self.overwrite(ranges, [side, level], packing, &mut spare.scratches, run).map(|()| None);
        }

        let arcs = &stage.arcs[1 - side];
        let pieces = pieces_of((0..arcs.nodes()).map(|node| self.arriving(arcs.at(node))), grain);
        let gathering = Gathering { ranges, side, level, goal, source: self, packing: &packing, limbs };
        let sizes = [packing.words(), if goal == Goal::Count && packing.count.is_none() { limbs } else { 0 }];
        let arriving: usize = pieces.iter().map(|piece| piece.1).sum();
        let likely = arriving.min((self.len() + self.len() / 8).max(arriving / 3));
        for (list, size) in spare.lists.iter_mut().zip(sizes) {
            if size == 0 || list.len() < likely * size {
                // Pages that are never written take no memory, and a list that lasts is written only once.
                let ample = arriving.max(3 * likely) * size;
                *list = Vec::new();
                *list =
                    vec![
                        0;
                        if ample < GRAIN || run.reserve(8 * ample).is_ok() { ample } else { likely * size }
                    ];
            }
        }
        let placing = Placing::new(&mut spare.lists);
        gathering.each(&pieces, &mut spare.scratches, run, |number, scratch| {
            let piece = gathering.piece(pieces[number].0.clone(), placing.empty_piece(), scratch, run)?;
            placing.hand_in(number, piece);
            Ok(())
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
        (self.packing, self.limbs, self.starts) = (packing, limbs, Vec::new());
        let origins = self.number_anew(pieces)?;
        run.check().map(|()| (goal != Goal::Count).then_some(origins))
    }

    /// A bound on the sum of all counts, in units of their top limb.
    fn top_limbs(&self) -> u128 {
        let ((counts, shift), limbs) = (self.small_counts(), self.limbs);
        let of_node = |node: usize| -> u128 {
            let own = self.of_node(node);
            let counts = counts[own.start * limbs..own.end * limbs].chunks_exact(limbs);
            counts.map(|count| u128::from(count[limbs - 1] >> shift)).sum()
        };
        let least = (GRAIN * self.nodes() / self.len().max(1)).max(1);
        (0..self.nodes()).into_par_iter().with_min_len(least).map(of_node).sum::<u128>() + self.len() as u128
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
