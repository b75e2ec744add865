//! Counting by length: each state carries how many ways of each length reach it.
//!
//! Most states are reached only by the last few lengths that are allowed, so each keeps just its own range.
//! Its one carried word is a [`Span`] that points to its counts, which follow those words in the shard.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use frontis_sdk::abi::Successors;
use frontis_sdk::{Result, Ways};
use num_bigint::BigUint;

use crate::model::Run;
use crate::model::work::{Journal, Workspace};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Level, Shard};
use crate::sweep::spill::{Counting, Format, limbs_for};
use crate::sweep::table::{Buckets, Table, Width, big_from_limbs, with_width};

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
        let last = level
            .shards
            .iter()
            .flat_map(|shard| (0..shard.len).map(|state| Lengths::counts_of(shard, state, lengths.limbs)));
        let accepted = last.zip(self.accept_all(&level)?).filter(|&(_, accepted)| accepted);
        let count = accepted.flat_map(|(counts, _)| counts.chunks(lengths.limbs)).map(big_from_limbs).sum();
        Ok(Some((count, lengths.successors.load(Relaxed))))
    }

    /// The count alone, as the pass `key` of a journal.
    pub fn count_by_length_in(&self, place: (&Workspace, &Journal), key: u64, run: &Run) -> Result<BigUint> {
        let lengths = Lengths { limbs: 1, next_limbs: 1, successors: 0.into(), most_successors: u64::MAX };
        let carried = vec![Span { extra: 1, first: 0, last: 0 }.word(), 1];
        Ok(self.count_pass((lengths, carried), key, &|_| 0, place, run)?.sum())
    }
}

impl Counting for Lengths {
    fn format(words: usize, limbs: usize) -> Format {
        Format {
            key: words,
            mask: u64::MAX,
            size: words + 1,
            counts: Some((limbs, |word| Span::of(word).len())),
        }
    }

    fn merge_at(
        words: usize,
        [limbs, next]: [usize; 2],
        shard: &mut Shard,
        arrivals: Arrivals,
        table: &mut Table,
    ) {
        if next > limbs {
            return add_up(words, limbs, next, shard, arrivals, table);
        }
        with_width!(words = words, [1, 2, 3], {
            with_width!(limbs = limbs, [1, 2], add_up(words, limbs, limbs, shard, arrivals, table))
        });
    }

    fn top_limbs(notes: &f64) -> f64 {
        *notes
    }

    fn set_limbs(&mut self, limbs: usize) {
        self.limbs = limbs;
    }

    fn counts_of(shard: &Shard, state: usize, limbs: usize) -> &[u64] {
        let span = Span::of(shard.carried[state]);
        &shard.carried[span.extra..][..span.len() * limbs]
    }
}

impl Cargo for Lengths {
    /// A bound on the sum of all filed counts, in units of their top limb.
    type Notes = f64;
    const STAGE: &'static str = "counting by length";

    fn words(&self) -> usize {
        1
    }

    fn clear(top_limbs: &mut f64) {
        *top_limbs = 0.0;
    }

    fn file(&self, batch: &Batch, task: &mut Task<f64>) -> Result<bool> {
        let Task { buckets, expansions: [expansion, _], notes: top_limbs } = task;
        // The machine reads the least length of each state from here.
        expansion.out.moves.clear();
        expansion.out.moves.extend(batch.carried.iter().map(|&word| Span::of(word).first as u64));
        batch.search.expand(batch.levels.start, batch.states, expansion)?;
        let out = &expansion.out;
        *top_limbs += with_width!(words = batch.search.words(), [1, 2, 3], {
            with_width!(limbs = self.limbs, [1, 2], file(words, limbs, batch, out, buckets))
        });
        let made = out.arcs.len() as u64;
        Ok(self.successors.fetch_add(made, Relaxed) + made <= self.most_successors)
    }

    fn filed(&mut self, tasks: &[Task<f64>]) {
        // A count gets at most one term from each record.
        self.next_limbs = limbs_for(self.limbs, tasks.iter().map(|task| task.notes).sum());
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        Self::merge_at(words, [self.limbs, self.next_limbs], shard, arrivals, table);
    }

    fn arrived(&mut self, _: Range<usize>, _: &[Task<f64>], next: &Level) -> Result<()> {
        self.limbs = self.next_limbs;
        match next.shards.iter().all(|shard| u32::try_from(shard.carried.len()).is_ok()) {
            true => Ok(()),
            false => Err(frontis_sdk::Error::limit("a shard has more than 2^32 words of counts")),
        }
    }
}

/// Files each successor with those of its parent's counts whose length is allowed.
fn file(words: impl Width, limbs: impl Width, batch: &Batch, out: &Successors, buckets: &mut Buckets) -> f64 {
    let mut top_limbs = 0.0;
    for ((state, &arc), &code) in
        out.states.chunks_exact(words.get()).zip(out.arcs.iter()).zip(out.moves.iter())
    {
        let (own, ways) = (Span::of(batch.carried[(arc >> 2) as usize]), Ways::of_code(code));
        let [first, last] = [own.first, own.last].map(|length| length + usize::from(ways.length));
        let span = Span { extra: ways.count as usize, first, last: last.min(ways.most.into()) };
        if span.first <= span.last {
            let (shard, mut top) = (buckets.push(state, &[span.word()]), 0);
            let bucket = &mut buckets.of_shard[shard];
            for count in
                batch.shard.carried[own.extra..][..span.len() * limbs.get()].chunks_exact(limbs.get())
            {
                top |= count[limbs.get() - 1];
                bucket.extend_from_slice(count);
            }
            top_limbs += (top as f64 + 1.0) * f64::from(ways.count);
        }
    }
    top_limbs
}

/// Visits each record's state, span and counts.
#[inline(always)]
fn each_record(words: usize, limbs: usize, arrivals: Arrivals, mut visit: impl FnMut(&[u64], Span, &[u64])) {
    for mut bucket in arrivals.buckets() {
        while let Some((state, [word, rest @ ..])) = bucket.split_at_checked(words) {
            let span = Span::of(*word);
            let counts;
            (counts, bucket) = rest.split_at(span.len() * limbs);
            visit(state, span, counts);
        }
    }
}

fn add_up(
    words: impl Width,
    limbs: impl Width,
    sum_limbs: impl Width,
    shard: &mut Shard,
    arrivals: Arrivals,
    table: &mut Table,
) {
    let Shard { states, carried, numbers, .. } = shard;
    let mut count = 0;
    each_record(words.get(), limbs.get(), arrivals, |_, _, _| count += 1);
    table.reset(count, words.get(), states);
    carried.clear();
    carried.resize(count, Span::NONE.word());
    numbers.clear();
    each_record(words.get(), limbs.get(), arrivals, |state, span, _| {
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
    let mut record = 0;
    each_record(words.get(), limbs.get(), arrivals, |_, span, counts| {
        let own = Span::of(carried[numbers[record] as usize]);
        record += 1;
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
