//! Operations that also act on the items which a diagram skips.

use frontis_sdk::Result;

use super::Operation::{Intersection, Toggle, Union};
use super::{EMPTY, FamilyId, Store, UNIT};
use crate::model::Run;

const CHECK_EVERY: usize = 1 << 12;

/// Makes a value from a level, the members without and with its item, and the values of those.
type Rule<'a, T> = &'a dyn Fn(&mut Store, u32, [FamilyId; 2], [T; 2]) -> Result<T>;

impl Store {
    /// Each member's complement.
    pub fn complement(&mut self, family: FamilyId, run: &Run) -> Result<FamilyId> {
        let rule: Rule<_> = &|store, level, _, [without, with]| store.plain.node(level, [with, without]);
        self.fold_levels(family, [EMPTY, UNIT], rule, run)
    }

    /// The sets that share an item with every member.
    pub fn hitting(&mut self, family: FamilyId, run: &Run) -> Result<FamilyId> {
        let rule: Rule<_> = &|store, level, _, [without, with]| {
            let both = store.apply(Intersection, without, with, run)?;
            store.plain.node(level, [both, without])
        };
        self.fold_levels(family, [UNIT, EMPTY], rule, run)
    }

    /// The members with any one item added, or else with any one removed.
    pub fn one_away(&mut self, family: FamilyId, adding: bool, run: &Run) -> Result<FamilyId> {
        let rule: Rule<_> =
            &|store, level, own, below| store.step_away(level, own, below, usize::from(adding), run);
        self.fold_levels(family, [EMPTY; 2], rule, run)
    }

    /// The members with any one item exchanged for one that they lack.
    pub fn exchanged(&mut self, family: FamilyId, run: &Run) -> Result<FamilyId> {
        let rule: Rule<[FamilyId; 3]> = &|store, level, own, [without, with]| {
            let ([fewer, more, swapped], [fewer_with, more_with, swapped_with]) = (without, with);
            let dropping = store.apply(Union, swapped, more_with, run)?;
            let gaining = store.apply(Union, swapped_with, fewer, run)?;
            Ok([
                store.step_away(level, own, [fewer, fewer_with], 0, run)?,
                store.step_away(level, own, [more, more_with], 1, run)?,
                store.plain.node(level, [dropping, gaining])?,
            ])
        };
        Ok(self.fold_levels(family, [[EMPTY; 3]; 2], rule, run)?[2])
    }

    /// The members with an item put in where it lacks, and taken out elsewhere.
    pub fn toggled(&mut self, family: FamilyId, item: usize, run: &Run) -> Result<FamilyId> {
        self.apply(Toggle, family, self.level_of[item], run)
    }

    /// The change is made further `below`, or here, by moving a member to the branch `to`.
    fn step_away(
        &mut self,
        level: u32,
        own: [FamilyId; 2],
        mut below: [FamilyId; 2],
        to: usize,
        run: &Run,
    ) -> Result<FamilyId> {
        below[to] = self.apply(Union, below[to], own[1 - to], run)?;
        self.plain.node(level, below)
    }

    /// A value for a family, bottom-up through every level. `ends` are those of [`EMPTY`] and [`UNIT`] below all.
    fn fold_levels<T: Copy>(
        &mut self,
        family: FamilyId,
        ends: [T; 2],
        rule: Rule<T>,
        run: &Run,
    ) -> Result<T> {
        let levels = self.order.len();
        let mut of_empty = vec![ends[0]; levels + 1];
        for level in (0..levels).rev() {
            of_empty[level] = rule(self, level as u32, [EMPTY; 2], [of_empty[level + 1]; 2])?;
        }
        let reached: Vec<FamilyId> = self.plain.by_level(family).into_iter().rev().flatten().collect();
        // For each node, its values from its own level upwards.
        let mut known = vec![Vec::new(); family.max(UNIT) as usize + 1];
        known[UNIT as usize].push(ends[1]);
        let value = |store: &mut Self, known: &mut [Vec<T>], id: FamilyId, level: u32| {
            if id == EMPTY {
                return Ok(of_empty[level as usize]);
            }
            let (own, values) = (store.plain.level(id), &mut known[id as usize]);
            for skipped in (level..own + 1 - values.len() as u32).rev() {
                let below = [values[values.len() - 1], of_empty[skipped as usize + 1]];
                values.push(rule(store, skipped, [id, EMPTY], below)?);
            }
            Ok(values[(own - level) as usize])
        };
        for (done, id) in reached.iter().map(|&id| id as usize).enumerate() {
            if done.is_multiple_of(CHECK_EVERY) {
                run.report("applying set operations", done, reached.len(), "");
            }
            run.check()?;
            let node = self.plain.nodes[id];
            let [without, with] = node.children.map(|child| value(self, &mut known, child, node.level + 1));
            known[id] = vec![rule(self, node.level, node.children, [without?, with?])?];
        }
        value(self, &mut known, family, 0)
    }
}
