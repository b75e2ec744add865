//! Building the layers of machines that never guess, in about four bytes a state.

use std::ops::Range;

use frontis_sdk::Result;
use rayon::prelude::*;

use crate::model::Run;
use crate::model::work::{Saved, Saving};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::plain_layers::{Children, Piece, PlainLayers};
use crate::sweep::product::{Expansion, Search};
use crate::sweep::shards::{Arrivals, Level, Shard};
use crate::sweep::spill::key_of;
use crate::sweep::sums::Parents;
use crate::sweep::table::{Table, with_width};

struct Choices<'a> {
    worth_merging: &'a [bool],
    layers: Vec<Vec<Piece>>,
    words: usize,
    saving: Saving<'a>,
    run: &'a Run,
}

#[derive(Default)]
struct Notes {
    /// For each level of a batch, each state's choices.
    choices: [Vec<u8>; 2],
    /// The shard of each filed successor.
    shards: Vec<u16>,
}

impl Search<'_> {
    /// Every state that can be reached, or `None` at the first guess. Where `worth_merging` is false for a
    /// level, its successors go straight through the next one.
    pub fn build_plain(&self, worth_merging: &[bool], run: &Run) -> Result<Option<PlainLayers>> {
        let mut level = Level::of(self.start()?, self.words(), Vec::new());
        let key = || Ok(self.key.map(|key| key_of(("choices", key, worth_merging))));
        let (saving, saved) = Saving::start(run.diagram_journal(), key)?;
        let mut choices = Choices { worth_merging, layers: Vec::new(), words: self.words(), saving, run };
        if let Some(saved) = saved {
            level = choices.restore(saved)?;
        }
        if !self.sweep(choices.layers.len(), &mut level, &mut choices, &mut All, run)? {
            return Ok(None);
        }
        tracing::info!("built {} states", choices.layers.iter().flatten().map(Piece::len).sum::<usize>());
        Ok(Some(PlainLayers { layers: choices.layers, accepted: self.accept_all(&level)? }))
    }
}

impl Choices<'_> {
    /// A piece has one number: 0 if its children are listed, and else 1 plus the first of them.
    fn contents<'a>(&'a self, next: &'a Level) -> (Vec<usize>, Vec<&'a [u8]>) {
        let (mut numbers, mut lists) = (vec![self.layers.len()], Vec::new());
        for pieces in &self.layers {
            numbers.push(pieces.len());
            for Piece { choices, children } in pieces {
                lists.push(&choices[..]);
                match children {
                    Children::From(first) => numbers.push(1 + first),
                    Children::Listed(listed) => {
                        numbers.push(0);
                        lists.push(bytemuck::cast_slice(listed));
                    }
                }
            }
        }
        numbers.push(next.shards.len());
        lists.extend(next.lists(self.words));
        (numbers, lists)
    }

    /// Returns the level to go on from.
    fn restore(&mut self, mut saved: Saved) -> Result<Level> {
        for _ in 0..saved.number() {
            let pieces = (0..saved.number()).map(|_| {
                let choices = saved.list()?;
                let children = match saved.number().checked_sub(1) {
                    Some(first) => Children::From(first),
                    None => Children::Listed(saved.list()?.into()),
                };
                Piece::new(&choices, children, self.run)
            });
            self.layers.push(pieces.collect::<Result<_>>()?);
        }
        tracing::info!("going on from the checkpoint at step {}", self.layers.len());
        let level = Level::restore(&mut saved, self.words)?;
        saved.finish().map(|()| level)
    }
}

impl Cargo for Choices<'_> {
    type Notes = Notes;
    const STAGE: &'static str = "building";

    fn words(&self) -> usize {
        0
    }

    fn skips_merging(&self, level: usize) -> bool {
        !self.worth_merging[level]
    }

    fn clear(notes: &mut Notes) {
        notes.choices.iter_mut().for_each(Vec::clear);
        notes.shards.clear();
    }

    fn file(&self, batch: &Batch, task: &mut Task<Notes>) -> Result<bool> {
        let (words, mut states) = (batch.search.words(), batch.states);
        let Task { buckets, expansions, notes } = task;
        for ((expansion, choices), level) in
            expansions.iter_mut().zip(&mut notes.choices).zip(batch.levels.clone())
        {
            batch.search.expand(level, states, expansion)?;
            if !expansion.sort_if_plain(words) {
                return Ok(false);
            }
            let first = choices.len();
            choices.resize(first + states.len() / words, 0);
            let own = &mut choices[first..];
            expansion.out.arcs.iter().for_each(|&arc| own[(arc >> 2) as usize] |= 1 << (arc & 1));
            states = &expansion.out.states;
        }
        let first = notes.shards.len();
        notes.shards.resize(first + states.len() / words, 0);
        with_width!(words = words, [1, 2, 3], buckets.push_all(words, states, &mut notes.shards[first..]));
        Ok(true)
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        shard.number(words, arrivals, table);
    }

    fn arrived(&mut self, levels: Range<usize>, tasks: &[Task<Notes>], next: &Level) -> Result<()> {
        next.ensure_arcs_can_name_it()?;
        if levels.len() == 2 {
            let mut end = 0;
            let unmerged = |Task { notes, .. }: &Task<Notes>| {
                end += notes.choices[1].len();
                Piece::new(&notes.choices[0], Children::From(end - notes.choices[1].len()), self.run)
            };
            self.layers.push(tasks.iter().map(unmerged).collect::<Result<_>>()?);
        }
        let merged = |(index, Task { notes, .. }): (usize, &Task<Notes>)| {
            let mut number_in = next.numbers_of(index);
            let children: Vec<u32> = notes.shards.iter().map(|&shard| number_in(shard.into())).collect();
            Piece::new(&notes.choices[levels.len() - 1], Children::Listed(children.into()), self.run)
        };
        self.layers.push(tasks.par_iter().enumerate().map(merged).collect::<Result<_>>()?);
        self.saving.offer(&|| self.contents(next), &|| self.run.level_done())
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
