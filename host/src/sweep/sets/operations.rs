//! The set operations, each as a recurrence on the top level of its operands.

use super::{EMPTY, FamilyId, Store, UNIT};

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
    /// The members of the left that agree with a signed set of the right.
    Agreeing,
    /// Those that agree with none.
    Avoiding,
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

pub(super) const OPERATIONS: usize = MaximalOfClosed as usize + 1;
/// The most terms of a recurrence.
pub(super) const MOST_TERMS: usize = 4;

/// What a recurrence starts from.
#[derive(Clone, Copy)]
pub(super) enum Term {
    Known(FamilyId),
    /// The same operation on these, which lie below the level.
    On([FamilyId; 2]),
}

/// A step of a program on a stack. It leaves the members without the top item, and those with it.
#[derive(Clone, Copy)]
pub(super) enum Instruction {
    /// Pushes the term of this number.
    Push(u8),
    /// Replaces the last two with another operation's result on them.
    Combine(Operation),
}

use Instruction::*;

impl Operation {
    pub(super) fn program(self) -> &'static [Instruction] {
        match self {
            Union | Intersection | Difference | SymmetricDifference | Toggle => &[Push(0), Push(1)],
            Restrict => &[Push(0), Push(2), Push(1), Combine(Union)],
            Permit => &[Push(0), Push(2), Combine(Union), Push(1)],
            NonSuperset => &[Push(0), Push(2), Push(1), Combine(Intersection)],
            NonSubset => &[Push(0), Push(2), Combine(Intersection), Push(1)],
            Minimal => &[Push(0), Push(1), Push(0), Combine(NonSuperset)],
            MinimalOfClosed => &[Push(0), Push(1), Push(2), Combine(Difference)],
            Maximal => &[Push(0), Push(1), Combine(NonSubset), Push(1)],
            MaximalOfClosed => &[Push(0), Push(2), Combine(Difference), Push(1)],
            Join => &[Push(0), Push(2), Push(3), Combine(Union), Push(1), Combine(Union)],
            Meet => &[Push(0), Push(2), Combine(Union), Push(3), Combine(Union), Push(1)],
            Quotient => &[Push(0), Push(1), Combine(Intersection), Push(2)],
            Agreeing => &[Push(0), Push(3), Combine(Union), Push(2), Push(1), Combine(Union)],
            Avoiding => &[Push(0), Push(3), Combine(Intersection), Push(2), Push(1), Combine(Intersection)],
            Subsets => &[Push(0), Push(1), Combine(Union), Push(1)],
        }
    }

    /// How many terms its program uses.
    pub(super) fn terms(self) -> usize {
        let used = |instruction: &Instruction| if let Push(term) = *instruction { term + 1 } else { 0 };
        self.program().iter().map(used).max().unwrap_or(0).into()
    }

    /// The result where it needs no recurrence, or else the operands in the order in which they are stored.
    #[inline(always)]
    pub(super) fn on(self, [left, right]: [FamilyId; 2]) -> Term {
        let is_symmetric = matches!(self, Union | Intersection | SymmetricDifference | Join | Meet);
        let [left, right] = if is_symmetric { [left.min(right), left.max(right)] } else { [left, right] };
        Term::Known(match (self, left, right) {
            (Union | SymmetricDifference, EMPTY, other) | (Join, UNIT, other) => other,
            (_, EMPTY, _) | (Restrict | Permit | Agreeing, _, EMPTY) => EMPTY,
            (Difference | NonSuperset | NonSubset | Avoiding, _, EMPTY)
            | (Restrict | Quotient | Agreeing, _, UNIT) => left,
            (Permit | Meet | Subsets | Minimal | MinimalOfClosed | Maximal | MaximalOfClosed, UNIT, _) => {
                UNIT
            }
            (NonSuperset | Avoiding, _, UNIT) | (NonSubset, UNIT, _) => EMPTY,
            (Union | Intersection | Restrict | Permit, _, _) if left == right => left,
            (Difference | SymmetricDifference | NonSuperset | NonSubset, _, _) if left == right => EMPTY,
            _ => return Term::On([left, right]),
        })
    }
}

impl Store {
    /// The level at which the recurrence starts.
    #[inline(always)]
    pub(super) fn top(&self, operation: Operation, [left, right]: [FamilyId; 2]) -> u32 {
        self.plain.level(left).min(match operation {
            Agreeing | Avoiding => self.signed().level(right) / 2,
            Toggle => right,
            _ => self.plain.level(right),
        })
    }

    /// The terms for operands whose top is at `level`. Those that the program does not use mean nothing.
    #[inline(always)]
    pub(super) fn terms(
        &self,
        operation: Operation,
        [left, right]: [FamilyId; 2],
        level: u32,
    ) -> [Term; MOST_TERMS] {
        let [without, with] = self.plain.branches(left, level);
        let none = Term::Known(EMPTY);
        // A macro, as a closure is not always inlined, and the operation is then no constant.
        macro_rules! on {
            ($left:expr, $right:expr) => {
                operation.on([$left, $right])
            };
        }
        let [other_without, other_with] = match operation {
            Toggle if level == right => return [Term::Known(with), Term::Known(without), none, none],
            Toggle => [right; 2],
            Agreeing | Avoiding => {
                let [not_taking, taking] = self.signed().branches(right, 2 * level);
                let [silent, forbidding] = self.signed().branches(not_taking, 2 * level + 1);
                return [
                    on!(without, silent),
                    on!(with, taking),
                    on!(with, silent),
                    on!(without, forbidding),
                ];
            }
            _ => self.plain.branches(right, level),
        };
        let (neither, both) = (on!(without, other_without), on!(with, other_with));
        match operation {
            Restrict | NonSuperset => [neither, both, on!(with, other_without), none],
            Permit | NonSubset => [neither, both, on!(without, other_with), none],
            Join | Meet => [neither, both, on!(with, other_without), on!(without, other_with)],
            MinimalOfClosed => [neither, both, Term::Known(without), none],
            MaximalOfClosed => [neither, both, Term::Known(with), none],
            Quotient if other_with == EMPTY => [neither, neither, on!(with, other_without), none],
            Quotient if other_without == EMPTY => [both, both, none, none],
            _ => [neither, both, none, none],
        }
    }
}
