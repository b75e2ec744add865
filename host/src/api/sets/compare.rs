//! Equality and inclusion.

use std::cmp::Ordering;

use frontis_sdk::{ErrorKind, Result};

use crate::api::Family;
use crate::model::{Options, Run};
use crate::sweep::sets::{EMPTY, Operation};

impl Family {
    /// `Less` if this is a proper subfamily of the other, `Greater` the other way round, and `None` if each
    /// has a member that the other lacks.
    pub fn compare(&self, other: &Self, options: &Options) -> Result<Option<Ordering>> {
        let other = &self.operand(other, options)?;
        let by_count = self.count().cmp(other.count());
        let pair = if by_count == Ordering::Greater { [1, 0] } else { [0, 1] };
        Ok(self.leaves_nothing(Operation::Difference, other, pair, options)?.then_some(by_count))
    }

    /// Whether the two have no member in common.
    pub fn is_disjoint(&self, other: &Self, options: &Options) -> Result<bool> {
        self.leaves_nothing(Operation::Intersection, &*self.operand(other, options)?, [0, 1], options)
    }

    fn leaves_nothing(
        &self,
        operation: Operation,
        other: &Self,
        [left, right]: [usize; 2],
        options: &Options,
    ) -> Result<bool> {
        let run = &Run::on_this_thread(options);
        let (mut store, both) = Self::gathered(&[self, other], run)?;
        Ok(store.apply(operation, both[left], both[right], run)? == EMPTY)
    }
}

/// Families are equal if they have the same members, whatever their constraints.
impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.count() == other.count() && self.partial_cmp(other).is_some()
    }
}

impl Eq for Family {}

/// Inclusion. Families over other edges or vertices do not compare.
///
/// # Panics
/// If memory runs out. [`Family::compare`] returns that as an error.
impl PartialOrd for Family {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.compare(other, &Options::default()).unwrap_or_else(|error| match error.kind() {
            ErrorKind::Input => None,
            _ => panic!("cannot compare two families: {error}"),
        })
    }
}

impl std::fmt::Debug for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Family of {} solutions in {} nodes", self.count(), self.nodes())
    }
}
