//! The one sweep, for a count whose levels may leave this process's memory.
//!
//! While levels fit they are merged and held as in any other sweep. From the first that does not, or among
//! ranks, they stay unmerged in piles.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::dealing::{Dealer, Format};
use super::piles::{Depot, Piles};
use super::reels::held;
use super::totals::{Totals, limbs_for};
use crate::model::work::{Journal, Resumed, Workspace};
use crate::model::{Memory, Run};
use crate::sweep::levels::{All, Batch, Cargo, Task};
use crate::sweep::product::Search;
use crate::sweep::shards::{Arrivals, Home, Level, Shard};
use crate::sweep::table::{Buckets, Table, shards_for, tasks_for};

/// The share of the free memory that the levels may take.
const SHARE: f64 = 0.85;
/// A level that is held takes up to this many times the words of its records.
const HELD_WORDS_PER_WORD: usize = 3;

/// The limbs of a count in a record, and once records are merged.
type Limbs = [usize; 2];

/// A cargo of counts, whose records can be merged at any later time and on any rank.
pub(crate) trait Counting: Cargo {
    /// How a record of a state of `words` words looks.
    fn format(words: usize, limbs: usize) -> Format;

    fn merge_at(words: usize, limbs: Limbs, shard: &mut Shard, arrivals: Arrivals, table: &mut Table);

    /// About a bound on any sum of the counts that a task filed, in units of their top limb.
    fn top_limbs(notes: &Self::Notes) -> f64;

    fn set_limbs(&mut self, limbs: usize);

    /// The counts of a merged state, one after another.
    fn counts_of(shard: &Shard, state: usize, limbs: usize) -> &[u64];
}

struct Spread<'a> {
    depot: Arc<Depot>,
    journal: &'a Journal,
    run: &'a Run,
    words: usize,
    format: fn(usize, usize) -> Format,
    merge: fn(usize, Limbs, &mut Shard, Arrivals, &mut Table),
    limbs: Limbs,
    /// The present level is one of these two.
    merged: Level,
    piles: Option<Arc<Piles>>,
    /// The words of its records on all ranks, and about its number of states.
    filed: usize,
    states: usize,
    /// The next level, whether that is likely to fit, and how many words each task may keep of it.
    next: Option<Arc<Piles>>,
    may_fit: bool,
    most_filed: usize,
    /// The states that this rank has expanded in this level, and before.
    expanded: AtomicUsize,
    expanded_before: usize,
    readers: Mutex<Vec<(Dealer, Shard, Table)>>,
}

impl Spread<'_> {
    fn each_shard(&self, part: usize, read: &mut dyn FnMut(&Shard) -> Result<()>) -> Result<()> {
        let mut read = |shard: &Shard| {
            self.expanded.fetch_add(shard.len, Relaxed);
            read(shard)
        };
        let Some(piles) = &self.piles else { return read(&self.merged.shards[part]) };
        let (mut dealer, mut merged, mut table) = held(&self.readers).pop().unwrap_or_default();
        let format = (self.format)(self.words, self.limbs[0]);
        dealer.each_shard(&self.depot, piles.take(part), [format; 2], self.run, &mut |buckets, shard| {
            (self.merge)(
                self.words,
                self.limbs,
                &mut merged,
                Arrivals { tasks: &[buckets], shard },
                &mut table,
            );
            match u32::try_from(merged.carried.len()) {
                Ok(_) => read(&merged),
                Err(_) => Err(Error::limit("a shard has more than 2^32 words of counts")),
            }
        })?;
        held(&self.readers).push((dealer, merged, table));
        Ok(())
    }

    /// Ends the filing for `level`, and returns the limbs of its counts.
    fn close(&mut self, level: usize, tasks: &[&Buckets], top_limbs: f64) -> Result<usize> {
        let next = self.next.take().expect("the level was opened");
        let left: usize = tasks.iter().map(|task| task.words()).sum();
        let own_words = next.filed() + left;
        self.piles = (!self.may_fit || next.filed() > 0).then_some(next);
        if let Some(piles) = &self.piles {
            if !std::mem::take(&mut self.merged).shards.is_empty() {
                Memory::release_freed();
            }
            tasks.par_iter().try_for_each(|task| piles.file(&task.of_shard))?;
        }
        let expanded = self.expanded.swap(0, Relaxed);
        let all =
            self.depot.ranks.gather("filed", &[own_words as u64, expanded as u64, top_limbs.to_bits()])?;
        let [filed, states] = [0, 1].map(|index| all.iter().map(|rank| rank[index] as usize).sum::<usize>());
        self.limbs =
            [self.limbs[1], limbs_for(self.limbs[1], all.iter().map(|rank| f64::from_bits(rank[2])).sum())];
        (self.filed, self.states, self.expanded_before) = (filed, states, self.expanded_before + expanded);

        if self.journal.is_due(own_words * 6)? {
            let count = self.piles.as_ref().map_or(tasks[0].of_shard.len(), |piles| piles.count());
            let numbers = [level, count, self.limbs[0], self.limbs[1], filed, states];
            self.journal.write(
                numbers.map(|number| number as u64).to_vec(),
                &mut |take| match &self.piles {
                    Some(piles) => piles.save(0, take, self.run),
                    None => tasks.iter().try_for_each(|task| Piles::pack(0, &task.of_shard, take)),
                },
            )?;
        }
        Ok(self.limbs[1])
    }

    /// Returns the level to go on from.
    fn restore(&mut self, resumed: &Resumed) -> Result<usize> {
        let [level, count, limbs, sum_limbs, filed, states] =
            std::array::from_fn(|index| resumed.numbers[index] as usize);
        (self.limbs, self.filed, self.states, self.merged) =
            ([limbs, sum_limbs], filed, states, Level::default());
        self.piles = self.depot.restore(resumed, &[count], self.run)?.pop();
        tracing::info!("going on from the checkpoint at step {level}");
        Ok(level)
    }
}

impl Home for Spread<'_> {
    /// Of piles, it is that of the level before.
    fn len(&self) -> usize {
        if self.piles.is_some() { self.states } else { self.merged.len() }
    }

    fn shard_count(&self) -> usize {
        self.piles.as_ref().map_or(self.merged.shard_count(), |piles| piles.count())
    }

    fn visit(&self, part: usize, mut read: impl FnMut(&Shard) -> Result<bool>) -> Result<bool> {
        let mut goes_on = true;
        self.each_shard(part, &mut |shard| read(shard).map(|own| goes_on &= own)).map(|()| goes_on)
    }

    fn open(&mut self) -> Result<usize> {
        let (depot, expected) = (&self.depot, self.filed + self.filed / 4);
        // Going back to memory only well below the limit keeps levels from moving to and fro.
        let most_held = depot.room / HELD_WORDS_PER_WORD;
        self.may_fit =
            depot.ranks.count == 1 && expected <= most_held / if self.piles.is_some() { 2 } else { 1 };
        let count =
            if self.may_fit { shards_for(self.len() + self.len() / 2) } else { depot.piles_for(expected) };
        self.most_filed =
            if self.may_fit { most_held / tasks_for(self.shard_count()) } else { depot.most_filed(count) };
        if self.piles.is_none() {
            held(&self.readers).clear();
        }
        self.next = Some(depot.open(count)?);
        Ok(count)
    }

    fn relieve(&self, buckets: &mut Buckets) -> Result<()> {
        if let Some(next) = self.next.as_ref().filter(|_| buckets.words() > self.most_filed) {
            next.file(&buckets.of_shard)?;
            buckets.reset_for(next.count(), self.most_filed);
        }
        Ok(())
    }

    fn refill(
        &mut self,
        tasks: &[&Buckets],
        merge: impl Fn(&mut Shard, Arrivals, &mut Table) -> Result<()> + Sync,
    ) -> Result<()> {
        if self.piles.is_some() { Ok(()) } else { self.merged.refill(tasks, merge) }
    }
}

/// A cargo whose limbs all ranks agree on.
struct Agreed<C>(C, Limbs);

impl<'a, C: Counting> Cargo<Spread<'a>> for Agreed<C> {
    type Notes = C::Notes;
    const STAGE: &'static str = C::STAGE;

    fn words(&self) -> usize {
        self.0.words()
    }

    fn skips_merging(&self, level: usize) -> bool {
        self.0.skips_merging(level)
    }

    fn clear(notes: &mut C::Notes) {
        C::clear(notes);
    }

    fn file(&self, batch: &Batch, task: &mut Task<C::Notes>) -> Result<bool> {
        self.0.file(batch, task)
    }

    fn hand_over(&mut self, level: usize, tasks: &[Task<C::Notes>], home: &mut Spread<'a>) -> Result<()> {
        let buckets: Vec<&Buckets> = tasks.iter().map(|task| &task.buckets).collect();
        self.0.set_limbs(home.close(
            level,
            &buckets,
            tasks.iter().map(|task| C::top_limbs(&task.notes)).sum(),
        )?);
        self.1 = home.limbs;
        Ok(())
    }

    fn merge(&self, words: usize, shard: &mut Shard, arrivals: Arrivals, table: &mut Table) {
        C::merge_at(words, self.1, shard, arrivals, table);
    }

    fn arrived(&mut self, _: Range<usize>, _: &[Task<C::Notes>], _: &Spread<'a>) -> Result<()> {
        Ok(())
    }
}

impl Search<'_> {
    /// This rank's share of a count, as one pass of a journal. The cargo must never give up. The first state
    /// carries `carried`, and `value_of` says which total a last state belongs to.
    pub(in crate::sweep) fn count_pass<C: Counting>(
        &self,
        (cargo, carried): (C, Vec<u64>),
        key: u64,
        value_of: &dyn Fn(&[u64]) -> i64,
        (workspace, journal): (&Workspace, &Journal),
        run: &Run,
    ) -> Result<Totals> {
        let (words, mut cargo) = (self.words(), Agreed(cargo, [1; 2]));
        Totals::of_pass(journal, key, |resumed| {
            let start = if workspace.ranks.own == 0 { self.start()? } else { Vec::new() };
            let mut home = Spread {
                depot: Depot::new(workspace, SHARE, run)?,
                journal,
                run,
                words,
                format: C::format,
                merge: C::merge_at,
                limbs: [1; 2],
                merged: Level::of(start, words, carried),
                piles: None,
                filed: 0,
                states: 1,
                next: None,
                may_fit: true,
                most_filed: 0,
                expanded: 0.into(),
                expanded_before: 0,
                readers: Mutex::default(),
            };
            let from = resumed.map_or(Ok(0), |resumed| home.restore(&resumed))?;
            cargo.0.set_limbs(home.limbs[1]);
            let is_whole = self.sweep(from, &mut home, &mut cargo, &mut All, run)?;
            assert!(is_whole, "a count that leaves the process has no limit on its work");

            let (mut totals, limbs) = (Totals::default(), home.limbs[1]);
            for part in 0..home.shard_count() {
                home.each_shard(part, &mut |shard| {
                    let states = &shard.states[..shard.len * words];
                    for (index, _) in
                        self.accept(states)?.into_iter().enumerate().filter(|&(_, accepted)| accepted)
                    {
                        let value = value_of(&states[index * words..][..words]);
                        C::counts_of(shard, index, limbs)
                            .chunks(limbs)
                            .for_each(|count| totals.add(value, count));
                    }
                    run.check()
                })?;
            }
            home.depot.log_traffic(home.expanded_before, "states")?;
            totals.of_all(&workspace.ranks)
        })
    }
}
