//! The two engines, as the planner sees them.

use frontis_sdk::{Capability, Result};

use super::program::Program;
use crate::engines::interface::{Plan, Question, Role, Solver, Task, only_optimises};
use crate::model::{Engine, Instance, Run};

pub(crate) struct Mip(Engine);

pub(crate) const CUTS: Mip = Mip(Engine::Cuts);
pub(crate) const COMPACT: Mip = Mip(Engine::Compact);

impl Solver for Mip {
    fn engine(&self) -> Engine {
        self.0
    }

    fn role(&self) -> Role {
        if self.0 == Engine::Cuts { Role::Prover } else { Role::Reserve }
    }

    fn applies(&self, question: Question, instance: &Instance) -> Result<()> {
        match question {
            Question::Family => Err(only_optimises(self.0)),
            Question::Optimize(costs) => costs.plain_sum().and_then(|_| super::applies(self.0, instance)),
        }
    }

    fn plan(&self, instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Loaded::new(self.0, instance, run)?))
    }

    fn treats_alike(&self, one: &Instance, other: &Instance) -> bool {
        let rows = |instance: &Instance| -> Vec<_> {
            let of_each = instance.constraints.iter().map(|constraint| match self.0 {
                Engine::Cuts if constraint.offers(Capability::Cuts) => {
                    Some(constraint.starting_rows(instance.universe))
                }
                _ => constraint.offers(Capability::Model).then(|| constraint.model(instance.universe)),
            });
            of_each.map(|written| written.map(|written| written.map(|written| written.rows))).collect()
        };
        rows(one) == rows(other)
    }

    fn can_be_cautious(&self) -> bool {
        true
    }
}

/// An instance's program, with the cuts that it has gained.
pub(crate) struct Loaded {
    engine: Engine,
    pub program: Program,
}

impl Loaded {
    pub fn new(engine: Engine, instance: &Instance, run: &Run) -> Result<Self> {
        Ok(Self { engine, program: Program::new(engine, instance, run)? })
    }
}

impl Plan for Loaded {
    fn engine(&self) -> Engine {
        self.engine
    }

    fn optimize(&mut self, Task { instance, costs, board, is_cautious }: Task, run: &Run) -> Result<()> {
        let task = super::Task { instance, costs, top: board.top(), presolve: !is_cautious };
        let found = super::solve(&mut self.program, task, run)?;
        let Some(limit) = found.stopped else { return board.close(&found.solutions, self.engine) };
        found.solutions.iter().try_for_each(|items| board.offer(items, self.engine).map(drop))?;
        found.bound.into_iter().for_each(|bound| board.raise(bound, self.engine));
        Err(limit)
    }

    fn size(&self) -> String {
        self.program.size()
    }
}
