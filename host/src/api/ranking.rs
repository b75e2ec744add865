//! Several objectives: in order, or the trade-off between two. Each step is one optimisation, with the
//! other objectives held by budgets.

use frontis_sdk::{Capability, Error, ErrorKind, Result};

use crate::model::{Costs, Engine, Found, Instance, Objective, Optimum, Options, Run};
use crate::planner::{self, Form};

/// A trade-off takes many optimisations. They share one diagram if it takes no more work than this, and
/// holds no more solutions: budgets on a large family can cost more than solving anew.
const MOST_WORK_TO_SHARE: u64 = 20_000_000;
const MOST_SOLUTIONS_TO_SHARE: u64 = 10_000_000;

/// The instance with a cost held from `least` to `most`.
fn holding(instance: &Instance, costs: &Costs, least: Option<i128>, most: Option<i128>) -> Result<Instance> {
    let mut held = instance.clone();
    held.constraints.push(instance.measures.limiting(costs.limits(least, most))?);
    Ok(held)
}

/// A selection, such as `minimal`, would choose among what the budgets leave. So it is made first.
fn selected(instance: &Instance, options: &Options) -> Result<Instance> {
    match instance.offering(Capability::Selection).next() {
        Some(_) => {
            Ok(instance.settled_in(Run::with(options, |run| planner::build(instance, Form::Any, run))?))
        }
        None => Ok(instance.clone()),
    }
}

/// The `top` best by the first objective, and among its ties by the others. Its bound is of the first.
fn in_order(instance: &Instance, all: &[Costs], top: usize, options: &Options) -> Result<Found> {
    let (first, others) = (&all[0], &all[1..]);
    let optimize = |instance: &Instance, top, options: &Options| {
        Run::with(options, |run| planner::optimize(instance, first, top, run))
    };
    if others.is_empty() {
        return optimize(instance, top, options);
    }
    // Whoever listens expects ever better values of the first objective.
    let mut quiet = Options { on_solution: None, ..options.clone() };
    let (mut answer, mut least) = (Found::default(), None);
    while answer.solutions.len() < top {
        let best = match least {
            None => optimize(instance, 1, options)?,
            Some(_) => optimize(
                &holding(instance, first, least, None)?,
                1,
                &Options { start: None, ..quiet.clone() },
            )?,
        };
        let (Some(leader), None) = (best.solutions.first(), &best.stopped) else {
            answer.solutions.extend(best.solutions);
            return Ok(Found { solutions: answer.solutions, bound: answer.bound.or(best.bound), ..best });
        };
        let cost = first.of(leader)?;
        quiet.start = Some(instance.verified(leader)?);
        let ties = in_order(
            &holding(instance, first, least, Some(cost))?,
            others,
            top - answer.solutions.len(),
            &quiet,
        )?;
        answer.solutions.extend(ties.solutions);
        (answer.bound, answer.engine) =
            (answer.bound.or(Some(cost)), answer.engine.or(ties.engine).or(best.engine));
        if let Some(limit) = ties.stopped {
            let limit = limit.at(format_args!("among the ties of {}", first.measure().text()));
            return Ok(Found { stopped: Some(limit), is_within_gap: ties.is_within_gap, ..answer });
        }
        least = Some(cost + 1);
    }
    Ok(answer)
}

/// Turns a limit that is met before any search into an answer.
fn or_stopped(found: Result<Found>) -> Result<Found> {
    match found {
        Err(limit) if limit.kind() == ErrorKind::Limit => {
            Ok(Found { stopped: Some(limit), ..Found::default() })
        }
        found => found,
    }
}

pub(crate) fn optimize(
    instance: &Instance,
    objective: &Objective,
    top: usize,
    options: &Options,
) -> Result<Optimum> {
    let all = objective.all_costs(instance)?;
    let found = match &all[..] {
        [only] if only.of_item().is_some() || options.engine != Engine::Auto => {
            in_order(instance, &all, top, options)
        }
        _ => or_stopped(
            selected(instance, options).and_then(|selected| in_order(&selected, &all, top, options)),
        ),
    };
    found?.valued(instance, &all)
}

fn shared(instance: Instance, options: &Options) -> Result<Instance> {
    if options.engine != Engine::Auto {
        return Ok(instance);
    }
    match Run::with(options, |run| planner::build(&instance, Form::Any, &run.within(MOST_WORK_TO_SHARE))) {
        Ok(all) if all.count <= MOST_SOLUTIONS_TO_SHARE.into() => Ok(instance.settled_in(all)),
        Err(error) if error.kind() != ErrorKind::Limit => Err(error),
        _ => Ok(instance),
    }
}

/// Each next plan is the best by the first objective among those that beat the last by the second.
fn front(instance: &Instance, both: &[Costs], options: &Options) -> Result<Found> {
    let options = &Options { on_solution: None, start: None, gap: None, ..options.clone() };
    let (instance, mut front) = (shared(selected(instance, options)?, options)?, Found::default());
    let mut rest = instance.clone();
    loop {
        let next = in_order(&rest, both, 1, options)?;
        let (Some(plan), None) = (next.solutions.first(), &next.stopped) else {
            return Ok(Found { stopped: next.stopped, bound: front.bound.or(next.bound), ..front });
        };
        rest = holding(&instance, &both[1], None, Some(both[1].of(plan)? - 1))?;
        front.bound = front.bound.or(next.bound);
        front.solutions.push(plan.clone());
    }
}

pub(super) fn tradeoff(instance: &Instance, both: &Objective, options: &Options) -> Result<Optimum> {
    let both = both.all_costs(instance)?;
    if both.len() != 2 {
        return Err(Error::input(format!("a trade-off is between two objectives, not {}", both.len())));
    }
    or_stopped(front(instance, &both, options))?.valued(instance, &both)
}
