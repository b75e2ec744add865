//! Counting by length: each state carries how many ways of each length reach it.
//!
//! Most states are reached only by the last few lengths that are allowed, so each keeps just its own range.
//! Its one carried word is a [`Span`] that points to its counts, which follow those words in the shard.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use frontis_sdk::{Result, Ways};
use num_bigint::BigUint;

use crate::model::Run;
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Level, Shard};
use crate::sweep::table::{Table, Width, big_from_limbs, with_width};

/// A range of lengths. In a shard, `extra` is where its counts start; in a record, what multiplies them.
#[derive(Clone, Copy)]
struct Span {
    extra: usize,
    first: usize,
    last: usize,
}

impl Span {
    const NONE: Self = Self { extra: 0, first: u16::MAX as usize, last: 0 };

    #[inline(always)]
    fn of(word: u64) -> Self {
        Self {
            extra: (word >> 32) as usize,
            first: usize::from((word >> 16) as u16),
            last: usize::from(word as u16),
        }
    }

    #[inline(always)]
    fn word(self) -> u64 {
        (self.extra as u64) << 32 | (self.first as u64) << 16 | self.last as u64
    }

    #[inline(always)]
    fn len(self) -> usize {
        self.last + 1 - self.first
    }
}

struct Lengths {
    /// The limbs of a count in this level, and in the next.
    limbs: usize,
    next_limbs: usize,
    successors: AtomicU64,
    most_successors: u64,
}

#[derive(Default)]
struct Notes {
    /// A bound on the sum of all filed counts, in units of their top limb.
    top_limbs: f64,
    record: Vec<u64>,
}

impl Search<'_> {
    /// The count of one machine whose successors are [`Ways`], and how many successors it made. `None` if
    /// it would make more than `most_successors`.
    pub fn count_by_length(&self, most_successors: u64, run: &Run) -> Result<Option<(BigUint, u64)>> {
        let mut level =
            Level::of(self.start()?, self.words(), vec![Span { extra: 1, first: 0, last: 0 }.word(), 1]);
        let mut lengths = Lengths { limbs: 1, next_limbs: 1, successors: 0.into(), most_successors };
        if !self.sweep(0, &mut level, &mut lengths, &mut All, run)? {
            return Ok(None);
        }
        let last = level.shards.iter().flat_map(|shard| {
            let counts = |span: Span| &shard.carried[span.extra..][..span.len() * lengths.limbs];
            shard.carried[..shard.len].iter().map(move |&word| counts(Span::of(word)))
        });
        let accepted = last.zip(self.accept_all(&level)?).filter(|&(_, accepted)| accepted);
        let count = accepted.flat_map(|(counts, _)| counts.chunks(lengths.limbs)).map(big_from_limbs).sum();
        Ok(Some((count, lengths.successors.load(Relaxed))))
    }
}

impl Cargo for Lengths {
    type Notes = Notes;
    const STAGE: &'static str = "counting by length";

    fn words(&self) -> usize {
        1
    }

    fn clear(notes: &mut Notes) {
        notes.top_limbs = 0.0;
    }

    fn file(&self, batch: &Batch, task: &mut Task<Notes>) -> Result<bool> {
        let Task { buckets, expansions: [expansion, _], notes: Notes { top_limbs, record } } = task;
        batch.search.expand(batch.levels.start, batch.states, expansion)?;
        let (out, limbs) = (&expansion.out, self.limbs);
        let states = out.states.chunks_exact(batch.search.words());
        for ((state, &arc), &code) in states.zip(out.arcs.iter()).zip(out.moves.iter()) {
            let (own, ways) = (Span::of(batch.carried[(arc >> 2) as usize]), Ways::of_code(code));
            let [first, last] = [own.first, own.last].map(|length| length + usize::from(ways.length));
            let span = Span { extra: ways.count as usize, first, last: last.min(ways.most.into()) };
            if span.first <= span.last {
                let counts = &batch.shard.carried[own.extra..][..span.len() * limbs];
                let top = counts.iter().skip(limbs - 1).step_by(limbs).fold(0, |all, limb| all | limb);
                *top_limbs += (top as f64 + 1.0) * f64::from(ways.count);
                record.clear();
                record.push(span.word());
                record.extend_from_slice(counts);
                buckets.push(state, record);
            }
        }
        let made = out.arcs.len() as u64;
        Ok(self.successors.fetch_add(made, Relaxed) + made <= self.most_successors)
    }

    fn filed(&mut self, tasks: &[Task<Notes>]) {
        // A count gets at most one term from each record. The factor of two covers the rounding.
        let bound: f64 = tasks.iter().map(|task| task.notes.top_limbs).sum();
        self.next_limbs = self.limbs + (1..).take_while(|more| 2.0 * bound >= 2_f64.powi(64 * more)).count();
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        if self.next_limbs > self.limbs {
            return add_up(words, self.limbs, self.next_limbs, shard, arrivals, table);
        }
        with_width!(words = words, [1, 2, 3], {
            with_width!(limbs = self.limbs, [1, 2], add_up(words, limbs, limbs, shard, arrivals, table))
        });
    }

    fn arrived(&mut self, _: Range<usize>, _: &[Task<Notes>], next: &Level) -> Result<()> {
        self.limbs = self.next_limbs;
        match next.shards.iter().all(|shard| u32::try_from(shard.carried.len()).is_ok()) {
            true => Ok(()),
            false => Err(frontis_sdk::Error::limit("a shard has more than 2^32 words of counts")),
        }
    }
}

/// Each record's state, span and counts.
#[inline(always)]
fn records(
    words: usize,
    limbs: usize,
    arrivals: Arrivals<'_>,
) -> impl Iterator<Item = (&[u64], Span, &[u64])> {
    arrivals.buckets().flat_map(move |mut bucket| {
        std::iter::from_fn(move || {
            let state = bucket.split_off(..words)?;
            let span = Span::of(*bucket.split_off_first()?);
            Some((state, span, bucket.split_off(..span.len() * limbs)?))
        })
    })
}

fn add_up(
    words: impl Width,
    limbs: impl Width,
    sum_limbs: impl Width,
    shard: &mut Shard,
    arrivals: Arrivals,
    table: &mut Table,
) {
    let records = || records(words.get(), limbs.get(), arrivals);
    let Shard { states, carried, numbers, .. } = shard;
    let count = records().count();
    table.reset(count, words.get(), states);
    carried.clear();
    carried.resize(count, Span::NONE.word());
    numbers.clear();
    records().for_each(|(state, span, _)| {
        let number = table.intern(words, state, states);
        let own = Span::of(carried[number]);
        carried[number] =
            Span { extra: 0, first: own.first.min(span.first), last: own.last.max(span.last) }.word();
        numbers.push(number as u32);
    });
    carried.truncate(table.len());
    let mut end = table.len();
    for word in carried.iter_mut() {
        let own = Span { extra: end, ..Span::of(*word) };
        (*word, end) = (own.word(), end + own.len() * sum_limbs.get());
    }
    carried.resize(end, 0);
    records().zip(numbers.iter()).for_each(|((_, span, counts), &number)| {
        let own = Span::of(carried[number as usize]);
        let sums = &mut carried[own.extra + (span.first - own.first) * sum_limbs.get()..];
        for (sum, count) in sums.chunks_exact_mut(sum_limbs.get()).zip(counts.chunks_exact(limbs.get())) {
            let mut carry = 0;
            for (index, limb) in sum.iter_mut().enumerate() {
                let term = count.get(index).copied().unwrap_or(0);
                (*limb, carry) = term.carrying_mul_add(span.extra as u64, carry, *limb);
            }
        }
    });
    shard.len = table.len();
}
