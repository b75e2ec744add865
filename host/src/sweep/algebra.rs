//! The set operations, as plugins reach them through the ABI.

use frontis_sdk::abi::{AlgebraAbi, MachineBox, RStr, Reply, guard};
use frontis_sdk::client::{ConstraintHandle, MachineHandle};
use frontis_sdk::{Choice, Error, Result};

use super::product::Search;
use super::sets::{EMPTY, FamilyId, Operation, Store};
use crate::model::Run;

/// The dear operations that keep some members of their left operand.
const FILTERS: [&str; 8] =
    ["difference", "restrict", "permit", "non-superset", "agreeing", "avoiding", "minimal", "maximal"];

pub(crate) struct HostAlgebra<'a> {
    store: &'a mut Store,
    run: &'a Run,
    /// The first error that the plugin was given. It ends the run even if the plugin drops it.
    failed: Option<Error>,
    /// Families that are known to lie within the one given, as they were filtered from it.
    narrowed: Vec<FamilyId>,
}

impl<'a> HostAlgebra<'a> {
    /// What a constraint's set operations leave of a family.
    pub fn refine(
        store: &'a mut Store,
        constraint: &ConstraintHandle,
        family: FamilyId,
        run: &'a Run,
    ) -> Result<FamilyId> {
        let order = store.order.clone();
        let mut algebra = Self { store, run, failed: None, narrowed: vec![family] };
        let refined = constraint.refine(&mut algebra, &order, family)?;
        let blamed = |error| frontis_sdk::client::blame(constraint.name(), error);
        algebra.failed.take().map_or_else(|| algebra.plain(refined), Err).map_err(blamed)?;
        let is_within = algebra.narrowed.contains(&refined)
            || algebra.store.apply(Operation::Difference, refined, family, run)? == EMPTY;
        constraint.demand(is_within, "its set operations added sets to the family")?;
        algebra.store.forget();
        Ok(refined)
    }

    fn plain(&self, family: FamilyId) -> Result<FamilyId> {
        valid(family, self.store.plain.len(), "family")
    }

    fn try_apply(&mut self, name: &str, left: FamilyId, right: u32) -> Result<FamilyId> {
        let item = || valid(right, self.store.order.len(), "edge or vertex");
        let signed = || valid(right, self.store.signed_count(), "signed family");
        let (operation, right) = match name {
            "all" => return self.store.all_sets(None),
            "minimal" => return self.store.minimal(self.plain(left)?, self.run),
            "maximal" => return self.store.maximal(self.plain(left)?, self.run),
            "union" => (Operation::Union, self.plain(right)?),
            "intersection" => (Operation::Intersection, self.plain(right)?),
            "difference" => (Operation::Difference, self.plain(right)?),
            "restrict" => (Operation::Restrict, self.plain(right)?),
            "permit" => (Operation::Permit, self.plain(right)?),
            "non-superset" => (Operation::NonSuperset, self.plain(right)?),
            "containing" => (Operation::Intersection, self.store.all_sets(Some(item()?))?),
            "toggle" => (Operation::Toggle, self.store.level_of[item()? as usize]),
            "subsets" => (Operation::Subsets, EMPTY),
            "agreeing" => (Operation::Agreeing, signed()?),
            "avoiding" => (Operation::Avoiding, signed()?),
            _ => {
                return Err(Error::plugin(format!(
                    "it needs the set operation {name:?}, which this release lacks"
                )));
            }
        };
        self.run.report("applying set operations", 0, 0, name);
        let result = self.store.apply(operation, self.plain(left)?, right, self.run)?;
        tracing::debug!("{name}: {} nodes in the store", self.store.plain.len());
        Ok(result)
    }

    fn try_subset(&mut self, within: FamilyId, machine: MachineBox, signed: bool) -> Result<FamilyId> {
        let machine =
            MachineHandle::new("", machine, if signed { Choice::Forbid } else { Choice::Take }, false)?;
        let is_everything = self.plain(within)? == self.store.all_sets(None)?;
        let within = (!is_everything).then_some((&*self.store, within));
        let layers = Search { machines: vec![machine], within, levels: self.store.order.len(), key: None }
            .build(self.run)?;
        if signed {
            self.store.add_signed_layers(layers, self.run)
        } else {
            self.store.add_layers(layers, self.run)
        }
    }

    fn reply(&mut self, call: impl FnOnce(&mut Self) -> Result<FamilyId>) -> Reply<u32> {
        guard(|| call(self).inspect_err(|error| self.failed = self.failed.take().or(Some(error.clone()))))
    }
}

fn valid(handle: u32, count: usize, what: &str) -> Result<u32> {
    if (handle as usize) < count {
        Ok(handle)
    } else {
        Err(Error::plugin(format!("there is no {what} {handle}")))
    }
}

impl AlgebraAbi for HostAlgebra<'_> {
    fn apply(&mut self, operation: RStr<'_>, left: u32, right: u32) -> Reply<u32> {
        self.reply(|own| {
            let result = own.try_apply(&operation, left, right)?;
            if FILTERS.contains(&operation.as_str()) && own.narrowed.contains(&left) {
                own.narrowed.push(result);
            }
            Ok(result)
        })
    }

    fn subset(&mut self, within: u32, machine: MachineBox, signed: bool) -> Reply<u32> {
        self.reply(|own| own.try_subset(within, machine, signed))
    }
}
