//! The host's set operations, on plain sets of sets.

use abi_stable::std_types::RStr;

use super::Mistake;
use super::layers::Layers;
use super::posed::Posed;
use super::sets::{Halt, Set, Sets, smallest};
use crate::abi::{AlgebraAbi, MachineBox, Reply, guard};
use crate::client::{MachineHandle, blame};
use crate::{Choice, Error, Result};

/// Marks the handles of signed families, so that one cannot pass for a plain family.
const SIGNED: u32 = 1 << 31;
const MOST_MEMBERS: usize = 1 << 12;

pub(super) struct PlainAlgebra<'a> {
    posed: &'a Posed,
    /// By handle, each once.
    families: Vec<Sets>,
    /// What each signed set takes and forbids.
    signed: Vec<Vec<(Set, Set)>>,
    /// Why a machine was stopped, which the plugin sees only as an error.
    halt: Option<Halt>,
}

impl<'a> PlainAlgebra<'a> {
    /// What the constraint makes of a family.
    pub fn refine(posed: &'a Posed, family: &Sets) -> Result<Sets, Halt> {
        let mut algebra =
            Self { posed, families: vec![[].into(), [0].into()], signed: Vec::new(), halt: None };
        let given = algebra.handle(family.clone());
        let refined = posed.constraint.refine(&mut algebra, &posed.order, given);
        algebra.halt.take().map_or(Ok(()), Err)?;
        let refined = algebra.family(refined?).map_err(|error| blame(posed.constraint.name(), error))?;
        match smallest(refined.difference(family)) {
            Some(set) => {
                Err(Halt::fault(Mistake::Extra, set, "an extra set, which the given family does not hold"))
            }
            None => Ok(refined.clone()),
        }
    }

    fn handle(&mut self, family: Sets) -> u32 {
        let known = self.families.iter().position(|known| *known == family);
        known.unwrap_or_else(|| {
            self.families.push(family);
            self.families.len() - 1
        }) as u32
    }

    fn family(&self, handle: u32) -> Result<&Sets> {
        self.families.get(handle as usize).ok_or_else(|| Error::plugin("used a family that does not exist"))
    }

    fn bit(&self, item: u32) -> Result<Set> {
        let exists = (item as usize) < self.posed.order.len();
        exists.then(|| 1 << item).ok_or_else(|| Error::plugin("used an item that the graph does not have"))
    }

    fn compute(&self, operation: &str, left: u32, right: u32) -> Result<Sets> {
        let (family, other) = (self.family(left)?, self.family(right));
        let keep = |keeps: &dyn Fn(Set) -> bool| family.iter().copied().filter(|&set| keeps(set)).collect();
        let contains_one = |set: Set, of: &Sets| of.iter().any(|inner| inner & !set == 0);
        let lies_in_one = |set: Set, of: &Sets| of.iter().rev().any(|outer| set & !outer == 0);
        match operation {
            "union" => Ok(family | other?),
            "intersection" => Ok(family & other?),
            "difference" => Ok(family - other?),
            "restrict" => other.map(|other| keep(&|set| contains_one(set, other))),
            "non-superset" => other.map(|other| keep(&|set| !contains_one(set, other))),
            "permit" => other.map(|other| keep(&|set| lies_in_one(set, other))),
            "minimal" => Ok(keep(&|set| family.iter().all(|&inner| inner == set || inner & !set != 0))),
            "maximal" => Ok(keep(&|set| family.iter().all(|&outer| outer == set || set & !outer != 0))),
            "all" => Ok(self.posed.all_sets()?.collect()),
            "subsets" => Ok(self.posed.all_sets()?.filter(|&set| lies_in_one(set, family)).collect()),
            "containing" => self.bit(right).map(|bit| keep(&|set| set & bit != 0)),
            "toggle" => self.bit(right).map(|bit| family.iter().map(|set| set ^ bit).collect()),
            "agreeing" | "avoiding" => {
                let signed = self.signed.get((right ^ SIGNED) as usize);
                let signed =
                    signed.ok_or_else(|| Error::plugin("used a signed family that does not exist"))?;
                Ok(keep(&|set| {
                    signed.iter().any(|(taken, forbidden)| taken & !set == 0 && forbidden & set == 0)
                        == (operation == "agreeing")
                }))
            }
            _ => Err(Error::plugin(format!("asked for the unknown set operation {operation:?}"))),
        }
    }

    fn run(&mut self, within: u32, machine: MachineBox, signed: bool) -> Result<u32, Halt> {
        let name = self.posed.constraint.name();
        let machine =
            MachineHandle::new(name, machine, if signed { Choice::Forbid } else { Choice::Take }, false)?;
        let within = self.family(within).map_err(|error| blame(name, error))?;
        let mut accepted = Vec::new();
        Layers::build(&machine, self.posed, Some(within))?.each_path(&mut |path| {
            accepted.push((path.taken, path.forbidden));
            Ok(())
        })?;
        if !signed {
            return Ok(self.handle(accepted.into_iter().map(|(taken, _)| taken).collect()));
        }
        self.signed.push(accepted);
        Ok(SIGNED | (self.signed.len() - 1) as u32)
    }
}

impl AlgebraAbi for PlainAlgebra<'_> {
    fn apply(&mut self, operation: RStr<'_>, left: u32, right: u32) -> Reply<u32> {
        guard(|| match self.compute(&operation, left, right)? {
            family if family.len() > MOST_MEMBERS => {
                Err(Error::limit("its families are too large to list here"))
            }
            family => Ok(self.handle(family)),
        })
    }

    fn subset(&mut self, within: u32, machine: MachineBox, signed: bool) -> Reply<u32> {
        guard(|| {
            self.run(within, machine, signed).map_err(|halt| {
                self.halt = Some(halt);
                Error::limit("the test has ended")
            })
        })
    }
}
