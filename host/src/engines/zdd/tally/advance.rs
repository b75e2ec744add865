//! The move of a level's tallies to the next, in pieces that run in parallel.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::gather::{Gathering, Scratch};
use super::packing::Packing;
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::tallies::{GRAIN, Goal, Origins, Piece, Tallies};
use crate::model::Run;
use crate::sweep::table::shares_of;

/// About how many arriving tallies make one piece of work in the smallest levels.
const LEAST_GRAIN: usize = 1 << 10;
/// About how many tallies arrive in one unit of a run's work.
const TALLIES_PER_UNIT: usize = 30;

impl Tallies {
    /// Becomes the tallies of the next level inwards. Unless counting, it returns how they arose.
    pub fn advance(
        &mut self,
        ranges: &Ranges,
        side: usize,
        level: usize,
        goal: Goal,
        run: &Run,
    ) -> Result<Option<Origins>> {
        let stage = &ranges.skeleton.stages[Skeleton::stage_index(level, side)];
        let top_limbs: u128 =
            self.counts.chunks_exact(self.limbs).map(|count| u128::from(count[self.limbs - 1]) + 1).sum();
        let limbs = self.limbs + usize::from((top_limbs * stage.arcs[side].most_arcs() as u128) >> 64 > 0);
        let (packing, grain) =
            (Packing::new(ranges, side, level), (self.len() / 16).clamp(LEAST_GRAIN, GRAIN));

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
        let pieces = pieces.into_par_iter().map_init(Scratch::default, |scratch, (nodes, arriving)| {
            run.spend(1 + arriving / TALLIES_PER_UNIT)?;
            gathering.piece(nodes, scratch, run)
        });
        let pieces: Vec<Piece> = pieces.collect::<Result<_>>()?;
        (self.packing, self.limbs) = (packing, limbs);
        let origins = self.replace_with(pieces, run)?;
        Ok((goal != Goal::Count).then_some(origins))
    }

    /// Copies in parallel, and over the last level's tallies, as fresh memory costs more than the copy.
    fn replace_with(&mut self, mut pieces: Vec<Piece>, run: &Run) -> Result<Origins> {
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
        let mut origins = Origins::new();
        concatenate(&mut self.ends, &mut pieces, |piece| &mut piece.ends, run)?;
        concatenate(&mut self.keys, &mut pieces, |piece| &mut piece.keys, run)?;
        concatenate(&mut self.counts, &mut pieces, |piece| &mut piece.counts, run)?;
        concatenate(&mut self.costs, &mut pieces, |piece| &mut piece.costs, run)?;
        concatenate(&mut origins, &mut pieces, |piece| &mut piece.origins, run)?;
        Ok(origins)
    }
}

fn concatenate<T: Copy + Default + Send>(
    whole: &mut Vec<T>,
    pieces: &mut [Piece],
    part: fn(&mut Piece) -> &mut Vec<T>,
    run: &Run,
) -> Result<()> {
    let parts: Vec<Vec<T>> = pieces.iter_mut().map(|piece| std::mem::take(part(piece))).collect();
    let len = parts.iter().map(Vec::len).sum();
    if len > 2 * whole.capacity() {
        // Zeroed pages, which the copying threads then touch first.
        *whole = vec![T::default(); len];
    }
    whole.reserve_exact(len.saturating_sub(whole.len()));
    whole.resize(len, T::default());
    let places = shares_of(whole, parts.iter().map(Vec::len));
    parts.into_par_iter().zip(places).try_for_each(|(part, place)| {
        place.copy_from_slice(&part);
        if part.len() > GRAIN / 4 { run.check() } else { Ok(()) }
    })
}
