//! The two engines, as the planner sees them.

use frontis_sdk::{Capability, Error, Result};

use super::program::Program;
#[cfg(feature = "highs")]
use super::search::{self, Job};
use crate::engines::interface::{Plan, Question, Role, Solver, Task, only_optimises};
#[cfg(feature = "highs")]
use crate::engines::interface::{Resolved, Window, Windows};
#[cfg(feature = "highs")]
use crate::model::Costs;
use crate::model::{Engine, Instance, Run};

pub(crate) struct Mip(Engine);

pub(crate) const CUTS: Mip = Mip(Engine::Cuts);
pub(crate) const COMPACT: Mip = Mip(Engine::Compact);

/// Says why the constraints cannot be written as this engine's rows, if so.
pub(crate) fn has_rows(engine: Engine, instance: &Instance) -> Result<()> {
    if instance.base.is_some() {
        return Err(Error::input(format!("the {engine} engine cannot start from a saved diagram")));
    }
    match instance.constraints.iter().find(|constraint| !constraint.offers(Capability::Model)) {
        Some(constraint) if engine == Engine::Compact => Err(Error::input(format!(
            "the compact engine needs a model, and {} has none; the cuts engine does without",
            constraint.name()
        ))),
        _ => Ok(()),
    }
}

/// Says why the engine cannot solve this instance, if so.
pub(crate) fn applies(engine: Engine, instance: &Instance) -> Result<()> {
    if !cfg!(feature = "highs") {
        return Err(Error::input(format!(
            "the {engine} engine needs HiGHS, and this build is without the cargo feature highs"
        )));
    }
    has_rows(engine, instance)
}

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
            Question::Optimize(costs) => costs.has_model().and_then(|()| applies(self.0, instance)),
        }
    }

    fn plan(&self, _: &Instance, _: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Loaded::new(self.0)))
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

    #[cfg(feature = "highs")]
    fn windows<'a>(
        &self,
        instance: &'a Instance,
        costs: &'a Costs,
        run: &Run,
    ) -> Result<Option<Box<dyn Windows + 'a>>> {
        let program = Program::new(self.0, instance, costs, run)?;
        Ok(Some(Box::new(Resolver { program, instance, costs })))
    }
}

/// An engine that keeps its program, with the cuts that this has gained.
pub(crate) struct Loaded {
    engine: Engine,
    /// `None` until it has been written.
    pub program: Option<Program>,
}

impl Loaded {
    pub fn new(engine: Engine) -> Self {
        Self { engine, program: None }
    }
}

impl Plan for Loaded {
    fn engine(&self) -> Engine {
        self.engine
    }

    #[cfg(feature = "highs")]
    fn optimize(&mut self, Task { instance, costs, board, is_cautious, .. }: Task, run: &Run) -> Result<()> {
        let (program, mut cuts) =
            (self.program.insert(Program::new(self.engine, instance, costs, run)?), Vec::new());
        let outcome = search::optimize(Job { program, instance, costs, run }, board, !is_cautious, &mut cuts);
        program.cuts = cuts;
        outcome
    }

    #[cfg(not(feature = "highs"))]
    fn optimize(&mut self, task: Task, _: &Run) -> Result<()> {
        applies(self.engine, task.instance)
    }

    fn size(&self) -> String {
        self.program.as_ref().map(Program::size).unwrap_or_default()
    }
}

/// One program for all the windows of an instance.
#[cfg(feature = "highs")]
struct Resolver<'a> {
    program: Program,
    instance: &'a Instance,
    costs: &'a Costs,
}

#[cfg(feature = "highs")]
impl Windows for Resolver<'_> {
    fn resolve(&mut self, window: Window, run: &Run) -> Result<Resolved> {
        search::resolve(
            Job { program: &self.program, instance: self.instance, costs: self.costs, run },
            window,
        )
    }
}
