//! Counting on a constraint's own reductions. Each, in several orders, is a contender. They are tried with
//! a lower limit on the length, which rises from round to round while the dearer ones drop out.

use std::sync::Arc;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, ErrorKind, Reduction, Result, Universe};
use num_bigint::BigUint;

use super::Stages;
use crate::engines::interface::{Form, Plan};
use crate::model::{Diagram, Engine, Instance, Run};
use crate::sweep::order::{self, Dependencies};
use crate::sweep::product::Search;

/// A successor, with its bound and its counts, takes about as long as this many states of the steps.
const STATES_PER_SUCCESSOR: f64 = 4.0;
/// The effort for the first orders, in states; and the share of a large forecast that goes to better ones.
const FIRST_EFFORT: f64 = 1e6;
const ORDERING_SHARE: f64 = 0.04;
const MOST_EFFORT: f64 = 1e8;
/// The successors that a trial may always make, and the share of the best forecast that a round may cost.
const SMALL_TRIAL: f64 = 3e4;
const TRIAL_SHARE: f64 = 0.05;
/// Each round should cost about this many times the last.
const ROUND_GROWTH: f64 = 4.0;

#[derive(Clone)]
struct Contender {
    which: usize,
    order: Vec<u32>,
    /// Of its latest trial: how far the limit was lowered, and the successors made.
    tightened: u32,
    cost: f64,
    /// By how much the cost rose with each unit of the limit.
    growth: f64,
}

impl Contender {
    fn forecast(&self) -> f64 {
        self.cost * self.growth.powi(self.tightened as i32)
    }
}

pub(crate) struct Reduced {
    instance: Instance,
    constraint: ConstraintHandle,
    reductions: Vec<Reduction>,
    best: Contender,
}

impl Reduced {
    /// `None` unless the only constraint has a reduction that it can run.
    pub fn new(instance: &Instance, run: &Run) -> Result<Option<Self>> {
        let ([constraint], None) = (&instance.constraints[..], &instance.base) else { return Ok(None) };
        if !constraint.offers(Capability::Reductions) {
            return Ok(None);
        }
        let reductions = constraint.reductions()?;
        let race = |effort: f64| race(constraint, contenders(&reductions, effort, run)?, run);
        let Some(mut best) = race(FIRST_EFFORT)? else { return Ok(None) };
        let effort = (best.forecast() * STATES_PER_SUCCESSOR * ORDERING_SHARE).min(MOST_EFFORT);
        if effort > 10.0 * FIRST_EFFORT {
            best = race(effort)?.unwrap_or(best);
        }
        let Reduction { vertices, edges, .. } = &reductions[best.which];
        tracing::info!(
            "reduction {} has {vertices} vertices and {} edges, and about {:.1e} successors",
            best.which,
            edges.len(),
            best.forecast()
        );
        Ok(Some(Self { instance: instance.clone(), constraint: constraint.clone(), reductions, best }))
    }
}

fn contenders(reductions: &[Reduction], effort: f64, run: &Run) -> Result<Vec<Contender>> {
    let mut all = Vec::new();
    for (which, reduction) in reductions.iter().enumerate() {
        let watched = vec![[true; 2]; reduction.edges.len()];
        let dependencies = Dependencies::new(&reduction.graph()?, Universe::Vertices, &watched);
        let orders = order::shortlist(&dependencies, &reduction.orders, effort, run)?;
        let tightened = reduction.slack;
        all.extend(orders.into_iter().map(|order| Contender {
            which,
            order,
            tightened,
            cost: 0.0,
            growth: 1.0,
        }));
    }
    Ok(all)
}

/// The count and the successors made; `None` if those would be more than `most`.
fn sweep(
    constraint: &ConstraintHandle,
    one: &Contender,
    most: f64,
    run: &Run,
) -> Result<Option<(BigUint, u64)>> {
    let machines = vec![constraint.counter(&one.order, one.which, one.tightened)?];
    Search { machines, within: None, levels: one.order.len() }.count_by_length(most as u64, run)
}

/// The contender with the best forecast; `None` if the plugin declines them all.
fn race(constraint: &ConstraintHandle, contenders: Vec<Contender>, run: &Run) -> Result<Option<Contender>> {
    run.report("ordering", 0, 0, "");
    let quiet = run.within(u64::MAX);
    let trial = |one: &Contender, tightened: u32, most: f64| {
        let mut next = Contender { tightened, ..one.clone() };
        let Some((_, successors)) = sweep(constraint, &next, most, &quiet)? else { return Ok(None) };
        next.cost = successors.max(1) as f64;
        if tightened < one.tightened {
            next.growth = (next.cost / one.cost).max(1.0).powf(1.0 / f64::from(one.tightened - tightened));
        }
        tracing::debug!("reduction {}, {tightened} below the limit: {successors} successors", one.which);
        Ok::<_, frontis_sdk::Error>(Some(next))
    };
    let (mut running, mut fallback) = (Vec::new(), None);
    for one in contenders {
        match trial(&one, one.tightened, 10.0 * SMALL_TRIAL) {
            Ok(Some(tried)) if tried.tightened == 0 && tried.cost < SMALL_TRIAL => return Ok(Some(tried)),
            Ok(Some(tried)) => running.push(tried),
            Ok(None) => _ = fallback.get_or_insert(Contender { cost: 100.0 * SMALL_TRIAL, ..one }),
            Err(error) if error.kind() == ErrorKind::Limit => run.check()?,
            Err(error) => return Err(error),
        }
    }
    while let [best, ..] = &running[..] {
        let round: f64 = running.iter().map(|one| one.cost).sum::<f64>() * ROUND_GROWTH;
        // The first rounds say little, as the cheapest paths are few whatever the order.
        let is_early = best.cost < SMALL_TRIAL;
        if best.tightened == 0 || !is_early && round > TRIAL_SHARE * best.forecast() {
            break;
        }
        let mut most = if is_early { 30.0 * SMALL_TRIAL } else { best.forecast() };
        let mut tried: Vec<Contender> = Vec::new();
        for one in &running {
            // In steps of two, as in bipartite graphs only every other limit adds anything.
            let steps =
                (ROUND_GROWTH.ln() / one.growth.ln() / 2.0).clamp(1.0, if is_early { 2.0 } else { 8.0 });
            let steps = if one.growth == 1.0 && is_early { 1 + one.tightened / 64 } else { steps as u32 };
            let next = trial(one, one.tightened.saturating_sub(2 * steps), most)?;
            most =
                next.iter().filter(|next| next.tightened == 0).fold(most, |most, next| most.min(next.cost));
            tried.extend(next);
        }
        if tried.is_empty() {
            break;
        }
        tried.sort_by(|a, b| a.forecast().total_cmp(&b.forecast()));
        running = thinned(tried);
    }
    Ok(running.into_iter().min_by(|a, b| a.forecast().total_cmp(&b.forecast())).or(fallback))
}

/// The better half of each reduction's orders, once trials are large enough to tell.
fn thinned(ranked: Vec<Contender>) -> Vec<Contender> {
    let stays = |(rank, one): &(usize, &Contender)| {
        let rivals = |some: &[Contender]| some.iter().filter(|other| other.which == one.which).count();
        one.cost < SMALL_TRIAL || 2 * rivals(&ranked[..*rank]) < rivals(&ranked)
    };
    ranked.iter().enumerate().filter(stays).map(|(_, one)| one.clone()).collect()
}

impl Plan for Reduced {
    fn engine(&self) -> Engine {
        Engine::Zdd
    }

    fn forecast(&self) -> f64 {
        self.best.forecast() * STATES_PER_SUCCESSOR
    }

    /// A reduction knows no sets.
    fn build(&mut self, form: Form, run: &Run) -> Result<Arc<Diagram>> {
        Stages::new(&self.instance, false, run)?.build(form, run)
    }

    fn count(&mut self, run: &Run) -> Result<BigUint> {
        let whole = Contender { tightened: 0, ..self.best.clone() };
        let (count, successors) =
            sweep(&self.constraint, &whole, f64::INFINITY, run)?.expect("no sweep makes 2^64");
        tracing::info!("counted through {successors} successors");
        let times = self.reductions[whole.which].times_counted;
        self.constraint
            .demand(&count % times == BigUint::ZERO, "did not count each solution equally often")?;
        Ok(count / times)
    }
}
