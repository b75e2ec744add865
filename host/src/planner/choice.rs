//! The one engine for a question: the one that is named, or the diagram with the best forecast.

use std::sync::Arc;

use frontis_sdk::{Error, Result};

use super::measuring;
use super::selection;
use crate::engines;
use crate::engines::interface::{Form, Plan, Question, Role, Solver};
use crate::engines::zdd::Reduced;
use crate::model::{Diagram, Engine, Instance, Run};

/// The most sets that `auto` runs a constraint's plain check on, where it has nothing faster.
const MOST_CHECKED_SETS: u64 = 1 << 26;

/// Up to this forecast a reduction is run without a look at other engines. Its trials overestimate, so
/// beyond it another must be this many times cheaper.
const QUICK_REDUCTION: f64 = 1e8;
const REDUCTION_MARGIN: f64 = 10.0;

/// The engine of this name; `None` for `auto`.
pub(super) fn solver(engine: Engine) -> Option<&'static dyn Solver> {
    engines::ALL.iter().copied().find(|solver| solver.engine() == engine)
}

pub(super) fn in_role(role: Role) -> impl Iterator<Item = &'static dyn Solver> {
    engines::ALL.iter().copied().filter(move |solver| solver.role() == role)
}

/// Those of a role that apply.
pub(super) fn able(role: Role, question: Question, instance: &Instance) -> Vec<&'static dyn Solver> {
    let applies = |solver: &&dyn Solver| {
        let verdict = solver.applies(question, instance);
        verdict.inspect_err(|reason| tracing::info!("not {}, as {reason}", solver.engine())).is_ok()
    };
    in_role(role).filter(applies).collect()
}

/// A count alone can be taken on a constraint's reductions, whose forecast rests on trials.
pub(super) fn plan_to_count(instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
    let engine = run.options().engine;
    let reduced =
        if matches!(engine, Engine::Auto | Engine::Zdd) { Reduced::new(instance, run)? } else { None };
    let Some(reduced) = reduced else { return plan(Question::Family, instance, run) };
    let mut best: Box<dyn Plan> = Box::new(reduced);
    if engine == Engine::Auto && best.forecast() > QUICK_REDUCTION {
        for other in able(Role::Diagram, Question::Family, instance)
            .iter()
            .filter(|other| other.engine() != Engine::Zdd)
        {
            best = other.cheaper_plan(instance, best.forecast() / REDUCTION_MARGIN, run)?.unwrap_or(best);
        }
    }
    Ok(best)
}

pub(super) fn plan(question: Question, instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
    let named = solver(run.options().engine);
    if instance.selection().is_some() {
        named.map_or(Ok(()), |named| selection::applies(named, question, instance))?;
        return selection::plan(instance, |others| plan(Question::Family, others, run));
    }
    let only_optimises = |solver: &&dyn Solver| {
        solver.role() != Role::Diagram && solver.applies(Question::Family, instance).is_err()
    };
    match (named, &instance.base) {
        (_, Some(base))
            if instance.constraints.is_empty()
                && question.is_about_sums()
                && named.as_ref().is_none_or(|own| !only_optimises(own)) =>
        {
            Ok(Box::new(Built(base.clone())))
        }
        (Some(named), _) => match named.applies(question, instance) {
            Ok(()) => named.plan(instance, run),
            Err(reason) => measuring::plan(named, instance, run)?.ok_or(reason),
        },
        (None, _) => match &able(Role::Diagram, question, instance)[..] {
            [] => in_role(Role::Diagram)
                .find_map(|solver| measuring::plan(solver, instance, run).transpose())
                .unwrap_or_else(|| with_plain_checks(instance, run)),
            [first, others @ ..] => cheapest(*first, others, instance, run),
        },
    }
}

fn cheapest(
    first: &dyn Solver,
    others: &[&dyn Solver],
    instance: &Instance,
    run: &Run,
) -> Result<Box<dyn Plan>> {
    for other in others {
        if let Some(plan) = other.obvious_plan(instance, run)? {
            tracing::info!("engine {}, as it is done before another has found its order", plan.engine());
            return Ok(plan);
        }
    }
    let mut best = first.plan(instance, run)?;
    for other in others {
        best = other.cheaper_plan(instance, best.forecast(), run)?.unwrap_or(best);
    }
    tracing::info!(
        "engine {}, as its forecast is the best: the time of {:.1e} states",
        best.engine(),
        best.forecast()
    );
    Ok(best)
}

/// A saved diagram that is the answer as it is.
struct Built(Arc<Diagram>);

impl Plan for Built {
    fn engine(&self) -> Engine {
        Engine::Zdd
    }

    fn forecast(&self) -> f64 {
        self.0.circuit.inner_nodes() as f64
    }

    fn build(&mut self, _: Form, _: &Run) -> Result<Arc<Diagram>> {
        Ok(self.0.clone())
    }
}

/// Builds for the constraints that a diagram can take, and checks each member against the rest.
struct ThenChecks {
    candidates: Box<dyn Plan>,
    instance: Instance,
    /// Why no diagram takes them all.
    reason: Error,
}

fn with_plain_checks(instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
    let builder = in_role(Role::Diagram).next().expect("an engine builds diagrams");
    let Err(reason) = builder.applies(Question::Family, instance) else { return builder.plan(instance, run) };
    tracing::info!("using plain checks, as {reason}");
    let mut relaxed = instance.clone();
    relaxed.constraints.retain(|one| {
        builder
            .applies(Question::Family, &Instance { constraints: vec![one.clone()], ..instance.clone() })
            .is_ok()
    });
    Ok(Box::new(ThenChecks { candidates: builder.plan(&relaxed, run)?, instance: instance.clone(), reason }))
}

impl Plan for ThenChecks {
    fn engine(&self) -> Engine {
        Engine::Brute
    }

    fn build(&mut self, form: Form, run: &Run) -> Result<Arc<Diagram>> {
        let candidates = self.candidates.build(Form::Any, run)?;
        if candidates.count > MOST_CHECKED_SETS.into() {
            let (reason, count) = (&self.reason, &candidates.count);
            return Err(Error::limit(format!("{reason}, and {count} sets are too many for its plain check")));
        }
        let checker = solver(Engine::Brute).expect("brute is an engine");
        checker.plan(&Instance { base: Some(candidates), ..self.instance.clone() }, run)?.build(form, run)
    }
}
