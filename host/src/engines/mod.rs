//! The engines, and the choice among them.

pub(crate) mod brute;
pub(crate) mod dnnf;
pub(crate) mod mip;
pub(crate) mod zdd;

use std::sync::Arc;

use frontis_sdk::{Error, ErrorKind, Result};
use num_bigint::BigUint;

use crate::model::{Costs, Diagram, Engine, Found, Instance, Run};

/// The most sets that `auto` runs a constraint's plain check on, where it has nothing faster.
const MOST_CHECKED_SETS: u64 = 1 << 26;
/// With more states predicted than this, `auto` optimises by cuts.
const MOST_STATES_TO_OPTIMIZE: f64 = 3e8;

/// The kind of diagram that is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Whatever is built fastest.
    Any,
    /// One to keep: the `zdd` engine reduces it.
    Reduced,
}

enum Chosen {
    /// The base diagram is the answer as it is.
    Base(Arc<Diagram>),
    Zdd(zdd::Plan),
    Dnnf(dnnf::Plan),
    Brute,
    /// Build for the constraints that have a diagram capability, and check each member against the rest.
    ZddThenChecks(zdd::Plan),
}

fn choose(instance: &Instance, run: &Run) -> Result<Chosen> {
    match (run.options().engine, &instance.base) {
        (engine @ (Engine::Cuts | Engine::Compact), _) => {
            Err(Error::input(format!("the {engine} engine only optimises; use auto, zdd, dnnf or brute")))
        }
        (_, Some(base)) if instance.constraints.is_empty() => Ok(Chosen::Base(base.clone())),
        (Engine::Brute, _) => Ok(Chosen::Brute),
        (Engine::Zdd, _) => {
            zdd::applies(instance).and_then(|()| zdd::Plan::new(instance, run)).map(Chosen::Zdd)
        }
        (Engine::Dnnf, _) => {
            dnnf::applies(instance).and_then(|()| dnnf::Plan::new(instance, run)).map(Chosen::Dnnf)
        }
        (Engine::Auto, _) => match (zdd::applies(instance), dnnf::applies(instance)) {
            (Ok(()), Err(_)) => zdd::Plan::new(instance, run).map(Chosen::Zdd),
            (Err(_), Ok(())) => dnnf::Plan::new(instance, run).map(Chosen::Dnnf),
            (Ok(()), Ok(())) => {
                if let Some(plan) = dnnf::Plan::if_obvious(instance, run)? {
                    return Ok(Chosen::Dnnf(plan));
                }
                let plan = zdd::Plan::new(instance, run)?;
                Ok(dnnf::Plan::if_cheaper(instance, plan.states(), run)?
                    .map_or(Chosen::Zdd(plan), Chosen::Dnnf))
            }
            (Err(reason), Err(_)) => {
                tracing::info!("using plain checks, as {reason}");
                zdd::Plan::new(instance, run).map(Chosen::ZddThenChecks)
            }
        },
    }
}

fn build_chosen(chosen: Chosen, instance: &Instance, form: Form, run: &Run) -> Result<Arc<Diagram>> {
    Ok(Arc::new(match chosen {
        Chosen::Base(base) => return Ok(base),
        Chosen::Zdd(plan) => plan.build(form, run)?,
        Chosen::Dnnf(plan) => plan.build(run)?,
        Chosen::Brute => brute::build(instance, run)?,
        Chosen::ZddThenChecks(plan) => {
            let candidates = plan.build(Form::Any, run)?;
            if let (Err(reason), true) = (zdd::applies(instance), candidates.count > MOST_CHECKED_SETS.into())
            {
                let count = &candidates.count;
                return Err(Error::limit(format!(
                    "{reason}, and {count} sets are too many for its plain check"
                )));
            }
            brute::filter(&candidates, instance, run)?
        }
    }))
}

pub(crate) fn build(instance: &Instance, form: Form, run: &Run) -> Result<Arc<Diagram>> {
    build_chosen(choose(instance, run)?, instance, form, run)
}

pub(crate) fn count(instance: &Instance, run: &Run) -> Result<BigUint> {
    match choose(instance, run)? {
        Chosen::Zdd(plan) => plan.count(run),
        Chosen::Dnnf(plan) => plan.count(run),
        chosen => Ok(build_chosen(chosen, instance, Form::Any, run)?.count.clone()),
    }
}

pub(crate) fn optimize(instance: &Instance, costs: &Costs, top: usize, run: &Run) -> Result<Found> {
    let engine = run.options().engine;
    if matches!(engine, Engine::Cuts | Engine::Compact) {
        return mip::optimize(engine, instance, costs, top, run);
    }
    let can_cut = engine == Engine::Auto && mip::applies(Engine::Cuts, instance).is_ok();
    let found = match choose(instance, run) {
        Ok(Chosen::Zdd(plan)) if can_cut && plan.states() > MOST_STATES_TO_OPTIMIZE => {
            tracing::info!("engine cuts, as zdd would make about {:.1e} states", plan.states());
            return mip::optimize(Engine::Cuts, instance, costs, top, run);
        }
        Ok(Chosen::Zdd(plan)) => plan.optimize(costs, top, run)?,
        Ok(chosen) => Found::all_or_nothing(
            build_chosen(chosen, instance, Form::Any, run)
                .and_then(|all| all.circuit.cheapest(&costs.of_item, top, run)),
        )?,
        Err(error) if error.kind() == ErrorKind::Limit => Found::all_or_nothing(Err(error))?,
        Err(error) => return Err(error),
    };
    match &found.stopped {
        // The diagram outgrew the memory, but time is left.
        Some(limit) if can_cut && run.check().is_ok() => {
            tracing::info!("engine cuts, as {limit}");
            let by_cuts = mip::optimize(Engine::Cuts, instance, costs, top, run)?;
            Ok(Found { bound: by_cuts.bound.max(found.bound), ..by_cuts })
        }
        _ => Ok(found),
    }
}
