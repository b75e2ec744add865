//! One inner node: every pair of child states that may join is tried, and equal results are merged.
//!
//! Pairs are cut into tasks, and tasks run in waves. A task sorts its results into shards by hash; each
//! shard then takes them in the order of the tasks. So no thread waits for a lock, and the rows come out
//! in the same order on any number of threads.

use std::ops::Range;
use std::sync::Arc;

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::groups::{Groups, Trie};
use super::ledger::Ledger;
use super::rules::{Batch, Pair, Rules};
use super::table::{States, Table};
use crate::model::Run;
use crate::sweep::table::hash;

/// With at most this many pairs, all are tried in one batch on one thread.
const FEW_PAIRS: usize = 1 << 10;
/// With at most this many states on one side, trying a pair is cheaper than a signature.
const FEW_STATES: usize = 2;
/// With more pairs than this before signatures, the result is sharded.
const MANY_PAIRS: usize = 1 << 15;
const SHARDS: usize = 32;
const TASK_PAIRS: usize = 1 << 13;
/// About how many pairs are joined in one unit of a run's work.
const PAIRS_PER_UNIT: usize = 20;
const WAVE_TASKS: usize = 64;
/// How many groups look for their partners at once.
const GROUP_BATCH: usize = 1 << 10;

/// The states of one node, with what the ledger keeps of them.
pub(super) struct Layer<L> {
    pub states: States,
    pub ledger: L,
    /// How many pairs were tried to make it.
    pub pairs: usize,
}

struct Shard<L> {
    table: Table,
    ledger: L,
}

impl<L: Ledger> Shard<L> {
    fn new(words: usize, children: [&L; 2]) -> Self {
        Self { table: Table::new(words), ledger: L::above(children) }
    }

    fn absorb(&mut self, states: &[u64], pairs: &[Pair], children: [&L; 2]) {
        let rows: Vec<u32> = match self.table.states.words {
            1 => states.as_chunks::<1>().0.iter().map(|state| self.table.row_of(state)).collect(),
            2 => states.as_chunks::<2>().0.iter().map(|state| self.table.row_of(state)).collect(),
            words => states.chunks_exact(words).map(|state| self.table.row_of(state)).collect(),
        };
        self.ledger.record(self.table.states.len(), &rows, pairs, children);
    }

    fn of_batch(words: usize, batch: &Batch, children: [&L; 2], pairs: usize) -> Layer<L> {
        let mut shard = Self::new(words, children);
        shard.absorb(&batch.states, &batch.pairs, children);
        Layer { states: shard.table.states, ledger: L::concatenate(vec![shard.ledger]), pairs }
    }
}

pub(super) fn leaf<L: Ledger>(rules: &Rules, edge: u32) -> Result<Layer<L>> {
    let ones = L::ones(2);
    Ok(Shard::of_batch(rules.words, &rules.leaf(edge)?, [&ones, &ones], 0))
}

/// Some places among the larger child's rows, each paired with all these places among the other's.
struct Block {
    own: Range<usize>,
    partners: Arc<[Range<usize>]>,
}

struct Join<'a, L> {
    rules: &'a Rules,
    node: u32,
    children: [&'a Layer<L>; 2],
    /// Which child has more states.
    larger: usize,
    /// The rows of the larger child and of the other, in the order to which blocks refer.
    rows: [&'a [u32]; 2],
    shards: Vec<Shard<L>>,
    wave: Vec<Vec<Block>>,
    /// The pairs in the wave's last task.
    filled: usize,
    pairs: usize,
    run: &'a Run,
}

pub(super) fn join<L: Ledger>(
    rules: &Rules,
    node: u32,
    children: [&Layer<L>; 2],
    run: &Run,
) -> Result<Layer<L>> {
    let (sizes, ledgers) = (children.map(|child| child.states.len()), children.map(|child| &child.ledger));
    let all_pairs = sizes[0] * sizes[1];
    if all_pairs <= FEW_PAIRS {
        let mut batch = Batch::default();
        batch.pairs.reserve_exact(all_pairs);
        (0..sizes[0] as u32).for_each(|a| batch.pairs.extend((0..sizes[1] as u32).map(|b| [a, b])));
        rules.join(node, children.map(|child| &child.states), &mut batch)?;
        return Ok(Shard::of_batch(rules.words, &batch, ledgers, all_pairs));
    }
    let larger = usize::from(sizes[1] > sizes[0]);
    let start = |rows| Join {
        shards: (0..if all_pairs > MANY_PAIRS { SHARDS } else { 1 })
            .map(|_| Shard::new(rules.words, ledgers))
            .collect(),
        wave: Vec::new(),
        filled: TASK_PAIRS,
        pairs: 0,
        rules,
        node,
        children,
        larger,
        rows,
        run,
    };
    if sizes[1 - larger] <= FEW_STATES {
        let rows: Vec<u32> = (0..sizes[larger] as u32).collect();
        let mut join = start([&rows[..], &rows[..]]);
        join.schedule(0..sizes[larger], std::iter::once(0..sizes[1 - larger]).collect())?;
        return join.finish();
    }
    let grouped =
        |child: usize| Ok::<_, Error>(Groups::new(&rules.signatures(node, &children[child].states)?));
    let (own, other) = rayon::join(|| grouped(larger), || grouped(1 - larger));
    let (own, other) = (own?, other?);
    let (trie, mut join) = (Trie::new(&other), start([&own.rows, &other.rows]));
    for first in (0..own.len()).step_by(GROUP_BATCH) {
        let groups = first..own.len().min(first + GROUP_BATCH);
        let search = |group| run.check().map(|()| trie.partners(own.signature(group)));
        let partners: Vec<_> =
            groups.clone().into_par_iter().with_min_len(32).map(search).collect::<Result<_>>()?;
        for (group, partners) in groups.zip(partners) {
            join.schedule(own.places(group..group + 1), partners.into())?;
        }
    }
    join.finish()
}

impl<L: Ledger> Join<'_, L> {
    fn schedule(&mut self, mut own: Range<usize>, partners: Arc<[Range<usize>]>) -> Result<()> {
        let each: usize = partners.iter().map(Range::len).sum();
        if each > TASK_PAIRS {
            // Halve the partners, so that no task grows with the size of a child.
            let (low, high) = match &partners[..] {
                [one] => {
                    let middle = one.start.midpoint(one.end);
                    (std::iter::once(one.start..middle).collect(), std::iter::once(middle..one.end).collect())
                }
                many => (many[..many.len() / 2].into(), many[many.len() / 2..].into()),
            };
            return self.schedule(own.clone(), low).and_then(|()| self.schedule(own, high));
        }
        self.pairs += each * own.len();
        while each > 0 && !own.is_empty() {
            if self.filled >= TASK_PAIRS {
                if self.wave.len() == WAVE_TASKS {
                    self.run_wave()?;
                }
                self.wave.push(Vec::new());
                self.filled = 0;
            }
            let taken = (TASK_PAIRS - self.filled).div_ceil(each).min(own.len());
            let task = self.wave.len() - 1;
            self.wave[task].push(Block { own: own.start..own.start + taken, partners: partners.clone() });
            own.start += taken;
            self.filled += taken * each;
        }
        Ok(())
    }

    fn run_task(&self, blocks: &[Block]) -> Result<Sorted> {
        self.run.spend(TASK_PAIRS / PAIRS_PER_UNIT)?;
        let mut batch = Batch::default();
        batch.pairs.reserve(2 * TASK_PAIRS);
        // The inner loop keeps to one signature and one partner, so that the rule's branches repeat.
        for block in blocks {
            let group = &self.rows[0][block.own.clone()];
            for &other in block.partners.iter().flat_map(|places| &self.rows[1][places.clone()]) {
                let pair = |&own: &u32| if self.larger == 0 { [own, other] } else { [other, own] };
                batch.pairs.extend(group.iter().map(pair));
            }
        }
        self.rules.join(self.node, self.children.map(|child| &child.states), &mut batch)?;
        Ok(match self.rules.words {
            1 => Sorted::new(&batch, 1, self.shards.len()),
            2 => Sorted::new(&batch, 2, self.shards.len()),
            words => Sorted::new(&batch, words, self.shards.len()),
        })
    }

    fn run_wave(&mut self) -> Result<()> {
        let results: Vec<Sorted> =
            self.wave.par_iter().map(|task| self.run_task(task)).collect::<Result<_>>()?;
        self.wave.clear();
        let (words, ledgers) = (self.rules.words, self.children.map(|child| &child.ledger));
        self.shards.par_iter_mut().enumerate().try_for_each(|(number, shard)| {
            for result in &results {
                let (first, end) = (result.first[number], result.first[number + 1]);
                shard.absorb(&result.states[first * words..end * words], &result.pairs[first..end], ledgers);
            }
            self.run.check()
        })?;
        match self.shards.iter().map(|shard| shard.table.states.len()).sum::<usize>() < u32::MAX as usize {
            true => Ok(()),
            false => Err(self.run.stopped("one node has more than 2^32 states")),
        }
    }

    fn finish(mut self) -> Result<Layer<L>> {
        self.run_wave()?;
        let (states, ledgers): (Vec<_>, Vec<_>) =
            self.shards.into_iter().map(|shard| (shard.table.states.rows, shard.ledger)).unzip();
        let bytes =
            states.iter().map(|rows| size_of_val(&rows[..])).chain(ledgers.iter().map(L::bytes)).sum();
        if self.pairs > MANY_PAIRS {
            self.run.reserve(bytes)?;
        }
        let (rows, ledger) = rayon::join(move || states.concat(), || L::concatenate(ledgers));
        Ok(Layer { states: States { words: self.rules.words, rows }, ledger, pairs: self.pairs })
    }
}

/// The results of one task, sorted by shard.
struct Sorted {
    states: Vec<u64>,
    pairs: Vec<Pair>,
    /// Where each shard's results start, and where the last one's end.
    first: [usize; SHARDS + 1],
}

impl Sorted {
    #[inline(always)]
    fn new(batch: &Batch, words: usize, shards: usize) -> Self {
        // The tables use the hash's lowest and highest bits.
        let shard_of = |state: &[u64]| (hash(state) >> 40) as usize & (shards - 1);
        let mut first = [0; SHARDS + 1];
        batch.states.chunks_exact(words).for_each(|state| first[shard_of(state) + 1] += 1);
        (0..SHARDS).for_each(|shard| first[shard + 1] += first[shard]);
        let (mut states, mut pairs) = (vec![0; batch.states.len()], vec![[0; 2]; batch.pairs.len()]);
        let mut next = first;
        for (state, &pair) in batch.states.chunks_exact(words).zip(&batch.pairs) {
            let place = &mut next[shard_of(state)];
            states[*place * words..][..words].copy_from_slice(state);
            pairs[*place] = pair;
            *place += 1;
        }
        Self { states, pairs, first }
    }
}
