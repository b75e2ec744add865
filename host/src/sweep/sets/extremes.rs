//! The minimal and the maximal members of a family.

use frontis_sdk::Result;

use super::{EMPTY, FamilyId, Operation, Store};
use crate::model::Run;

impl Store {
    /// The members that contain no other.
    pub fn minimal(&mut self, family: FamilyId, run: &Run) -> Result<FamilyId> {
        let is_closed = self.is_closed(family, true, run)?;
        self.apply(
            if is_closed { Operation::MinimalOfClosed } else { Operation::Minimal },
            family,
            EMPTY,
            run,
        )
    }

    /// The members that lie within no other.
    pub fn maximal(&mut self, family: FamilyId, run: &Run) -> Result<FamilyId> {
        let is_closed = self.is_closed(family, false, run)?;
        self.apply(
            if is_closed { Operation::MaximalOfClosed } else { Operation::Maximal },
            family,
            EMPTY,
            run,
        )
    }

    /// Whether every superset of a member is one, or with `upwards` false every subset. A member is then
    /// beaten only if it is by one that differs in a single item, which is far cheaper to find.
    fn is_closed(&mut self, family: FamilyId, upwards: bool, run: &Run) -> Result<bool> {
        for (ids, level) in self.plain.by_level(family).into_iter().zip(0..self.order.len() as u32).rev() {
            let children =
                |side: usize| ids.iter().map(|&id| self.branches(id, level)[side]).collect::<Vec<_>>();
            let (without, with) = (children(0), children(1));
            let skips_a_level = |&child: &FamilyId| child != EMPTY && self.plain.level(child) != level + 1;
            if upwards && without.iter().chain(&with).any(skips_a_level) {
                return Ok(false);
            }
            let nested: [&[FamilyId]; 2] = if upwards { [&without, &with] } else { [&with, &without] };
            if self.apply_all(Operation::Difference, nested, run)?.iter().any(|&rest| rest != EMPTY) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
