//! The `cuts` and `compact` engines.
//!
//! The constraints' rows are joined into one exact [`Program`]. HiGHS works in floats, so it is only
//! given a relaxation of that, and only proposes: each candidate goes through the plain checks, and
//! its cost is summed in integers.

mod interface;
mod program;
#[cfg(feature = "highs")]
mod search;

use frontis_sdk::{Capability, Error, Result};

use crate::model::{Costs, Engine, Found, Instance, Run};
pub(crate) use interface::{COMPACT, CUTS, Loaded};
pub(crate) use program::Program;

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

/// What a program is solved for.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "only the search reads it"))]
pub(crate) struct Task<'a> {
    pub instance: &'a Instance,
    pub costs: &'a Costs,
    pub top: usize,
    /// Whether HiGHS may presolve, which has been known to change an answer.
    pub presolve: bool,
}

/// Finds the best solutions, and leaves in `program` the rows that this took.
#[cfg(feature = "highs")]
pub(crate) fn solve(program: &mut Program, task: Task, run: &Run) -> Result<Found> {
    search::best(program, task, run)
}

#[cfg(not(feature = "highs"))]
pub(crate) fn solve(_: &mut Program, task: Task, _: &Run) -> Result<Found> {
    applies(Engine::Cuts, task.instance).map(|()| Found::default())
}
