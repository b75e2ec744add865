//! From layers that guess to plain ones, whose states are the sets of states that the same choices reach.
//!
//! A reduced diagram of guessing layers can also be had by uniting families from the bottom up. That makes a
//! diagram for every guess; this way makes only the one that is wanted, and reads one level at a time.

use frontis_sdk::Result;
use hashbrown::HashTable;
use rayon::prelude::*;

use super::layers::{Layer, Layers};
use super::plain_layers::{Children, Piece, PlainLayers};
use super::shards::{Arrivals, Home, Level, Shard};
use super::table::{Buckets, hash, shards_for, tasks_for};
use crate::model::Run;

/// Sets can be exponentially many, so it gives up at this many members for each arc of the layers.
const MOST_GROWTH: usize = 24;
/// About how many members of sets move on in one unit of a run's work.
const MEMBERS_PER_UNIT: usize = 30;

/// One task's share of a level. A set is filed as its size and its members, and a shard holds its distinct
/// sets so in `carried`.
#[derive(Default)]
struct Task {
    buckets: Buckets,
    choices: Vec<u8>,
    /// The shard of each filed set.
    shards: Vec<u16>,
    set: Vec<u64>,
}

fn sets(mut words: &[u64]) -> impl Iterator<Item = &[u64]> {
    std::iter::from_fn(move || words.split_off(..1 + *words.first()? as usize))
}

impl Layers {
    /// The same solutions without guesses or dead ends; `None` if that takes far more room.
    pub fn determinised(&self, run: &Run) -> Result<Option<PlainLayers>> {
        let is_live = self.live_states(run)?;
        let mut room = MOST_GROWTH * self.layers.iter().map(|layer| layer.arcs.len()).sum::<usize>();
        let start = if is_live[0].first() == Some(&true) { vec![1, 0] } else { Vec::new() };
        let mut level =
            Level { shards: vec![Shard { len: start.len() / 2, carried: start, ..Shard::default() }] };
        let (mut tasks, mut layers) = (Vec::<Task>::new(), Vec::new());
        for (done, (layer, is_live)) in self.layers.iter().zip(&is_live[1..]).enumerate() {
            run.report(
                "resolving the guesses",
                done,
                self.layers.len(),
                format_args!("{} states", level.len()),
            );
            let (shards, next_shards) = (level.shards.len(), shards_for(level.len() + level.len() / 2));
            let share = shards.div_ceil(tasks_for(shards));
            tasks.resize_with(shards.div_ceil(share), Task::default);
            tasks.par_iter_mut().zip(level.shards.par_chunks(share)).try_for_each(|(task, shards)| {
                task.buckets.reset(next_shards);
                task.choices.clear();
                task.shards.clear();
                shards.iter().try_for_each(|shard| {
                    sets(&shard.carried).for_each(|set| task.file(&set[1..], layer, is_live));
                    run.spend(1 + shard.carried.len() / MEMBERS_PER_UNIT)
                })
            })?;
            let buckets: Vec<&Buckets> = tasks.iter().map(|task| &task.buckets).collect();
            level.refill(&buckets, |shard, arrivals, _| {
                number_sets(shard, arrivals);
                run.check()
            })?;
            level.ensure_arcs_can_name_it()?;
            let members = level.shards.iter().map(|shard| shard.carried.len() - shard.len).sum();
            let Some(left) = room.checked_sub(members) else { return Ok(None) };
            room = left;
            let piece = |(index, task): (usize, &Task)| {
                let mut number_in = level.numbers_of(index);
                let children: Vec<u32> = task.shards.iter().map(|&shard| number_in(shard.into())).collect();
                Piece::new(&task.choices, Children::Listed(children.into()), run)
            };
            layers.push(tasks.par_iter().enumerate().map(piece).collect::<Result<_>>()?);
            run.level_done();
        }
        Ok(Some(PlainLayers { layers, accepted: vec![true; level.len()] }))
    }
}

impl Task {
    fn file(&mut self, states: &[u64], layer: &Layer, is_live: &[bool]) {
        let Self { buckets, choices, shards, set } = self;
        let mut own = 0;
        for choice in 0..2 {
            set.clear();
            set.push(0);
            for &state in states {
                let children =
                    layer.children(state as usize).filter(|own| (own.1 == choice) & is_live[own.0]);
                children.for_each(|(child, _)| set.push(child as u64));
            }
            if set.len() > 2 {
                set[1..].sort_unstable();
                set[0] = u64::MAX;
                set.dedup();
            }
            set[0] = set.len() as u64 - 1;
            if set[0] > 0 {
                shards.push(buckets.push(set, &[]) as u16);
                own |= 1 << choice;
            }
        }
        choices.push(own);
    }
}

/// Makes a shard of the distinct sets that arrived, and numbers each arrival.
fn number_sets(shard: &mut Shard, arrivals: Arrivals) {
    let Shard { len, carried, numbers, task_starts, .. } = shard;
    // Each set's start in `carried`, and its number.
    let mut known = HashTable::<[usize; 2]>::with_capacity(*len + *len / 2);
    carried.clear();
    numbers.clear();
    task_starts.clear();
    // The top bits chose the shard, and the table wants those to differ.
    let mixed = |set: &[u64]| hash(set).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    for bucket in arrivals.buckets() {
        task_starts.push(numbers.len());
        for set in sets(bucket) {
            let at = |start: usize| sets(&carried[start..]).next().unwrap_or_default();
            let new = [carried.len(), known.len()];
            let entry = known.entry(mixed(set), |own| at(own[0]) == set, |own| mixed(at(own[0])));
            let [_, number] = *entry.or_insert(new).get();
            if number == new[1] {
                carried.extend_from_slice(set);
            }
            numbers.push(number as u32);
        }
    }
    *len = known.len();
}
