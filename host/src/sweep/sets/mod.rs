//! Reduced ZDDs with shared nodes, and the set operations on them.

mod breadth_first;
mod convert;
mod depth_first;
mod extremes;
mod memo;
mod nodes;
mod operations;
mod reshape;
mod shares;
#[cfg(test)]
mod tests;

use frontis_sdk::Result;

use crate::model::Run;
use memo::Memo;
use nodes::Nodes;
pub(crate) use operations::Operation;
use operations::{OPERATIONS, Term};

pub(crate) type FamilyId = u32;
/// The family with no member.
pub(crate) const EMPTY: FamilyId = 0;
/// The family whose only member is the empty set.
pub(crate) const UNIT: FamilyId = 1;

/// A batch that takes more steps than this goes on breadth first. Tests are small, and must reach both ways.
const DEPTH_FIRST_STEPS: usize = if cfg!(test) { 3 } else { 1 << 9 };

/// All families over one order of the items.
pub(crate) struct Store {
    pub(super) order: Vec<u32>,
    pub(super) level_of: Vec<u32>,
    pub(super) plain: Nodes,
    /// Families of signed sets, with two levels for each item: one for taking it, then one for forbidding it.
    signed: Option<Box<Store>>,
    /// For each operation and level, its results so far.
    results: [Vec<Memo>; OPERATIONS],
    /// How many those are.
    remembered: usize,
    stacks: depth_first::Stacks,
}

impl Store {
    pub fn new(order: &[u32]) -> Self {
        let mut level_of = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&item, level)| level_of[item as usize] = level);
        Self {
            order: order.to_vec(),
            level_of,
            plain: Nodes::new(order.len()),
            signed: None,
            results: Default::default(),
            remembered: 0,
            stacks: Default::default(),
        }
    }

    /// The members without and with the item at a level, which is not below the family's top.
    #[inline]
    pub fn branches(&self, family: FamilyId, level: u32) -> [FamilyId; 2] {
        self.plain.branches(family, level)
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// Every set, or with `demanded` every set that holds that item.
    pub fn all_sets(&mut self, demanded: Option<u32>) -> Result<FamilyId> {
        (0..self.order.len()).rev().try_fold(UNIT, |below, level| {
            let without = if demanded == Some(self.order[level]) { EMPTY } else { below };
            self.plain.node(level as u32, [without, below])
        })
    }

    /// Before there are any others, the two terminals are the plain ones.
    #[inline(always)]
    pub(super) fn signed(&self) -> &Nodes {
        self.signed.as_ref().map_or(&self.plain, |signed| &signed.plain)
    }

    pub(super) fn signed_count(&self) -> usize {
        self.signed.as_ref().map_or(2, |signed| signed.plain.len())
    }

    #[inline(always)]
    fn memo(&self, operation: Operation, level: u32) -> &Memo {
        &self.results[operation as usize][level as usize]
    }

    #[inline]
    fn memo_mut(&mut self, operation: Operation, level: u32) -> &mut Memo {
        let levels = &mut self.results[operation as usize];
        if levels.is_empty() {
            levels.resize_with(self.order.len(), Memo::default);
        }
        &mut levels[level as usize]
    }

    /// Frees the results that were kept to spare work.
    pub fn forget(&mut self) {
        (self.results, self.remembered) = Default::default();
    }

    pub fn apply(
        &mut self,
        operation: Operation,
        left: FamilyId,
        right: FamilyId,
        run: &Run,
    ) -> Result<FamilyId> {
        match operation.on([left, right]) {
            Term::Known(result) => Ok(result),
            Term::On(_) => self.apply_all(operation, [&[left], &[right]], run).map(|results| results[0]),
        }
    }

    /// The result for each pair of operands. It is far faster than one by one.
    fn apply_all(
        &mut self,
        operation: Operation,
        [left, right]: [&[FamilyId]; 2],
        run: &Run,
    ) -> Result<Vec<FamilyId>> {
        let (mut results, mut steps) = (Vec::new(), DEPTH_FIRST_STEPS);
        for (&left, &right) in left.iter().zip(right).take_while(|_| left.len() <= DEPTH_FIRST_STEPS) {
            match operation.on([left, right]) {
                Term::Known(result) => results.push(result),
                Term::On(operands) => match self.depth_first(operation, operands, &mut steps)? {
                    Some(result) => results.push(result),
                    None => break,
                },
            }
        }
        if results.len() == left.len() {
            return Ok(results);
        }
        // A batch that is stopped leaves places that were claimed and never filled.
        self.breadth_first(operation, [left, right], run).inspect_err(|_| self.forget())
    }
}
