//! A batch of one operation, level by level and on all cores.
//!
//! On the way down, each level's calls claim their places in its table, and the new ones call on for their
//! terms. On the way up, the level's program runs on whole columns of terms, so that what it combines is again
//! a batch. The lookups of a level do not wait for each other, which hides the time that memory takes.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use frontis_sdk::Result;

use super::memo::{LOOKAHEAD, key_of, pair_of};
use super::nodes::prepare;
use super::operations::{Instruction, MOST_TERMS, Operation, Term};
use super::shares::{each, share_for};
use super::{FamilyId, Store};
use crate::model::Run;
use crate::sweep::table::{prefetch, shares_of};

/// About how many calls are served in one unit of a run's work.
const CALLS_PER_UNIT: usize = 25;
/// A task works on so many calls at a time, which then stay in the cache.
const BLOCK: usize = 1 << 7;

#[derive(Clone, Copy)]
struct Call {
    operands: u64,
    /// Where the result goes: the number of a share, and a place among its terms.
    caller: [u32; 2],
}

/// Calls by their level.
struct Onward {
    /// The place of a level in `lists`, plus 1, by its distance from the caller's if that is short.
    near: [u32; 64],
    far: rustc_hash::FxHashMap<u32, u32>,
    lists: Vec<(u32, Vec<Call>)>,
}

impl Onward {
    fn new() -> Self {
        Self { near: [0; 64], far: Default::default(), lists: Vec::new() }
    }

    #[inline(always)]
    fn list(&mut self, from: u32, level: u32) -> &mut Vec<Call> {
        let known = match self.near.get_mut((level - from) as usize) {
            Some(known) => known,
            None => self.far.entry(level).or_default(),
        };
        if *known == 0 {
            self.lists.push((level, Vec::new()));
            *known = self.lists.len() as u32;
        }
        &mut self.lists[*known as usize - 1].1
    }
}

/// One task's part of a level.
#[derive(Default)]
struct Share {
    /// For each call, its place in the level's table and its caller.
    served: Vec<(u32, [u32; 2])>,
    /// The places that it claimed first.
    owed: Vec<u32>,
    /// The terms of each of those.
    terms: Vec<AtomicU32>,
}

impl Store {
    pub(super) fn breadth_first(
        &mut self,
        operation: Operation,
        [left, right]: [&[FamilyId]; 2],
        run: &Run,
    ) -> Result<Vec<FamilyId>> {
        let size = share_for(left.len());
        let first = each(left.chunks(size).zip(right.chunks(size)).zip(0..), |((left, right), number)| {
            let mut share = Share { terms: Vec::with_capacity(left.len()), ..Share::default() };
            let (mut onward, mut terms) = (Onward::new(), Vec::new());
            for (left, right) in left.chunks(BLOCK).zip(right.chunks(BLOCK)) {
                terms.clear();
                terms.extend(left.iter().zip(right).map(|(&left, &right)| operation.on([left, right])));
                self.call_on(operation, &terms, 0, (number, &mut share), &mut onward);
            }
            (share, onward)
        });
        let (mut shares, mut waiting, mut levels) = (Vec::new(), BTreeMap::<u32, Vec<_>>::new(), Vec::new());
        let mut made = first;
        loop {
            for (share, onward) in made {
                shares.push(share);
                onward
                    .lists
                    .into_iter()
                    .for_each(|(level, calls)| waiting.entry(level).or_default().push(calls));
            }
            let Some((level, calls)) = waiting.pop_first() else { break };
            levels.push((level, shares.len()));
            made = self.descend(operation, level, &calls, shares.len(), run)?;
        }
        for (level, first) in levels.into_iter().rev() {
            let own = shares.split_off(first);
            self.ascend(operation, level, own, &shares, run)?;
        }
        Ok(shares.into_iter().flat_map(|share| share.terms).map(AtomicU32::into_inner).collect())
    }

    /// Adds terms to a share, and a call for each that is not known.
    #[inline(always)]
    fn call_on(
        &self,
        operation: Operation,
        terms: &[Term],
        from: u32,
        (number, share): (u32, &mut Share),
        onward: &mut Onward,
    ) {
        for (index, &term) in terms.iter().enumerate() {
            if let Some(&Term::On(later)) = terms.get(index + LOOKAHEAD) {
                self.expect(later);
            }
            share.terms.push(AtomicU32::new(match term {
                Term::Known(family) => family,
                Term::On(operands) => {
                    let call =
                        Call { operands: key_of(operands), caller: [number, share.terms.len() as u32] };
                    onward.list(from, self.top(operation, operands)).push(call);
                    0
                }
            }));
        }
    }

    #[inline(always)]
    fn expect(&self, operands: [FamilyId; 2]) {
        operands.iter().for_each(|&id| prefetch(self.plain.nodes.as_ptr().wrapping_add(id as usize)));
    }

    /// Serves the calls of a level. Its shares are numbered from `first`.
    fn descend(
        &mut self,
        operation: Operation,
        level: u32,
        calls: &[Vec<Call>],
        first: usize,
        run: &Run,
    ) -> Result<Vec<(Share, Onward)>> {
        let count = calls.iter().map(Vec::len).sum();
        prepare(self.memo_mut(operation, level), count, run)?;
        let (mut groups, mut room) = (Vec::<Vec<&[Call]>>::new(), 0_usize);
        for block in calls.iter().flat_map(|calls| calls.chunks(BLOCK)) {
            if room == 0 {
                groups.push(Vec::new());
                room = share_for(count);
            }
            groups.last_mut().into_iter().for_each(|group| group.push(block));
            room = room.saturating_sub(block.len());
        }
        let is_shared = groups.len() > 1;
        let made = each(groups.into_iter().zip(first as u32..), |(blocks, number)| {
            let task = (level, &blocks[..], number, is_shared);
            match operation {
                // The three that others are made of get a loop of their own.
                Operation::Union => self.serve(|| Operation::Union, task, run),
                Operation::Intersection => self.serve(|| Operation::Intersection, task, run),
                Operation::Difference => self.serve(|| Operation::Difference, task, run),
                other => self.serve(|| other, task, run),
            }
        });
        let made = made.into_iter().collect::<Result<Vec<_>>>()?;
        let owed = made.iter().map(|(share, _)| share.owed.len()).sum::<usize>();
        self.memo_mut(operation, level).len += owed;
        self.remembered += owed;
        run.spend(1 + count / CALLS_PER_UNIT).map(|()| made)
    }

    #[inline(never)]
    fn serve(
        &self,
        operation: impl Fn() -> Operation,
        (level, blocks, number, is_shared): (u32, &[&[Call]], u32, bool),
        run: &Run,
    ) -> Result<(Share, Onward)> {
        let operation = operation();
        let (memo, term_count) = (self.memo(operation, level), operation.terms());
        let count = blocks.iter().map(|block| block.len()).sum();
        let mut share = Share {
            served: Vec::with_capacity(count),
            owed: Vec::with_capacity(count),
            terms: Vec::with_capacity(count * term_count),
        };
        let mut onward = Onward::new();
        let (mut fresh, mut terms) = (Vec::new(), Vec::new());
        for (passed, block) in blocks.iter().enumerate() {
            if passed % 256 == 255 {
                run.check()?;
            }
            block.iter().for_each(|call| memo.expect(call.operands));
            fresh.resize(block.len(), (0, 0));
            let mut new = 0;
            for call in *block {
                self.expect(pair_of(call.operands));
                let (place, is_new) = memo.claim(call.operands, is_shared);
                share.served.push((place, call.caller));
                fresh[new] = (place, call.operands);
                new += usize::from(is_new);
            }
            share.owed.extend(fresh[..new].iter().map(|&(place, _)| place));
            terms.clear();
            for &(_, operands) in &fresh[..new] {
                let own = self.terms(operation, pair_of(operands), level);
                terms.extend_from_slice(&own);
                terms.truncate(terms.len() - (MOST_TERMS - term_count));
            }
            self.call_on(operation, &terms, level, (number, &mut share), &mut onward);
        }
        Ok((share, onward))
    }

    /// Works out what the shares of a level owe, and answers its calls.
    fn ascend(
        &mut self,
        operation: Operation,
        level: u32,
        own: Vec<Share>,
        callers: &[Share],
        run: &Run,
    ) -> Result<()> {
        run.check()?;
        let (term_count, count) = (operation.terms(), own.iter().map(|share| share.owed.len()).sum());
        let mut stack: Vec<Vec<FamilyId>> = Vec::new();
        let last_two = |stack: &mut Vec<Vec<FamilyId>>| {
            let (second, first) = (stack.pop(), stack.pop());
            [first, second].map(Option::unwrap_or_default)
        };
        for instruction in operation.program() {
            let column = match *instruction {
                Instruction::Push(term) => {
                    let mut column = vec![0; count];
                    let places = shares_of(&mut column, own.iter().map(|share| share.owed.len()));
                    each(own.iter().zip(places), |(share, places)| {
                        for (place, terms) in places.iter_mut().zip(share.terms.chunks_exact(term_count)) {
                            *place = terms[usize::from(term)].load(Relaxed);
                        }
                    });
                    column
                }
                Instruction::Combine(other) => {
                    let [left, right] = last_two(&mut stack);
                    self.apply_all(other, [&left, &right], run)?
                }
            };
            stack.push(column);
        }
        let results = self.plain.nodes_at(level, last_two(&mut stack), run)?;
        let (memo, mut rest) = (self.memo(operation, level), &results[..]);
        let owed =
            own.iter().map(|share| (&share.owed, rest.split_off(..share.owed.len()).unwrap_or_default()));
        each(owed, |(places, results)| {
            places.iter().zip(results).for_each(|(&place, &id)| memo.set(place, id))
        });
        each(own, |share| {
            for (place, [caller, term]) in share.served {
                callers[caller as usize].terms[term as usize].store(memo.value(place), Relaxed);
            }
        });
        Ok(())
    }
}
