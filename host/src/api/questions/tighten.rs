//! The tightest value of one bound that still leaves a solution.
//!
//! The plain check gives the exact value at which a solution in hand just passes. The engines are then
//! asked for a solution beyond it, and halfway to the tightest value known to leave none. So the
//! answer is exact, and takes about two runs for each halving. A halfway question that takes long is put off,
//! so that on a wide graph the time goes to values that can be reached.

use std::time::{Duration, Instant};

use frontis_sdk::{Error, ErrorKind, Number, Result, Solution};

use super::Key;
use super::fractions::{Fraction, threshold};
use crate::api::Problem;
use crate::model::{Costs, Options, Run, Status};
use crate::planner;

/// The finest fractions to try, until the key accepts one: exact numbers, machine fractions, integers.
const GRAINS: [Fraction; 3] = [
    Fraction(10_i128.pow(34), 10_i128.pow(34)),
    Fraction(10_i128.pow(18), 10_i128.pow(18)),
    Fraction(1 << 31, 1),
];

/// How long a question that can be put off may take at first.
const PATIENCE: Duration = Duration::from_secs(2);

/// Which end of a key's values [`Problem::tighten`] seeks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Toward {
    /// The least value, as for an upper bound.
    Least,
    /// The greatest value, as for a lower bound.
    Greatest,
}

/// The tightest value of a bound that was found to leave a solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tightest {
    /// What is proven. With [`Status::Unbounded`], the solution passes however great the value.
    pub status: Status,
    /// The key's own name.
    pub key: String,
    /// The value, exactly.
    pub value: Option<Number>,
    /// A solution at that value.
    pub solution: Option<Solution>,
    /// With [`Status::Limit`], which limit it was.
    pub stopped: Option<Error>,
}

impl Problem {
    /// The tightest value of `KEY` or `PLUGIN.KEY` that still leaves a solution. Unless `toward` says
    /// otherwise, that is the greatest for a key named like `min`, and else the least. A limit is no error.
    pub fn tighten(&self, key: &str, toward: Option<Toward>, options: &Options) -> Result<Tightest> {
        let key = Key::find(self, key)?;
        let is_minimum = key.name.split('-').any(|word| word.starts_with("min"));
        let upwards = toward.map_or(is_minimum, |toward| toward == Toward::Greatest);
        let mut search = Tightening::new(self, &key, upwards, options)?;
        let (status, (value, solution), stopped) = match search.run() {
            Ok(End::At(value, solution)) => (Status::Optimal, (Some(value), Some(solution)), None),
            Ok(End::Unbounded(solution)) => (Status::Unbounded, (None, Some(solution)), None),
            Ok(End::Infeasible) => (Status::Infeasible, (None, None), None),
            Err(limit) if limit.kind() == ErrorKind::Limit => {
                (Status::Limit, search.best.unzip(), Some(limit))
            }
            Err(error) => return Err(error),
        };
        Ok(Tightest { status, key: key.name, value, solution, stopped })
    }
}

enum End {
    At(Number, Solution),
    /// This solution passes however great the value.
    Unbounded(Solution),
    /// No value leaves a solution.
    Infeasible,
}

struct Tightening<'a> {
    problem: &'a Problem,
    key: &'a Key,
    /// Whether a greater value is the tighter, as for a lower bound.
    upwards: bool,
    options: &'a Options,
    finest: Fraction,
    /// The tightest value so far, with its solution. It is still of use after a limit.
    best: Option<(Number, Solution)>,
    patience: Duration,
}

/// What a value leaves.
enum Probe {
    Solution(Vec<u32>),
    Nothing,
    Unknown,
}

impl<'a> Tightening<'a> {
    fn new(problem: &'a Problem, key: &'a Key, upwards: bool, options: &'a Options) -> Result<Self> {
        let accepts = |value: Fraction| key.set(problem, &value.text()).instance().map(drop);
        let finest =
            GRAINS.into_iter().find(|finest| accepts(Fraction(finest.0, (finest.1 - 1).max(1))).is_ok());
        let finest = match finest {
            Some(finest) => finest,
            None => accepts(Fraction(1, 1))
                .or_else(|error| accepts(Fraction(0, 1)).or(Err(error)))
                .map(|()| GRAINS[2])?,
        };
        Ok(Self { problem, key, upwards, options, finest, best: None, patience: PATIENCE })
    }

    /// A value that the plugin refuses, such as a ratio below 1, leaves no solution.
    fn at(&self, value: Fraction) -> Result<Option<crate::model::Instance>> {
        match self.key.set(self.problem, &value.text()).instance() {
            Err(error) if error.kind() == ErrorKind::Input => Ok(None),
            instance => instance.map(Some),
        }
    }

    fn probe(&self, value: Fraction) -> Result<Probe> {
        let deadline = Instant::now() + self.patience;
        let deadline = Some(self.options.deadline.map_or(deadline, |last| last.min(deadline)));
        match self.solve(value, &Options { deadline, ..self.options.clone() }) {
            Err(limit) if limit.kind() == ErrorKind::Limit => {
                Run::on_this_thread(self.options).check().map(|()| Probe::Unknown)
            }
            solved => Ok(solved?.map_or(Probe::Nothing, Probe::Solution)),
        }
    }

    fn solve(&self, value: Fraction, options: &Options) -> Result<Option<Vec<u32>>> {
        let Some(instance) = self.at(value)? else { return Ok(None) };
        let costs = Costs::none(instance.item_count());
        let start = self.best.as_ref().map(|(_, solution)| solution.clone()).or(options.start.clone());
        let mut found = Run::with(&Options { start, ..options.clone() }, |run| {
            planner::optimize(&instance, &costs, 1, run)
        })?;
        tracing::info!(
            "{}={}: {} solution",
            self.key.name,
            value.number().to_f64(),
            if found.solutions.is_empty() { "no" } else { "a" }
        );
        match (found.solutions.pop(), found.stopped) {
            (None, Some(limit)) => Err(limit),
            (solution, _) => solution.map(|items| instance.verified(&items).map(|_| items)).transpose(),
        }
    }

    /// A first solution, and the tightest value known to leave none. Loose bounds make hard problems, so
    /// an upper bound starts from the user's value and doubles.
    fn start(&self) -> Result<Option<(Fraction, Vec<u32>)>> {
        let given = self.key.get(self.problem).and_then(|text| text.parse::<Number>().ok()?.to_fraction());
        let given =
            given.map(|(above, below)| Fraction(above.into(), below.into())).filter(|given| given.0 > 0);
        let values: Vec<Fraction> = if self.upwards {
            given.into_iter().chain([Fraction(1, 1), Fraction(0, 1)]).collect()
        } else {
            let Fraction(above, below) = given.unwrap_or(Fraction(1, 1));
            let doubled = (0..=16).chain([24, 32, 48]).map(|doublings| Fraction(above << doublings, below));
            doubled.filter(|value| value.0 < self.finest.0).chain([Fraction(self.finest.0, 1)]).collect()
        };
        let mut put_off = Vec::new();
        for value in values {
            match self.probe(value)? {
                Probe::Solution(items) => return Ok(Some((value, items))),
                Probe::Nothing => {}
                Probe::Unknown => put_off.push(value),
            }
        }
        let solved = |value| Some(self.solve(value, self.options).transpose()?.map(|items| (value, items)));
        put_off.into_iter().find_map(solved).transpose()
    }

    /// The tightest value at which a solution passes, and the next one beyond it, if there is one.
    fn limit_of(&self, items: &[u32], passes_at: Fraction) -> Result<(Fraction, Option<Fraction>)> {
        let run = Run::on_this_thread(self.options);
        let passes = |value: Fraction| {
            run.check()?;
            let is_looser =
                value.number() == passes_at.number() || (value.number() < passes_at.number()) == self.upwards;
            Ok(is_looser
                || self.at(value)?.map_or(Ok(false), |instance| {
                    Ok::<_, Error>(instance.selection().is_none() && instance.passes(items)?)
                })?)
        };
        if !self.upwards && passes(Fraction(0, 1))? {
            return Ok((Fraction(0, 1), None));
        }
        let [low, high] = threshold(self.finest, |value| Ok(passes(value)? != self.upwards))?;
        Ok(if self.upwards { (low, (high.1 > 0).then_some(high)) } else { (high, Some(low)) })
    }

    fn run(&mut self) -> Result<End> {
        let Some((mut value, mut items)) = self.start()? else { return Ok(End::Infeasible) };
        // The loosest value known to leave no solution.
        let mut refused = (!self.upwards).then(Number::default);
        // A looser one that was put off.
        let mut doubted: Option<Number> = None;
        loop {
            let (tight, beyond) = self.limit_of(&items, value)?;
            let instance =
                self.at(tight)?.ok_or_else(|| Error::input(format!("{} is not a bound", self.key.name)))?;
            let solution = instance.verified(&items)?;
            self.best = Some((tight.number(), solution.clone()));
            let Some(beyond) = beyond else {
                return Ok(if self.upwards {
                    End::Unbounded(solution)
                } else {
                    End::At(tight.number(), solution)
                });
            };
            if doubted
                .take_if(|doubted| *doubted == tight.number() || (*doubted < tight.number()) == self.upwards)
                .is_some()
            {
                self.patience *= 2;
            }
            let two = Number::from(2);
            let halfway = doubted
                .as_ref()
                .or(refused.as_ref())
                .map_or_else(|| &beyond.number() * &two, |refused| &(refused + &tight.number()) / &two);
            let halfway = threshold(self.finest, |value| Ok(value.number() > halfway))?[0];
            let mut next = None;
            if (halfway.number() > beyond.number()) == self.upwards && halfway != beyond {
                match self.probe(halfway)? {
                    Probe::Solution(items) => next = Some((halfway, items)),
                    Probe::Nothing => (refused, doubted) = (Some(halfway.number()), None),
                    Probe::Unknown => doubted = Some(halfway.number()),
                }
            }
            if next.is_none() {
                next = self.solve(beyond, self.options)?.map(|items| (beyond, items));
            }
            let Some(next) = next else { return Ok(End::At(tight.number(), solution)) };
            (value, items) = next;
        }
    }
}
