//! Building the layered graph of all states.

use std::ops::Range;

use bytemuck::cast_slice;
use frontis_sdk::{Error, Result};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::model::Run;
use crate::model::work::{Saved, Saving};
use crate::sweep::layers::{Layer, Layers};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Level, Shard};
use crate::sweep::spill::key_of;
use crate::sweep::table::{Table, Width, with_width};

struct Arcs<'a> {
    layers: Vec<Layer>,
    words: usize,
    saving: Saving<'a>,
    run: &'a Run,
}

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
        let key = || Ok(self.key.map(|key| key_of(("arcs", key))));
        let (saving, saved) = Saving::start(run.diagram_journal(), key)?;
        let mut arcs = Arcs { layers: Vec::with_capacity(self.levels), words: self.words(), saving, run };
        if let Some(saved) = saved {
            level = arcs.restore(saved)?;
        }
        self.sweep(arcs.layers.len(), &mut level, &mut arcs, &mut All, run)?;
        tracing::info!("built {} states", arcs.layers.iter().map(Layer::len).sum::<usize>());
        Ok(Layers { layers: arcs.layers, accepted: self.accept_all(&level)? })
    }
}

impl Arcs<'_> {
    fn contents<'a>(&'a self, next: &'a Level) -> (Vec<usize>, Vec<&'a [u8]>) {
        let lists = self.layers.iter().flat_map(|Layer { first, arcs, moves, codes }| {
            [cast_slice(first), cast_slice(arcs), cast_slice(moves), cast_slice(codes)]
        });
        (vec![self.layers.len(), next.shards.len()], lists.chain(next.lists(self.words)).collect())
    }

    /// Returns the level to go on from.
    fn restore(&mut self, mut saved: Saved) -> Result<Level> {
        for _ in 0..saved.number() {
            let mut list = || self.run.shelved(saved.list()?);
            self.layers.push(Layer { first: list()?, arcs: list()?, moves: list()?, codes: saved.list()? });
        }
        tracing::info!("going on from the checkpoint at step {}", self.layers.len());
        let level = Level::restore(&mut saved, self.words)?;
        saved.finish().map(|()| level)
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
        let notes: Vec<&Notes> = tasks.iter().map(|task| &task.notes).collect();
        self.layers.push(assemble(&notes, next)?.shelved(self.run)?);
        self.saving.offer(&|| self.contents(next), &|| self.run.level_done())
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
