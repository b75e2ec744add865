//! Building the layered graph of all states.

use std::ops::Range;

use frontis_sdk::{Error, Result};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::model::Run;
use crate::sweep::layers::{Layer, Layers};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Level, Shard};
use crate::sweep::table::{Table, Width, with_width};

/// The layers so far.
struct Arcs<'a>(Vec<Layer>, &'a Run);

#[derive(Default)]
pub(super) struct Notes {
    /// For each of its states, the number of arcs.
    pub degrees: Vec<u32>,
    /// Arcs that point to a shard, until the shards have numbered their states.
    pub arcs: Vec<u32>,
    pub moves: Vec<u32>,
    pub codes: Codes,
}

impl Notes {
    pub fn clear(&mut self) {
        self.degrees.clear();
        self.arcs.clear();
        self.moves.clear();
        self.codes = Codes::default();
    }
}

/// Numbers the codes of part moves in the order in which they first come.
#[derive(Default)]
pub(super) struct Codes {
    listed: Vec<u64>,
    numbers: FxHashMap<u64, u32>,
}

impl Codes {
    pub fn number(&mut self, code: u64) -> u32 {
        *self.numbers.entry(code).or_insert_with(|| {
            self.listed.push(code);
            self.listed.len() as u32 - 1
        })
    }
}

impl Search<'_> {
    /// Every state that can be reached, dead ends included.
    pub fn build(&self, run: &Run) -> Result<Layers> {
        let mut level = Level::of(self.start()?, self.words(), Vec::new());
        let mut arcs = Arcs(Vec::with_capacity(self.levels), run);
        self.sweep(0, &mut level, &mut arcs, &mut All, run)?;
        tracing::info!("built {} states", arcs.0.iter().map(Layer::len).sum::<usize>());
        Ok(Layers { layers: arcs.0, accepted: self.accept_all(&level)? })
    }
}

impl Cargo for Arcs<'_> {
    type Notes = Notes;
    const STAGE: &'static str = "building";

    fn words(&self) -> usize {
        0
    }

    fn clear(notes: &mut Notes) {
        notes.clear();
    }

    fn file(&self, batch: &Batch, task: &mut Task<Notes>) -> Result<bool> {
        batch.search.expand(batch.levels.start, batch.states, &mut task.expansions[0])?;
        with_width!(
            words = batch.search.words(),
            [1, 2, 3],
            file(task, words, batch.states.len() / words.get())
        );
        Ok(true)
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        shard.number(words, arrivals, table);
    }

    fn arrived(&mut self, _: Range<usize>, tasks: &[Task<Notes>], next: &Level) -> Result<()> {
        self.0.push(
            assemble(&tasks.iter().map(|task| &task.notes).collect::<Vec<_>>(), next)?.shelved(self.1)?,
        );
        Ok(())
    }
}

fn file(task: &mut Task<Notes>, words: impl Width, parents: usize) {
    let Task { buckets, expansions: [expansion, _], notes } = task;
    let (out, first) = (&expansion.out, notes.degrees.len());
    notes.degrees.resize(first + parents, 0);
    let degrees = &mut notes.degrees[first..];
    notes.arcs.extend(out.states.chunks_exact(words.get()).zip(out.arcs.iter()).map(|(state, &arc)| {
        degrees[(arc >> 2) as usize] += 1;
        (buckets.push(&state[..words.get()], &[]) as u32) << 2 | arc & 3
    }));
    notes.moves.extend(out.moves.iter().map(|&code| notes.codes.number(code)));
}

pub(super) fn assemble(tasks: &[&Notes], children: &Level) -> Result<Layer> {
    children.ensure_arcs_can_name_it()?;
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
    Ok(Layer { first: first.into(), arcs: arcs.into(), moves: moves.into(), codes: codes.listed })
}
