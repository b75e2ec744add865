//! The tallies of one side of one level, and their move to the next, in pieces that run in parallel.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::packing::Packing;
use super::ranges::Ranges;
use super::skeleton::Skeleton;
use super::sweep::{Scratch, Sweep};
use super::trace::Origins;
use crate::engines::zdd::search::table::shares_of;
use crate::model::Run;

/// About how many arriving tallies make one piece of work, in the smallest levels and in the largest.
const LEAST_GRAIN: usize = 1 << 10;
pub(super) const GRAIN: usize = 1 << 15;

/// What a tally carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// The number of paths to it.
    Count,
    /// Every arc to it, and with a budget its least cost.
    AllPaths,
    /// Its cheapest arc. It is dropped where another tally is as cheap and at least as safe.
    Cheapest,
}

/// They are stored node by node.
#[derive(Default)]
pub(super) struct Tallies {
    pub packing: Packing,
    /// Where each node's tallies end.
    ends: Vec<u32>,
    pub keys: Vec<u64>,
    pub limbs: usize,
    /// Empty unless counting.
    pub counts: Vec<u64>,
    /// Empty without a budget.
    pub costs: Vec<i128>,
}

impl Tallies {
    /// The one tally at an end of the skeleton.
    pub fn first(ranges: &Ranges, side: usize, level: usize, goal: Goal) -> Self {
        let packing = Packing::new(ranges, side, level);
        let mut keys = vec![0; packing.words()];
        packing.extremes[0].put(&mut keys, ranges.implied.most - ranges.implied.least);
        let counts = (goal == Goal::Count).then_some(1).into_iter().collect();
        Self {
            packing,
            ends: vec![1],
            keys,
            limbs: 1,
            counts,
            costs: ranges.most_cost.map(|_| 0).into_iter().collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn of_node(&self, node: usize) -> std::ops::Range<usize> {
        node.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[node] as usize
    }

    #[inline(always)]
    pub fn keys(&self, tallies: std::ops::Range<usize>) -> &[u64] {
        &self.keys[tallies.start * self.packing.words()..tallies.end * self.packing.words()]
    }

    #[inline(always)]
    pub fn count(&self, tally: usize) -> &[u64] {
        &self.counts[tally * self.limbs..][..self.limbs]
    }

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
                pieces.push(first..node + 1);
                (first, arriving) = (node + 1, 0);
            }
        }
        let sweep = Sweep { ranges, side, level, goal, source: self, packing: &packing, limbs };
        let pieces = pieces
            .into_par_iter()
            .map_init(Scratch::default, |scratch, nodes| sweep.piece(nodes, scratch, run));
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

/// The tallies of some consecutive nodes.
#[derive(Default)]
pub(super) struct Piece {
    pub ends: Vec<u32>,
    pub keys: Vec<u64>,
    pub counts: Vec<u64>,
    pub costs: Vec<i128>,
    pub origins: Origins,
}

impl Piece {
    fn len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}
