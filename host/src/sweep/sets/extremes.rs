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
        let is_used = self.reached(family);
        for id in (2..is_used.len()).filter(|&id| is_used[id]) {
            let node = self.plain.nodes[id];
            let [without, with] = node.children;
            let skips_a_level =
                |&child: &FamilyId| child != EMPTY && self.plain.level(child) != node.level + 1;
            let (inner, outer) = if upwards { (without, with) } else { (with, without) };
            if upwards && node.children.iter().any(skips_a_level)
                || self.apply(Operation::Difference, inner, outer, run)? != EMPTY
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
