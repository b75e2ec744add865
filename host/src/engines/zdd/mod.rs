//! The `zdd` engine: an order, then the steps along it, then tallies of weights, then set operations.

mod reduced;
mod stages;
mod tally;

use frontis_sdk::{Capability, Error, Result};

pub(crate) use reduced::Reduced;
pub(crate) use stages::Stages;

use super::interface::{Plan, Question, Role, Solver};
use crate::model::{Engine, Instance, Run};

pub(crate) struct Zdd;

impl Solver for Zdd {
    fn engine(&self) -> Engine {
        Engine::Zdd
    }

    fn role(&self) -> Role {
        Role::Diagram
    }

    fn applies(&self, _: Question, instance: &Instance) -> Result<()> {
        let usable = [Capability::Steps, Capability::PartBounds, Capability::SetOperations];
        match instance.constraints.iter().find(|constraint| !usable.iter().any(|&one| constraint.offers(one)))
        {
            Some(unfit) => {
                Err(Error::input(format!("{} has no steps, part bounds or set operations", unfit.name())))
            }
            None => Ok(()),
        }
    }

    fn plan(&self, instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Stages::new(instance, false, run)?))
    }
}
