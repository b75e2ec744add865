//! Chooses the engines for every question, and shares the cores among them. `-v` shows its reasons.
//!
//! [`choice`] finds the one engine for a count or a diagram. To optimise, [`portfolio`] runs several side
//! by side, and [`turns`] says which of them has the cores. [`selection`] comes after any of them.

mod choice;
mod keeping;
mod measuring;
pub(crate) mod outlook;
mod portfolio;
pub(crate) mod sampling;
pub(crate) mod selection;
mod turns;

use std::sync::Arc;

use frontis_sdk::client::MeasureHandle;
use frontis_sdk::{Capability, ErrorKind, Result};
use num_bigint::BigUint;

pub(crate) use portfolio::{optimize, optimize_by};

pub(crate) use crate::engines::interface::Form;
use crate::engines::interface::{Question, Role, Solver};
use crate::engines::zdd::{Stages, Zdd};
use crate::model::{Diagram, Engine, Instance, Run};

/// The engines that can give a whole answer by themselves.
pub(crate) fn exact_solvers() -> impl Iterator<Item = &'static dyn Solver> {
    crate::engines::ALL
        .iter()
        .copied()
        .filter(|solver| !matches!(solver.role(), Role::Bounder | Role::Finder))
}

pub(crate) fn count(instance: &Instance, run: &Run) -> Result<BigUint> {
    let mut plan = choice::plan_to_count(instance, run)?;
    let (engine, counted) = (plan.engine(), plan.count(run));
    drop(plan);
    // Only the `zdd` engine can use a disk. Ranks would have to agree on the change.
    let may_change = run.journal().is_some_and(|(workspace, _)| workspace.ranks.count == 1)
        && (run.options().engine, engine) == (Engine::Auto, Engine::Dnnf)
        && instance.selection().is_none()
        && Zdd.applies(Question::Family, instance).is_ok();
    match counted {
        Err(limit)
            if may_change && limit.kind() == ErrorKind::Limit && run.room() > 0 && run.check().is_ok() =>
        {
            tracing::info!("engine zdd, as {limit}");
            Zdd.plan(instance, run)?.count(run)
        }
        counted => counted,
    }
}

pub(crate) fn build(instance: &Instance, form: Form, run: &Run) -> Result<Arc<Diagram>> {
    choice::plan(Question::Family, instance, run)?.build(form, run)
}

/// Each number of a measure's units that a solution has, ascending, with the number of those solutions.
pub(crate) fn distribution(
    instance: &Instance,
    measure: &MeasureHandle,
    run: &Run,
) -> Result<Vec<(i128, BigUint)>> {
    let Some(sum) = measure.item_sum() else {
        return measuring::distribution(instance, measure, || build(instance, Form::Any, run), run);
    };
    let mut plan = choice::plan(Question::Family, instance, run)?;
    match plan.count_by_sum(&sum.of_item, run)? {
        Some(counts) => Ok(counts.into_iter().map(|(units, count)| (units + sum.constant, count)).collect()),
        None => measuring::distribution(instance, measure, || plan.build(Form::Any, run), run),
    }
}

/// For each vertex, how many solutions put it into the part of each of `shape.roots`. `None` unless a
/// constraint labels parts by their roots. Only steps label parts, so what they cannot do is done first.
pub(crate) fn assignments(instance: &Instance, run: &Run) -> Result<Option<Vec<Vec<BigUint>>>> {
    if instance.shape.roots.is_none() {
        return Ok(None);
    }
    let mut instance = instance.clone();
    if Zdd.applies(Question::Family, &instance).is_err()
        || [Capability::SetOperations, Capability::FollowsParts, Capability::Budgets]
            .into_iter()
            .any(|later| instance.offering(later).next().is_some())
    {
        instance = instance.settled_in(build(&instance, Form::Any, run)?);
    }
    Stages::new(&instance, true, run)?.assignments(run)
}
