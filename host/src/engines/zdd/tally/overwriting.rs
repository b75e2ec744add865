//! The move of a large level of counted tallies to the next, in the memory of the first.
//!
//! A stage falls into small groups of nodes that share their sources. So where the nodes are made group by
//! group, a source is soon of no more use, and was read while in the cache. The new nodes take its place.

use std::sync::Mutex;

use frontis_sdk::Result;
use rayon::prelude::*;

use super::gather::{Gathering, Scratch, pieces_of};
use super::packing::Packing;
use super::ranges::Ranges;
use super::room::Room;
use super::skeleton::{Incidence, Skeleton};
use super::tallies::{GRAIN, Goal, Piece, Tallies};
use crate::model::Run;
use crate::sweep::spill::held;

/// It pays from this many tallies on, if a node has so many on average.
const LEAST_TALLIES: usize = if cfg!(test) { 4 } else { 1 << 21 };
const LEAST_PER_NODE: usize = if cfg!(test) { 0 } else { 64 };
/// A level is made in about so many waves, each of which is held apart until it is whole.
const WAVES: usize = 40;

impl Tallies {
    /// Whether to [`overwrite`](Self::overwrite) them with tallies of this packing.
    pub fn suit_overwriting(&self, packing: &Packing) -> bool {
        let is_large = self.len() >= LEAST_TALLIES.max(LEAST_PER_NODE * self.nodes());
        is_large && self.packing.count.is_some() && packing.count.is_some()
    }

    pub fn overwrite(
        &mut self,
        ranges: &Ranges,
        [side, level]: [usize; 2],
        packing: Packing,
        scratches: &mut [Scratch],
        run: &Run,
    ) -> Result<()> {
        let stage = &ranges.skeleton.stages[Skeleton::stage_index(level, side)];
        let (onward, arcs) = (&stage.arcs[side], &stage.arcs[1 - side]);
        let order = by_groups(onward, arcs);
        let arriving: Vec<usize> = (0..arcs.nodes()).map(|node| self.arriving(arcs.at(node))).collect();
        let (wave, grain) = (arriving.iter().sum::<usize>() / WAVES, GRAIN.min(self.len() / 4));
        let readers = (0..onward.nodes()).map(|node| onward.at(node).len()).collect();
        let mut room = Room::new(self, readers, arcs.nodes());
        // All threads work on a node that is a good part of a wave, which is then held apart only once.
        let is_huge = |node: usize| arriving[node] > wave / 4;
        for nodes in order.chunk_by(|&a, &b| !is_huge(a) && !is_huge(b)) {
            for (wave, _) in pieces_of(nodes.iter().map(|&node| arriving[node]), wave) {
                let (nodes, source, packing) = (&nodes[wave], &*self, &packing);
                let gathering =
                    Gathering { ranges, side, level, goal: Goal::Count, source, packing, limbs: 1 };
                let made: Vec<(&[usize], Piece)> = if is_huge(nodes[0]) {
                    gathering
                        .together(nodes[0], scratches, run)?
                        .into_iter()
                        .map(|piece| (nodes, piece))
                        .collect()
                } else {
                    let pieces = pieces_of(nodes.iter().map(|&node| arriving[node]), grain);
                    let made = Mutex::new(Vec::new());
                    gathering.each(&pieces, scratches, run, |number, scratch| {
                        let nodes = &nodes[pieces[number].0.clone()];
                        let piece = gathering.piece(nodes.iter().copied(), Piece::default(), scratch, run)?;
                        held(&made).push((nodes, piece));
                        Ok(())
                    })?;
                    std::mem::take(&mut *held(&made))
                };
                for &[from, _] in nodes.iter().flat_map(|&node| arcs.at(node)) {
                    room.has_read(from as usize, self);
                }
                if is_huge(nodes[0]) {
                    room.open_gap(made.iter().map(|(_, piece)| piece.len()).sum(), self);
                }
                let copies = room.place(&made)?;
                self.write(room.gaps.end, copies, run)?;
            }
        }
        let end = |end: &mut u32, size: &u32| Some(std::mem::replace(end, *end + size) + size);
        (self.ends, self.starts, self.packing) =
            (room.sizes.iter().scan(0, end).collect(), room.starts, packing);
        Ok(())
    }

    /// Copies keys to their starts, of which none reaches past `end`.
    fn write(&mut self, end: usize, mut copies: Vec<(usize, &[u64])>, run: &Run) -> Result<()> {
        let more = end.saturating_sub(self.keys.len());
        run.reserve(8 * more)?;
        self.keys.reserve_exact(more);
        self.keys.par_extend(rayon::iter::repeat_n(0, more));
        copies.sort_unstable_by_key(|copy| copy.0);
        let mut rest = &mut self.keys[..];
        let mut place = |(start, keys): (usize, &[u64])| {
            rest.split_off_mut(start..).map_or(&mut [][..], |place| &mut place[..keys.len()])
        };
        let copies: Vec<_> = copies.into_iter().rev().map(|copy| (place(copy), copy.1)).collect();
        copies.into_par_iter().for_each(|(place, keys)| place.copy_from_slice(keys));
        Ok(())
    }
}

/// The nodes that arcs lead to, with those together that are linked through their sources.
fn by_groups(onward: &Incidence, arcs: &Incidence) -> Vec<usize> {
    let (mut order, mut is_listed, mut is_read) =
        (Vec::new(), vec![false; arcs.nodes()], vec![false; onward.nodes()]);
    let mut passed = 0;
    for first in 0..arcs.nodes() {
        order.extend((!std::mem::replace(&mut is_listed[first], true)).then_some(first));
        while let Some(&node) = order.get(passed) {
            let sources =
                arcs.at(node).iter().filter(|arc| !std::mem::replace(&mut is_read[arc[0] as usize], true));
            let siblings = sources.flat_map(|arc| onward.at(arc[0] as usize)).map(|arc| arc[0] as usize);
            order.extend(siblings.filter(|&other| !std::mem::replace(&mut is_listed[other], true)));
            passed += 1;
        }
    }
    order
}
