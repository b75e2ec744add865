//! Building the layers of machines that never guess, in about four bytes a state.

use frontis_sdk::Result;
use rayon::prelude::*;

use super::table::{Buckets, Numbering, shards_for, tasks_for, with_width};
use super::{BATCH, Expansion, Search};
use crate::engines::zdd::plain::{Children, Piece, PlainLayers};
use crate::engines::zdd::sums::Parents;
use crate::model::Run;

#[derive(Default)]
struct Task {
    buckets: Buckets,
    /// For each level that is expanded in one go, its successors and each state's choices.
    expansions: [Expansion; 2],
    choices: [Vec<u8>; 2],
    /// The shard of each filed successor.
    shards: Vec<u16>,
}

impl Search<'_> {
    /// Every state that can be reached, or `None` at the first guess. Where `worth_merging` is false for a
    /// level, its successors go straight through the next one.
    pub fn build_plain(&self, worth_merging: &[bool], run: &Run) -> Result<Option<PlainLayers>> {
        let words = self.words();
        let mut level_states = Numbering::of_one_shard(self.start()?);
        let mut states = level_states.shards[0].keys.len() / words;
        let (mut tasks, mut layers): (Vec<Task>, Vec<Vec<Piece>>) = (Vec::new(), Vec::new());
        while layers.len() < self.levels {
            let level = layers.len();
            run.report("building", level, self.levels, format_args!("{states} states"));
            let depth = if worth_merging[level] { 1 } else { 2.min(self.levels - level) };
            let shards = &level_states.shards;
            let share = shards.len().div_ceil(tasks_for(shards.len()));
            tasks.resize_with(shards.len().div_ceil(share), Task::default);
            let are_plain = tasks.par_iter_mut().zip(shards.par_chunks(share)).map(|(task, shards)| {
                task.reset(shards_for(states + states / 2));
                for batch in shards.iter().flat_map(|shard| shard.keys.chunks(BATCH * words)) {
                    run.check()?;
                    if !task.advance(self, level, depth, batch)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            });
            if are_plain.collect::<Result<Vec<bool>>>()?.contains(&false) {
                return Ok(None);
            }
            let buckets: Vec<&Buckets> = tasks.iter().map(|task| &task.buckets).collect();
            states = level_states.merge(words, &buckets, || run.check())?;

            if depth == 2 {
                let mut next = 0;
                let unmerged = |task: &Task| {
                    next += task.choices[1].len();
                    let children = Children::From(next - task.choices[1].len());
                    Piece { choices: task.choices[0].clone(), children }
                };
                layers.push(tasks.iter().map(unmerged).collect());
            }
            let merged = |(index, task): (usize, &Task)| {
                let mut number_in = level_states.numbers_of(index);
                let children = task.shards.iter().map(|&shard| number_in(shard.into())).collect();
                Piece { choices: task.choices[depth - 1].clone(), children: Children::Listed(children) }
            };
            layers.push(tasks.par_iter().enumerate().map(merged).collect());
        }
        tracing::info!("built {} states", layers.iter().flatten().map(Piece::len).sum::<usize>());
        Ok(Some(PlainLayers { layers, accepted: self.accept_all(&level_states)? }))
    }
}

impl Task {
    fn reset(&mut self, shards: usize) {
        self.buckets.reset(shards);
        self.choices.iter_mut().for_each(Vec::clear);
        self.shards.clear();
    }

    /// Takes a batch through `depth` levels and files what comes out. False if it met a guess.
    fn advance(&mut self, search: &Search, level: usize, depth: usize, batch: &[u64]) -> Result<bool> {
        let (words, mut states) = (search.words(), batch);
        let stages = self.expansions.iter_mut().zip(&mut self.choices).zip(level..level + depth);
        for ((expansion, choices), level) in stages {
            search.expand(level, states, expansion)?;
            if !expansion.sort_if_plain(words) {
                return Ok(false);
            }
            let first = choices.len();
            choices.resize(first + states.len() / words, 0);
            let own = &mut choices[first..];
            expansion.out.arcs.iter().for_each(|&arc| own[(arc >> 2) as usize] |= 1 << (arc & 1));
            states = &expansion.out.states;
        }
        let first = self.shards.len();
        self.shards.resize(first + states.len() / words, 0);
        with_width!(
            words = words,
            [1, 2, 3],
            self.buckets.push_all(words, states, &mut self.shards[first..])
        );
        Ok(true)
    }
}

impl Expansion {
    /// Puts each state's skipping successor before its taking one. False if one has two of a kind.
    fn sort_if_plain(&mut self, words: usize) -> bool {
        let rise =
            |arcs: &[u32]| arcs.iter().zip(arcs.iter().skip(1)).fold(true, |all, (a, b)| all & (a < b));
        let (arcs, states) = (self.out.arcs.as_mut_slice(), self.out.states.as_mut_slice());
        if rise(arcs) {
            return true;
        }
        for index in 1..arcs.len() {
            if arcs[index - 1] > arcs[index] {
                arcs.swap(index - 1, index);
                states[(index - 1) * words..][..2 * words].rotate_left(words);
            }
        }
        rise(arcs)
    }
}
