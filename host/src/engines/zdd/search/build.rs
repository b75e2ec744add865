//! Building the layered graph of all states.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::table::{Buckets, Numbering, Width, shards_for, tasks_for, with_width};
use super::{BATCH, Expansion, Search};
use crate::engines::zdd::layers::{Layer, Layers};
use crate::model::Run;

#[derive(Default)]
struct Task {
    buckets: Buckets,
    expansion: Expansion,
    /// For each of its states, the number of arcs.
    degrees: Vec<u32>,
    /// Arcs that point to a shard, until the shards have numbered their states.
    arcs: Vec<u32>,
    moves: Vec<u32>,
    codes: Codes,
}

/// Numbers the codes of part moves in the order in which they first come.
#[derive(Default)]
struct Codes {
    listed: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
}

impl Codes {
    fn number(&mut self, code: u64) -> u32 {
        *self.numbers.entry(code).or_insert_with(|| {
            self.listed.push(code);
            self.listed.len() as u32 - 1
        })
    }
}

impl Search<'_> {
    /// Every state that can be reached, dead ends included.
    pub fn build(&self, run: &Run) -> Result<Layers> {
        let words = self.words();
        let mut level_states = Numbering::of_one_shard(self.start()?);
        let mut states = level_states.shards[0].keys.len() / words;
        let (mut tasks, mut layers): (Vec<Task>, Vec<Layer>) = (Vec::new(), Vec::with_capacity(self.levels));
        for level in 0..self.levels {
            run.report("building", level, self.levels, format_args!("{states} states"));
            let shards = &level_states.shards;
            let share = shards.len().div_ceil(tasks_for(shards.len()));
            tasks.resize_with(shards.len().div_ceil(share), Task::default);
            tasks.par_iter_mut().zip(shards.par_chunks(share)).try_for_each(|(task, shards)| {
                task.reset(shards_for(states + states / 2));
                shards.iter().flat_map(|shard| shard.keys.chunks(BATCH * words)).try_for_each(|batch| {
                    self.expand(level, batch, &mut task.expansion)?;
                    with_width!(words = words, [1, 2, 3], task.file(words, batch.len() / words.get()));
                    run.check()
                })
            })?;
            let buckets: Vec<&Buckets> = tasks.iter().map(|task| &task.buckets).collect();
            states = level_states.merge(words, &buckets, || run.check())?;
            layers.push(assemble(&tasks, &level_states)?);
        }
        tracing::info!("built {} states", layers.iter().map(Layer::len).sum::<usize>());
        Ok(Layers { layers, accepted: self.accept_all(&level_states)? })
    }

    pub(super) fn accept_all(&self, last: &Numbering) -> Result<Vec<bool>> {
        Ok(last.shards.iter().map(|shard| self.accept(&shard.keys)).collect::<Result<Vec<_>>>()?.concat())
    }
}

impl Task {
    fn reset(&mut self, shards: usize) {
        self.buckets.reset(shards);
        self.degrees.clear();
        self.arcs.clear();
        self.moves.clear();
        self.codes = Codes::default();
    }

    fn file(&mut self, words: impl Width, parents: usize) {
        let out = &self.expansion.out;
        let first = self.degrees.len();
        self.degrees.resize(first + parents, 0);
        let degrees = &mut self.degrees[first..];
        self.arcs.extend(out.states.chunks_exact(words.get()).zip(out.arcs.iter()).map(|(state, &arc)| {
            degrees[(arc >> 2) as usize] += 1;
            (self.buckets.push(&state[..words.get()], &[]) as u32) << 2 | arc & 3
        }));
        self.moves.extend(out.moves.iter().map(|&code| self.codes.number(code)));
    }
}

fn assemble(tasks: &[Task], children: &Numbering) -> Result<Layer> {
    let arc_count: usize = tasks.iter().map(|task| task.arcs.len()).sum();
    if arc_count > u32::MAX as usize {
        return Err(Error::limit("a level has more than 2^32 arcs"));
    }
    let mut first = vec![0; 1 + tasks.iter().map(|task| task.degrees.len()).sum::<usize>()];
    let mut arcs = vec![0; arc_count];
    let (mut ends_left, mut arcs_left, mut start) = (&mut first[1..], &mut arcs[..], 0);
    let mut pieces = Vec::new();
    for task in tasks {
        let ends = ends_left.split_off_mut(..task.degrees.len()).unwrap_or_default();
        pieces.push((task, start, ends, arcs_left.split_off_mut(..task.arcs.len()).unwrap_or_default()));
        start += task.arcs.len() as u32;
    }
    pieces.into_par_iter().enumerate().for_each(|(index, (task, mut end, ends, arcs))| {
        for (own_end, degree) in ends.iter_mut().zip(&task.degrees) {
            end += degree;
            *own_end = end;
        }
        let mut number_in = children.numbers_of(index);
        arcs.iter_mut()
            .zip(&task.arcs)
            .for_each(|(arc, filed)| *arc = number_in((filed >> 2) as usize) << 2 | filed & 3);
    });
    let (mut codes, mut moves) =
        (Codes::default(), Vec::with_capacity(tasks.iter().map(|task| task.moves.len()).sum()));
    for task in tasks {
        let renumbered: Vec<u32> = task.codes.listed.iter().map(|&code| codes.number(code)).collect();
        moves.extend(task.moves.iter().map(|&own| renumbered[own as usize]));
    }
    Ok(Layer { first, arcs, moves, codes: codes.listed })
}
