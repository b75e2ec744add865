//! One contender's run, with its witnesses put through the plain checks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use frontis_sdk::{ErrorKind, Result};
use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::SeedableRng;

use super::Attempt;
use super::contenders::Contender;
use crate::model::{Costs, Engine, Instance, Memory, Options, Progress, Run};
use crate::planner::{self, Form};

/// How many random members of a diagram are checked.
const WITNESSES: usize = 32;
/// A count needs no diagram. Building one for witnesses may take this long, and thrice the count's time.
const TIME_FOR_WITNESSES: Duration = Duration::from_secs(1);

pub(super) fn run(contender: &Contender, costs: Option<&Costs>, options: &Options) -> Result<Attempt> {
    let started = Instant::now();
    let mut attempt = Attempt {
        engine: contender.solver.engine(),
        method: contender.method.clone(),
        status: None,
        value: None,
        bound: None,
        count: None,
        size: String::new(),
        time: Duration::ZERO,
        stopped: None,
        fault: None,
    };
    let options = &naming_progress(options, attempt.name());
    let ran = match costs {
        Some(costs) => Run::with(options, |run| attempt.optimize(contender, costs, run)),
        None => attempt.count(&contender.instance, options),
    };
    match ran {
        Err(limit) if limit.kind() == ErrorKind::Limit => attempt.stopped = Some(limit),
        ran => ran?,
    }
    attempt.time = started.elapsed();
    tracing::info!("{} ran for {:.2?}", attempt.name(), attempt.time);
    if attempt.stopped.is_some() {
        Memory::release_freed();
    }
    Ok(attempt)
}

fn naming_progress(options: &Options, name: String) -> Options {
    let mut options = options.clone();
    if let Some(listener) = options.on_progress.take() {
        options.on_progress = Some(Arc::new(move |progress: &Progress| {
            listener(&Progress { detail: format!("{name}: {}", progress.detail), ..progress.clone() });
        }));
    }
    options
}

impl Attempt {
    fn optimize(&mut self, contender: &Contender, costs: &Costs, run: &Run) -> Result<()> {
        let instance = &contender.instance;
        self.status = Some(crate::model::Status::Limit);
        run.check()?;
        let mut plan = planner::selection::plan(instance, |others| contender.solver.plan(others, run))?;
        let mut found = planner::optimize_by(plan.as_mut(), instance, costs, 1, contender.is_cautious, run)?;
        self.size = plan.size();
        if let Some(witness) = found.solutions.first()
            && !self.accepts(instance, witness)?
        {
            self.status = found.stopped.as_ref().and(self.status).or(Some(crate::model::Status::Optimal));
            self.bound = found
                .stopped
                .as_ref()
                .map_or(Some(costs.of(witness)?), |_| found.bound)
                .map(|c| costs.value(c));
            self.stopped = found.stopped.take();
            return Ok(());
        }
        let optimum = found.verified(instance, costs)?;
        (self.status, self.value) = (Some(optimum.status), optimum.value().cloned());
        (self.bound, self.stopped) = (optimum.bound, optimum.stopped);
        Ok(())
    }

    fn count(&mut self, instance: &Instance, options: &Options) -> Result<()> {
        if self.engine == Engine::Brute {
            return Run::with(options, |run| self.build(instance, run));
        }
        let started = Instant::now();
        self.count =
            Some(Run::with(options, |run| run.check().and_then(|()| planner::count(instance, run)))?);
        let end = Instant::now() + TIME_FOR_WITNESSES + 3 * started.elapsed();
        let options =
            Options { deadline: options.deadline.into_iter().chain([end]).min(), ..options.clone() };
        match Run::with(&options, |run| self.build(instance, run)) {
            Err(limit) if limit.kind() == ErrorKind::Limit => Ok(()),
            built => built,
        }
    }

    fn build(&mut self, instance: &Instance, run: &Run) -> Result<()> {
        let diagram = planner::build(instance, Form::Any, run)?;
        self.size = format!("{} nodes", diagram.circuit.inner_nodes());
        if *self.count.get_or_insert_with(|| diagram.count.clone()) != diagram.count {
            self.fault =
                Some(format!("its diagram holds {} solutions, which is not its count", diagram.count));
        }
        let (odds, mut random) = (diagram.circuit.odds(run)?, ChaCha12Rng::seed_from_u64(0));
        for witness in
            std::iter::from_fn(|| diagram.circuit.sample(&odds, &mut random, run).transpose()).take(WITNESSES)
        {
            self.accepts(instance, &witness?)?;
        }
        Ok(())
    }

    /// Whether a witness passes the plain checks. If not, that is this attempt's fault.
    fn accepts(&mut self, instance: &Instance, witness: &[u32]) -> Result<bool> {
        let Some(violation) = instance.violations(witness)?.into_iter().next() else { return Ok(true) };
        self.fault = Some(format!("its solution fails the plain check of {violation}"));
        Ok(false)
    }
}
