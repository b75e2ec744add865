//! The `zdd` engine: an order, then the steps along it, then tallies of weights, then a [`sieve`] of budgets
//! and followers of parts, then set operations.

mod costing;
mod journaled;
mod loosened;
mod measuring;
mod reduced;
mod sieve;
mod stages;
mod tally;
#[cfg(test)]
mod tests;
mod windows;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, Error, Result};

pub(crate) use loosened::{Loosened, Superset, ends_with_tallies};
pub(crate) use reduced::Reduced;
pub(crate) use sieve::{can_price, follows_parts};
pub(crate) use stages::Stages;
pub(crate) use tally::Thinned;

use super::interface::{Plan, Question, Role, Solver, Windows};
use crate::model::{Costs, Engine, Instance, Run};

pub(crate) struct Zdd;

impl Solver for Zdd {
    fn engine(&self) -> Engine {
        Engine::Zdd
    }

    fn role(&self) -> Role {
        Role::Diagram
    }

    fn applies(&self, _: Question, instance: &Instance) -> Result<()> {
        let usable =
            [Capability::Steps, Capability::PartBounds, Capability::SetOperations, Capability::FollowsParts];
        let is_fit = |constraint: &ConstraintHandle| {
            usable.iter().any(|&one| constraint.offers(one))
                || constraint.limits().is_some_and(|limits| can_price(&limits.measure))
        };
        let Some(unfit) = instance.constraints.iter().find(|constraint| !is_fit(constraint)) else {
            return Ok(());
        };
        Err(Error::input(match unfit.limits() {
            Some(limits) => format!("the measure {} has no cost for a diagram", limits.measure.text()),
            None => format!("{} has no steps, part bounds or set operations", unfit.name()),
        }))
    }

    fn plan(&self, instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Stages::new(instance, false, run)?))
    }

    fn windows<'a>(
        &self,
        instance: &'a Instance,
        costs: &'a Costs,
        run: &Run,
    ) -> Result<Option<Box<dyn Windows + 'a>>> {
        if instance.offering(Capability::Steps).next().is_none() || costs.of_item().is_none() {
            return Ok(None);
        }
        Ok(Some(Box::new(windows::StepWindows::new(instance, costs, run)?)))
    }
}
