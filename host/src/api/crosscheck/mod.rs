//! Every engine and method on one problem, and whether their answers can all be true.

mod attempt;
mod contenders;

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use frontis_sdk::{Error, ErrorKind, Number, Result};
use num_bigint::BigUint;

use crate::api::Problem;
use crate::model::{Costs, Engine, Objective, Options, Run, Status};
use contenders::Contender;

/// Without a deadline each contender first gets this long, then [`GROWTH`] times as long in each round.
const FIRST_SHARE: Duration = Duration::from_secs(10);
const GROWTH: u32 = 4;
/// Unless the user sets a limit, a method that outgrows this makes way for the next.
const DEFAULT_MEMORY: u64 = 3 << 30;

/// The answers of all engines and methods to one question.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crosscheck {
    /// One for each engine and method that applies.
    pub runs: Vec<Attempt>,
    /// What contradicts what, in words.
    pub disagreements: Vec<String>,
}

impl Crosscheck {
    /// Whether at least two runs finished, and nothing is contradicted.
    pub fn agree(&self) -> bool {
        self.disagreements.is_empty() && self.runs.iter().filter(|run| run.stopped.is_none()).count() >= 2
    }
}

/// What one engine and method answered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Attempt {
    /// The engine.
    pub engine: Engine,
    /// What sets it apart from the engine's other runs, such as `capacity=tally`; or empty.
    pub method: String,
    /// With an objective, what is proven.
    pub status: Option<Status>,
    /// The value of its best solution, which has passed the plain checks.
    pub value: Option<Number>,
    /// A value that it says no solution is better than.
    pub bound: Option<Number>,
    /// Without an objective, the number of solutions.
    pub count: Option<BigUint>,
    /// The size of its diagram or its program, in words; empty if it is not known.
    pub size: String,
    /// How long it ran.
    pub time: Duration,
    /// The limit that stopped it, if one did.
    pub stopped: Option<Error>,
    /// What is wrong with its own answer.
    fault: Option<String>,
}

impl Attempt {
    /// The engine with its method.
    pub fn name(&self) -> String {
        if self.method.is_empty() {
            self.engine.to_string()
        } else {
            format!("{} ({})", self.engine, self.method)
        }
    }
}

impl Problem {
    /// Optimises, or without an objective counts, by every engine and method that applies.
    ///
    /// The time until the deadline is shared among them. Without a deadline, shares grow until two
    /// have finished. The engine in `options` is not used.
    pub fn crosscheck(&self, objective: Option<&Objective>, options: &Options) -> Result<Crosscheck> {
        let instance = self.instance()?;
        let costs = objective.map(|objective| objective.costs(&instance)).transpose()?;
        // Each engine is to give a proof of its own.
        let mut options = Options { gap: None, start: None, on_solution: None, ..options.clone() };
        let has_room = Run::on_this_thread(&options).reserve(DEFAULT_MEMORY as usize).is_ok();
        options.memory_limit = options.memory_limit.or(has_room.then_some(DEFAULT_MEMORY));
        let contenders = contenders::all(self, &instance, costs.as_ref())?;
        let mut contest = Contest { entries: Vec::new(), costs, options };
        contest.round(contenders.into(), FIRST_SHARE)?;
        let mut share = FIRST_SHARE;
        while let Some(again) = contest.deserving_more_time() {
            share = share.saturating_mul(GROWTH);
            contest.round(again, share)?;
        }
        Ok(contest.outcome())
    }
}

struct Contest {
    entries: Vec<Entry>,
    costs: Option<Costs>,
    options: Options,
}

struct Entry {
    contender: Contender,
    attempt: Attempt,
    /// Whether it was its share of the time that stopped it.
    timed_out: bool,
}

impl Contest {
    /// Runs each in turn. What one leaves of its share goes to those after it.
    fn round(&mut self, mut waiting: VecDeque<Contender>, share_without_deadline: Duration) -> Result<()> {
        while let Some(contender) = waiting.pop_front() {
            let share =
                self.time_left().map_or(share_without_deadline, |left| left / (waiting.len() as u32 + 1));
            let deadline = Instant::now().checked_add(share);
            let options = Options { engine: contender.solver.engine(), deadline, ..self.options.clone() };
            let attempt = match attempt::run(&contender, self.costs.as_ref(), &options) {
                // Some engines find only on the way that a problem is not for them.
                Err(error)
                    if error.kind() == ErrorKind::Input
                        && !(waiting.is_empty() && self.entries.is_empty()) =>
                {
                    tracing::info!("leaving out {}, as {error}", contender.solver.engine());
                    continue;
                }
                attempt => attempt?,
            };
            let timed_out = attempt.stopped.is_some() && deadline.is_some_and(|end| Instant::now() >= end);
            let earlier = self.entries.iter().position(|entry| entry.attempt.name() == attempt.name());
            let entry = Entry { contender, attempt, timed_out };
            match earlier {
                Some(earlier) => self.entries[earlier] = entry,
                None => self.entries.push(entry),
            }
            for suspect in self.presolved_suspects() {
                waiting.push_front(suspect);
            }
            if !self.outcome().disagreements.is_empty() {
                self.entries.iter_mut().for_each(|entry| entry.timed_out = false);
            }
        }
        Ok(())
    }

    fn time_left(&self) -> Option<Duration> {
        self.options.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The MIP runs in a disagreement, to be solved again without presolve; each only once.
    fn presolved_suspects(&mut self) -> Vec<Contender> {
        let attempts: Vec<Attempt> = self.entries.iter().map(|entry| entry.attempt.clone()).collect();
        let is_disputed = |own: &Attempt| {
            let pairs = attempts.iter().flat_map(|other| [(own, other), (other, own)]);
            { pairs }.any(|(one, other)| contradiction(one, other, self.costs.as_ref()).is_some())
        };
        let disputed = self.entries.iter_mut().filter(|entry| is_disputed(&entry.attempt));
        disputed.filter_map(|entry| entry.contender.without_presolve()).collect()
    }

    /// Those that ran out of time, if they are to have another round.
    fn deserving_more_time(&self) -> Option<VecDeque<Contender>> {
        let slow: Vec<&Entry> = self.entries.iter().filter(|entry| entry.timed_out).collect();
        let longest = slow.iter().map(|entry| entry.attempt.time).max()?;
        let is_worthwhile = match self.time_left() {
            Some(left) => left / slow.len() as u32 > 2 * longest,
            None => !self.outcome().agree(),
        };
        let again = slow.iter().map(|entry| entry.contender.clone());
        (is_worthwhile && !self.options.interrupt.load(Relaxed)).then(|| again.collect())
    }

    fn outcome(&self) -> Crosscheck {
        let runs: Vec<Attempt> = self.entries.iter().map(|entry| entry.attempt.clone()).collect();
        let faults = runs.iter().filter_map(|run| Some(format!("{}: {}", run.name(), run.fault.as_ref()?)));
        let pairs = runs.iter().flat_map(|one| runs.iter().map(move |other| (one, other)));
        let contradictions = pairs.filter_map(|(one, other)| contradiction(one, other, self.costs.as_ref()));
        Crosscheck { disagreements: faults.chain(contradictions).collect(), runs }
    }
}

/// Says so if `witness` has found more or better solutions than `claim` allows.
fn contradiction(claim: &Attempt, witness: &Attempt, costs: Option<&Costs>) -> Option<String> {
    let (claimant, finder) = (claim.name(), witness.name());
    let Some(costs) = costs else {
        let (fewer, more) = (claim.count.as_ref()?, witness.count.as_ref()?);
        return (fewer < more).then(|| format!("{claimant} counts {fewer}, but {finder} counts {more}"));
    };
    let value = witness.value.as_ref()?;
    let is_better =
        |bound: &Number| if costs.value(0) < costs.value(1) { value < bound } else { value > bound };
    let claimed = match (claim.status?, &claim.bound) {
        (Status::Infeasible, _) => "there is no solution".to_owned(),
        (_, Some(bound)) if is_better(bound) => format!("no solution is better than {bound}"),
        _ => return None,
    };
    Some(format!("{claimant} says that {claimed}, but {finder} found one of value {value}"))
}
