//! The set operations. Each is a recurrence on the top level, run on a stack of its own.

use frontis_sdk::Result;

use super::{EMPTY, FamilyId, Store, UNIT};
use crate::model::Run;

const CHECK_EVERY: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
    /// The members of the left that contain a member of the right.
    Restrict,
    /// The members of the left that lie within a member of the right.
    Permit,
    /// The members of the left that contain no member of the right.
    NonSuperset,
    /// The members of the left that lie within no member of the right.
    NonSubset,
    /// Each union of a member of the left and one of the right.
    Join,
    /// Each intersection of a member of the left and one of the right.
    Meet,
    /// The sets that share nothing with any member of the right, which has one, and with each make one of the left.
    Quotient,
    /// The members of the left that agree with a signed set of the right, a ternary diagram.
    Agreeing,
    /// Every subset of a member of the left.
    Subsets,
    /// The left with the item at the level on the right put in or taken out.
    Toggle,
    /// The members of the left that contain no other.
    Minimal,
    /// The same, where every superset of a member is one.
    MinimalOfClosed,
    /// The members of the left that lie within no other.
    Maximal,
    /// The same, where every subset of a member is one.
    MaximalOfClosed,
}

use Operation::*;

#[derive(Clone, Copy)]
enum Work {
    /// Pushes a result.
    Apply(Operation, FamilyId, FamilyId),
    /// Replaces the last two results with the operation's result on them.
    Combine(Operation),
    /// Replaces the last two results with their node at a level, which is the result of this call.
    Finish(u32, Operation, FamilyId, FamilyId),
}

use Work::*;

/// The result where it needs no recurrence.
#[inline]
fn shortcut(operation: Operation, left: FamilyId, right: FamilyId) -> Option<FamilyId> {
    match (operation, left, right) {
        (Union | SymmetricDifference, EMPTY, other) | (Join, UNIT, other) => Some(other),
        (_, EMPTY, _) | (Intersection | Restrict | Permit | Join | Meet | Agreeing, _, EMPTY) => Some(EMPTY),
        (Union | Difference | SymmetricDifference | NonSuperset | NonSubset, _, EMPTY)
        | (Restrict | Join | Quotient | Agreeing, _, UNIT) => Some(left),
        (Permit | Meet | Subsets | Minimal | MinimalOfClosed | Maximal | MaximalOfClosed, UNIT, _) => {
            Some(UNIT)
        }
        (NonSuperset, _, UNIT) | (NonSubset, UNIT, _) => Some(EMPTY),
        (Union | Intersection | Restrict | Permit, _, _) if left == right => Some(left),
        (Difference | SymmetricDifference | NonSuperset | NonSubset, _, _) if left == right => Some(EMPTY),
        _ => None,
    }
}

impl Store {
    pub fn apply(
        &mut self,
        operation: Operation,
        left: FamilyId,
        right: FamilyId,
        run: &Run,
    ) -> Result<FamilyId> {
        if let Some(result) = shortcut(operation, left, right) {
            return Ok(result);
        }
        let (mut work, mut results) = (vec![Apply(operation, left, right)], Vec::new());
        let last_two = |results: &mut Vec<FamilyId>| {
            let (second, first) = (results.pop(), results.pop());
            [first, second].map(|result| result.unwrap_or(EMPTY))
        };
        while let Some(next) = work.pop() {
            let (operation, left, right) = match next {
                Apply(operation, left, right) => (operation, left, right),
                Combine(operation) => {
                    let [left, right] = last_two(&mut results);
                    (operation, left, right)
                }
                Finish(level, operation, left, right) => {
                    let result = self.plain.node(level, last_two(&mut results))?;
                    self.results.insert((operation, left, right), result);
                    results.push(result);
                    if self.results.len().is_multiple_of(CHECK_EVERY) {
                        run.check()?;
                    }
                    continue;
                }
            };
            let is_symmetric = matches!(operation, Union | Intersection | SymmetricDifference | Join | Meet);
            let (left, right) = if is_symmetric && left > right { (right, left) } else { (left, right) };
            match shortcut(operation, left, right)
                .or_else(|| self.results.get(&(operation, left, right)).copied())
            {
                Some(result) => results.push(result),
                None => self.split(operation, left, right, &mut work),
            }
        }
        Ok(results[0])
    }

    /// Schedules the recurrence: first the members without the top item, then those with it.
    #[inline]
    fn split(&self, operation: Operation, left: FamilyId, right: FamilyId, work: &mut Vec<Work>) {
        let level = self.plain.level(left).min(match operation {
            Agreeing => self.signed.level(right),
            Toggle => right,
            _ => self.plain.level(right),
        });
        let [without, with] = self.plain.branches(left, level);
        let [other_without, other_with, forbidding] = match operation {
            Agreeing => self.signed.branches(right, level),
            Toggle => [right; 3],
            _ => {
                let [without, with] = self.plain.branches(right, level);
                [without, with, EMPTY]
            }
        };
        let on = |left, right| Apply(operation, left, right);
        let known = |family| Apply(Union, family, EMPTY);
        let (neither, both) = (on(without, other_without), on(with, other_with));
        let (only_left, only_right) = (on(with, other_without), on(without, other_with));
        let recurrence: &[Work] = match operation {
            Toggle if level == right => &[known(with), known(without)],
            Union | Intersection | Difference | SymmetricDifference | Toggle => &[neither, both],
            Restrict => &[neither, only_left, both, Combine(Union)],
            Permit => &[neither, only_right, Combine(Union), both],
            NonSuperset => &[neither, only_left, both, Combine(Intersection)],
            NonSubset => &[neither, only_right, Combine(Intersection), both],
            Minimal => &[neither, both, neither, Combine(NonSuperset)],
            MinimalOfClosed => &[neither, both, known(without), Combine(Difference)],
            Maximal => &[neither, both, Combine(NonSubset), both],
            MaximalOfClosed => &[neither, known(with), Combine(Difference), both],
            Join => &[neither, only_left, only_right, Combine(Union), both, Combine(Union)],
            Meet => &[neither, only_left, Combine(Union), only_right, Combine(Union), both],
            Quotient if other_with == EMPTY => &[neither, only_left],
            Quotient if other_without == EMPTY => &[both, known(EMPTY)],
            Quotient => &[neither, both, Combine(Intersection), known(EMPTY)],
            Agreeing => &[neither, on(without, forbidding), Combine(Union), only_left, both, Combine(Union)],
            Subsets => &[neither, both, Combine(Union), both],
        };
        work.push(Finish(level, operation, left, right));
        work.extend(recurrence.iter().rev());
    }
}
