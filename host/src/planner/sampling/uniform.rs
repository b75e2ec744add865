//! Where exactly uniform samples come from: the diagram of all solutions if it can be built, else a superset.
//!
//! The choice rests on forecasts and on counted work, never on a clock, so a seed repeats its samples. It
//! leans far towards the diagram, which also gives the count.

use std::sync::Arc;

use frontis_sdk::{Capability, Error, Result};

use super::rejection::Rejection;
use super::supersets::{self, Needs, Tried, if_in_reach};
use crate::engines::interface::{Form, Question};
use crate::engines::zdd::{Stages, ends_with_tallies};
use crate::model::{Diagram, Engine, Instance, Method, Run};
use crate::planner::choice;

/// Beyond these forecasts, of states and of tallies, a diagram would not fit a large machine.
const MOST_STATES: f64 = 2e10;
const MOST_TALLIES: f64 = 1e10;
/// The tallies that are made before any forecast, beside a few for each arc.
const FIRST_TALLIES: usize = 1 << 22;
/// The work that budgets and followers of parts get before a superset is tried, in a run's units.
const FIRST_WORK: u64 = 4_000_000;
const PILOT_WORK: f64 = 5e5;

pub(crate) enum Uniform {
    Diagram(Arc<Diagram>),
    Rejection(Box<Rejection>),
}

impl From<Tried> for Uniform {
    fn from(tried: Tried) -> Self {
        Self::Rejection(Box::new(tried.rejection))
    }
}

fn needs(wanted: u64) -> Needs {
    Needs {
        wanted: wanted as f64,
        most_states: MOST_STATES / 10.0,
        pilot: PILOT_WORK,
        most_tightening: f64::INFINITY,
    }
}

fn superset(instance: &Instance, wanted: u64, run: &Run) -> Result<Option<Tried>> {
    supersets::choose(instance, supersets::loosen(instance, run)?.as_ref(), needs(wanted), run)
}

/// A source for about `wanted` samples.
pub(crate) fn uniform(instance: &Instance, method: Method, wanted: u64, run: &Run) -> Result<Uniform> {
    let plan = || choice::plan(Question::Family, instance, run);
    let is_named = run.options().engine != Engine::Auto;
    match (method, instance.selection()) {
        (Method::Rejection, Some(selection)) => {
            return Err(Error::input(format!("{} cannot judge a draw by itself", selection.name())));
        }
        (Method::Rejection, None) => {
            let none = || Error::limit("no superset fits the memory");
            return Ok(superset(instance, wanted, run)?.ok_or_else(none)?.into());
        }
        (Method::Auto, None) if !is_named && !instance.constraints.is_empty() => {}
        _ => return plan()?.build(Form::Any, run).map(Uniform::Diagram),
    }
    let only_tallies = instance.offering(Capability::PartBounds).any(|one| !one.offers(Capability::Joins));
    if only_tallies && ends_with_tallies(instance) {
        return after_tallies(instance, wanted, run);
    }
    let mut plan = if_in_reach(run, plan)?;
    let is_sifted = |one: &frontis_sdk::client::ConstraintHandle| {
        one.limits().is_some() || one.offers(Capability::FollowsParts)
    };
    let mut is_doubtful =
        plan.as_ref().is_none_or(|plan| plan.forecast().is_finite() && plan.forecast() > MOST_STATES);
    if let Some(plan) = plan.as_mut().filter(|_| !is_doubtful && instance.constraints.iter().any(is_sifted)) {
        match if_in_reach(run, || plan.build(Form::Any, &run.within(FIRST_WORK)))? {
            Some(diagram) => return Ok(Uniform::Diagram(diagram)),
            None => is_doubtful = true,
        }
    }
    let exact =
        || plan.map_or_else(|| choice::plan(Question::Family, instance, run), Ok)?.build(Form::Any, run);
    either(is_doubtful, exact, || superset(instance, wanted, run), run)
}

/// The diagram, unless it `is_doubtful` and some draws from a superset pass. If it reaches a limit, any
/// superset will do whose draws have been seen to pass.
fn either(
    is_doubtful: bool,
    exact: impl FnOnce() -> Result<Arc<Diagram>>,
    superset: impl Fn() -> Result<Option<Tried>>,
    run: &Run,
) -> Result<Uniform> {
    let passing = || Ok::<_, Error>(superset()?.filter(|tried| tried.rate.kept > 0));
    if is_doubtful && let Some(tried) = passing()? {
        return Ok(tried.into());
    }
    let mut limit = None;
    match if_in_reach(run, || exact().inspect_err(|error| limit = Some(error.clone())))? {
        Some(diagram) => Ok(Uniform::Diagram(diagram)),
        None => {
            let tried = if is_doubtful { None } else { if_in_reach(run, passing)?.flatten() };
            tried.map(Uniform::from).ok_or_else(|| limit.expect("only an error is out of reach"))
        }
    }
}

/// The skeleton is the start of the diagram and a superset too, so it is built once.
fn after_tallies(instance: &Instance, wanted: u64, run: &Run) -> Result<Uniform> {
    let loosened = Stages::new(instance, false, run)?.loosened();
    let exact = || choice::plan(Question::Family, instance, run)?.build(Form::Any, run);
    if !loosened.has_bounds() || loosened.order.states > MOST_STATES {
        return either(loosened.order.states > MOST_STATES, exact, || superset(instance, wanted, run), run);
    }
    let whole = loosened.superset(run)?;
    let within = |most: usize| {
        whole.exact(most, run)?.map(|circuit| loosened.diagram(circuit, run).map(Arc::new)).transpose()
    };
    if let Some(Some(diagram)) = if_in_reach(run, || within(FIRST_TALLIES + 2 * whole.arc_count()))? {
        return Ok(Uniform::Diagram(diagram));
    }
    let tallies = whole.tallies(run)?;
    tracing::info!("at most about {tallies:.1e} tallies");
    let exact = || Ok(within(usize::MAX)?.expect("no bound takes 2^64 tallies"));
    either(
        tallies > MOST_TALLIES,
        exact,
        || supersets::tightened(&whole, instance, needs(wanted), run).map(Some),
        run,
    )
}
