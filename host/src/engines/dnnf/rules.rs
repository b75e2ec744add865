//! The joins of all constraints as one: a row holds their states side by side.

use frontis_sdk::Result;
use frontis_sdk::abi::joins::Joined;
use frontis_sdk::joins::client::{JoinerHandle, Vtree};
use rayon::prelude::*;

use super::table::States;
use crate::model::Instance;

/// How many states one call for signatures gets.
const SIGNATURE_BATCH: usize = 1 << 13;

/// A row of the left child and a row of the right one. At a leaf, 1 or 0 for taken or skipped, and 0.
pub(super) type Pair = [u32; 2];

pub(super) struct Rules {
    /// Each joiner, with where its state starts in a row.
    joiners: Vec<(JoinerHandle, usize)>,
    pub words: usize,
}

/// Pairs, and then those of them that all constraints join, with their states.
#[derive(Default)]
pub(super) struct Batch {
    pub pairs: Vec<Pair>,
    pub states: Vec<u64>,
    joined: Joined,
}

impl Batch {
    /// Adds one more constraint's states to rows that have `before` words so far.
    fn widen(&mut self, before: usize, own: usize) {
        let (origins, states) = (self.joined.origins.as_slice(), self.joined.states.as_slice());
        self.pairs = origins.iter().map(|&origin| self.pairs[origin as usize]).collect();
        if before == 0 {
            self.states.clear();
            self.states.extend_from_slice(states);
            return;
        }
        let mut rows = Vec::with_capacity(origins.len() * (before + own));
        for (&origin, state) in origins.iter().zip(states.chunks_exact(own)) {
            rows.extend(self.states[origin as usize * before..][..before].iter().chain(state));
        }
        self.states = rows;
    }
}

impl Rules {
    pub fn new(instance: &Instance, tree: &Vtree) -> Result<Self> {
        let mut rules = Self { joiners: Vec::new(), words: 0 };
        for constraint in &instance.constraints {
            let (joiner, offset) = (JoinerHandle::new(constraint, tree)?, rules.words);
            rules.words += joiner.words();
            rules.joiners.push((joiner, offset));
        }
        // Without constraints there is one state, a word of 0.
        rules.words = rules.words.max(1);
        Ok(rules)
    }

    /// The states of a leaf, with their choices as pairs.
    pub fn leaf(&self, edge: u32) -> Result<Batch> {
        let mut batch = Batch { pairs: vec![[0, 0], [1, 0]], states: vec![0; 2], ..Batch::default() };
        let mut own = Joined::default();
        for (joiner, offset) in &self.joiners {
            joiner.leaf(edge, &mut own)?;
            batch.joined.origins.clear();
            batch.joined.states.clear();
            for (origin, pair) in batch.pairs.iter().enumerate() {
                let states = own.origins.iter().zip(own.states.chunks_exact(joiner.words()));
                for (_, state) in states.filter(|&(&taken, _)| taken == pair[0]) {
                    batch.joined.origins.push(origin as u32);
                    batch.joined.states.extend_from_copy_slice(state);
                }
            }
            batch.widen(*offset, joiner.words());
        }
        Ok(batch)
    }

    /// Keeps the pairs of the batch that join, and gives them their states.
    pub fn join(&self, node: u32, children: [&States; 2], batch: &mut Batch) -> Result<()> {
        if self.joiners.is_empty() {
            batch.states = vec![0; batch.pairs.len()];
        }
        for (joiner, offset) in &self.joiners {
            joiner.join(
                node,
                children.map(|child| child.column(*offset)),
                &batch.pairs,
                &mut batch.joined,
            )?;
            batch.widen(*offset, joiner.words());
        }
        Ok(())
    }

    /// For each state of a child of `node`, a row with each constraint's two masks.
    pub fn signatures(&self, node: u32, states: &States) -> Result<States> {
        let words = 2 * self.joiners.len().max(1);
        let mut rows = vec![0; states.len() * words];
        let batches = states.rows.par_chunks(SIGNATURE_BATCH * states.words);
        batches.zip(rows.par_chunks_mut(SIGNATURE_BATCH * words)).try_for_each(|(batch, rows)| {
            for (place, (joiner, offset)) in self.joiners.iter().enumerate() {
                let mut column = states.column(*offset);
                column.words = batch.into();
                for (row, masks) in rows.chunks_exact_mut(words).zip(joiner.signatures(node, column)?) {
                    row[2 * place..][..2].copy_from_slice(&masks);
                }
            }
            Ok(())
        })?;
        Ok(States { words, rows })
    }

    /// For each state of the root, whether it is a solution.
    pub fn accept(&self, states: &States) -> Result<Vec<bool>> {
        let mut accepted = vec![true; states.len()];
        for (joiner, offset) in &self.joiners {
            accepted
                .iter_mut()
                .zip(joiner.accept(states.column(*offset))?)
                .for_each(|(all, own)| *all &= own);
        }
        Ok(accepted)
    }
}
