//! An estimate by the first method that is in reach: the exact answer, the rate of draws from a superset,
//! or weighted sweeps.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use frontis_sdk::{Error, ErrorKind, Result};

use super::crew::{Crew, add_seen, seen_to_words};
use super::evidence::{Evidence, Seen, Source, Swept};
use super::rejection::{Rate, Rejection};
use super::supersets::{self, Needs, Tried, if_in_reach};
use super::sweeps::{Outcome, Sweeper};
use crate::engines::zdd::{Loosened, Superset};
use crate::model::{Costs, Estimating, Instance, Method, Options, Run};
use crate::sweep::spill::key_of;

/// The work that is planned with where no deadline says how much there is, in a run's units.
const USUAL_WORK: f64 = 2e7;
/// About how many states of an exact sweep take one unit.
const STATES_PER_UNIT: f64 = 10.0;
/// About what tallies add to the work of the steps.
const TALLY_FACTOR: f64 = 4.0;
/// The precision where nothing else would end the run: of a total, and of shares.
const USUAL_PRECISION: [f64; 2] = [0.05, 0.01];
/// A guaranteed interval reaches about this many standard errors.
const GUARANTEED_REACH: f64 = 4.5;
/// Before a deadline, draws must promise this precision to be preferred to sweeps.
const FAIR_PRECISION: f64 = 0.05;

/// The states that the first round of sweeps looks at, and how many times the last a later one may take.
const FIRST_ROUND: f64 = 6e5;
const ROUND_GROWTH: [f64; 2] = [1.5, 8.0];
/// The last round before a deadline is planned to take this many times the one before, which is lost.
const LAST_ROUND_GROWTH: f64 = 12.0;
const SWEEPS_IN_A_ROUND: f64 = 40.0;
const MOST_SWEEPS: u64 = 1 << 16;
/// The most of the time that goes to the search for one solution.
const SEARCH_SHARE: f64 = 0.04;
const TRAINING_SHARE: f64 = 0.25;
/// A round is planned to come to this share of the precision.
const AIM: f64 = 0.8;

/// For a solution's items, the things that it shows.
pub(crate) type Observer<'a> = &'a (dyn Fn(&[u32]) -> Result<Vec<i128>> + Sync);

/// What to estimate. By default it is the count.
#[derive(Clone, Copy, Default)]
pub(crate) struct Quantity<'a> {
    /// For each item, its chances to be left out and to be taken: the total is then a probability.
    pub chances: Option<&'a [[f64; 2]]>,
    /// The shares of the solutions that show each thing are wanted too.
    pub observer: Option<Observer<'a>>,
}

pub(crate) enum Estimated<T> {
    Exact(T),
    /// With the limit that ended the run before it had done what was asked, if one did.
    Sampled(Evidence, Option<Error>),
}

struct Estimator<'a> {
    instance: &'a Instance,
    quantity: Quantity<'a>,
    asked: Estimating,
    run: &'a Run,
    /// Whether the deadline is what is meant to end the run.
    is_timed: bool,
    /// The work that the choice of a method plans with, in a run's units.
    work: f64,
    crew: Crew,
}

pub(crate) fn estimate<T>(
    instance: &Instance,
    quantity: Quantity,
    asked: &Estimating,
    exact: impl Fn(&Run) -> Result<T>,
    run: &Run,
) -> Result<Estimated<T>> {
    asked.validate()?;
    let estimator = Estimator::new(instance, quantity, asked, run)?;
    let estimated = by_first_in_reach(&estimator, exact)?;
    let is_for_all = seconds_left(run) == Some(0.0) || run.options().interrupt.load(Relaxed);
    match estimated {
        // The first rank has to hear of a limit that is another's alone.
        Estimated::Sampled(_, Some(limit)) if !estimator.crew.is_first() && !is_for_all => Err(limit),
        estimated => estimator.crew.leave().map(|()| estimated),
    }
}

fn by_first_in_reach<T>(estimator: &Estimator, exact: impl Fn(&Run) -> Result<T>) -> Result<Estimated<T>> {
    let Estimator { instance, run, ref asked, .. } = *estimator;
    let method = estimator.asked.method;
    match (method, instance.selection()) {
        (Method::Exact, _) | (Method::Auto, Some(_)) => return exact(run).map(Estimated::Exact),
        (_, Some(selection)) => {
            return Err(Error::input(format!("{} cannot judge a draw by itself", selection.name())));
        }
        _ => {}
    }
    let effort = (estimator.work * STATES_PER_UNIT / 100.0).min(1e8);
    let mut too_wide = None;
    let loosened = if_in_reach(run, || {
        Loosened::new(instance, effort, run).inspect_err(|error| too_wide = Some(error.clone()))
    })?;
    if method == Method::Auto {
        let share = estimator.share_for_exact(loosened.as_ref());
        if let Some(answer) = if_in_reach(run, || exact(&estimator.part(share)))? {
            return Ok(Estimated::Exact(answer));
        }
    }
    let tried = if asked.width.is_some() { None } else { estimator.superset(loosened.as_ref())? };
    if let Some(Tried { rejection, rate: Rate { kept: 0, .. }, .. }) = &tried
        && rejection.is_futile(run)?
    {
        return exact(&run.by_itself()).map(Estimated::Exact);
    }
    let is_enough = |tried: &Tried| {
        method == Method::Auto && tried.rate.kept > 0 && tried.work_for(estimator.wanted()) <= estimator.work
    };
    match (tried, loosened.filter(|_| method != Method::Rejection)) {
        (Some(tried), None) if method != Method::Weighted => estimator.by_draws(&tried.rejection),
        (Some(tried), Some(_)) if is_enough(&tried) => estimator.by_draws(&tried.rejection),
        (tried, Some(loosened)) => estimator.by_sweeps(&loosened, tried, exact),
        (_, None) => Err(too_wide.unwrap_or_else(|| Error::limit("no superset is in reach"))),
    }
}

impl<'a> Estimator<'a> {
    fn new(instance: &'a Instance, quantity: Quantity<'a>, asked: &Estimating, run: &'a Run) -> Result<Self> {
        let (mut asked, left) = (asked.clone(), seconds_left(run));
        let is_open = asked.precision.is_none() && asked.draws.is_none();
        if is_open && left.is_none() {
            asked.precision = Some(USUAL_PRECISION[usize::from(quantity.observer.is_some())]);
        }
        if asked.width.is_some() {
            asked.method = Method::Weighted;
        }
        let work = left.map_or(f64::INFINITY, |seconds| seconds * 1e6 * rayon::current_num_threads() as f64);
        let is_timed = is_open && left.is_some();
        let crew = Crew::of(run);
        let work = crew.first_of(if is_timed { work } else { work.min(USUAL_WORK) })?;
        asked.seed = crew.seed(asked.seed);
        Ok(Self { instance, quantity, asked, run, is_timed, work, crew })
    }

    /// A run that ends after a share of the time, or of the work.
    fn part(&self, share: f64) -> Run {
        let (options, now) = (self.run.options(), Instant::now());
        let deadline = options.deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        let part = Run::on_this_thread(&Options { deadline, ..options.clone() });
        if self.is_timed { part.by_itself() } else { part.within((self.work * share) as u64) }
    }

    /// Another engine may be far faster than the steps, so even where they are hopeless it is not 0.
    fn share_for_exact(&self, loosened: Option<&Loosened>) -> f64 {
        let Some(loosened) = loosened else { return 0.05 };
        let work =
            loosened.forecast() / STATES_PER_UNIT * if loosened.has_bounds() { TALLY_FACTOR } else { 1.0 };
        let is_known = !loosened.has_bounds() && crate::engines::zdd::ends_with_tallies(self.instance);
        tracing::info!("the steps are likely to take {:.2} of the work", work / self.work);
        match work / self.work {
            ..0.7 if is_known => 0.7,
            ..1.0 => 0.1,
            _ => 0.03,
        }
    }

    /// How many draws must pass.
    fn wanted(&self) -> f64 {
        let spread = if self.quantity.observer.is_some() && !self.is_timed { 0.5 } else { 1.0 };
        (GUARANTEED_REACH * spread / self.asked.precision.unwrap_or(FAIR_PRECISION)).powi(2)
    }

    fn superset(&self, loosened: Option<&Loosened>) -> Result<Option<Tried>> {
        let is_named = self.asked.method == Method::Rejection;
        let (pilot, most_tightening) = ((self.work / 100.0).min(5e5), self.work / 50.0);
        if let Some(chances) = self.quantity.chances {
            if self.instance.base.is_some() {
                return Ok(None);
            }
            let rejection =
                Rejection::from_chances(chances.iter().map(|own| own[1]).collect(), self.instance);
            return Ok(Some(Tried { rate: rejection.pilot(pilot, self.run)?, rejection, labelled: None }));
        }
        let most_states = self.work * STATES_PER_UNIT * if is_named { 10.0 } else { 0.15 };
        let needs = Needs { wanted: self.wanted(), most_states, pilot, most_tightening };
        match is_named {
            true => supersets::choose(self.instance, loosened, needs, self.run),
            false => Ok(if_in_reach(self.run, || {
                supersets::choose(self.instance, loosened, needs, &self.part(0.2))
            })?
            .flatten()),
        }
    }

    fn observe(&self, items: &[u32]) -> Result<Vec<i128>> {
        self.quantity.observer.map_or(Ok(Vec::new()), |observer| observer(items))
    }

    /// The logarithm of what is certain once a solution has been met.
    fn ln_least(&self, has_found: bool) -> f64 {
        if has_found && self.quantity.chances.is_none() { 0.0 } else { f64::NEG_INFINITY }
    }

    /// By a short search, since under tight bounds the sweeps may meet none in the time that there is.
    fn finds_a_solution(&self) -> Result<bool> {
        if !self.is_timed || self.quantity.chances.is_some() {
            return Ok(false);
        }
        let (deadline, interrupt) =
            (self.part(SEARCH_SHARE).options().deadline, self.run.options().interrupt.clone());
        let (options, anything) =
            (Options { deadline, interrupt, ..Options::default() }, Costs::none(self.instance.item_count()));
        let found =
            crate::planner::portfolio::optimize(self.instance, &anything, 1, &Run::on_this_thread(&options));
        found.map_or(Ok(false), |found| {
            found
                .solutions
                .first()
                .map(|items| self.instance.verified(items))
                .transpose()
                .map(|one| one.is_some())
        })
    }

    fn is_precise(&self, evidence: &Evidence) -> bool {
        self.asked
            .precision
            .is_some_and(|precision| evidence.error(self.quantity.observer.is_some()) <= precision)
    }

    /// A deadline that was all that was asked for is no failure, if something was found by then.
    fn ending<T>(&self, evidence: Evidence, failure: Option<Error>) -> Result<Estimated<T>> {
        let is_due = self.is_timed && seconds_left(self.run) == Some(0.0);
        match failure {
            Some(error) if error.kind() != ErrorKind::Limit => Err(error),
            _ if is_due && evidence.total().ends[0].is_finite() => Ok(Estimated::Sampled(evidence, None)),
            limit => Ok(Estimated::Sampled(evidence, limit)),
        }
    }

    fn by_draws<T>(&self, rejection: &Rejection) -> Result<Estimated<T>> {
        let source = Source::Draws { rate: Rate::default(), seen: Seen::new() };
        let certain = [f64::NEG_INFINITY, rejection.ln_size()];
        let mut evidence = Evidence { source, certain, risk: 1.0 - self.asked.confidence };
        // For each rank, all that it has said of its draws. Supersets of one size pass equally many.
        let (mut said, topic) = (vec![vec![0; 2]; self.crew.size()], key_of(rejection.ln_size().to_bits()));
        let mut is_enough = |own: Rate, seen: &Seen, evidence: &mut Evidence| {
            let own: Vec<u64> = [own.tried, own.kept].into_iter().chain(seen_to_words(seen)).collect();
            let Some(all) = self.crew.pool(topic, &own)? else { return Ok(true) };
            said.iter_mut().zip(all).for_each(|(said, new)| *said = new.unwrap_or(std::mem::take(said)));
            let ([tried, kept], mut seen) =
                ([0, 1].map(|at| said.iter().map(|one| one[at]).sum()), Seen::new());
            said.iter().for_each(|one| add_seen(&mut seen, &one[2..]));
            (evidence.source, evidence.certain[0]) =
                (Source::Draws { rate: Rate { tried, kept }, seen }, self.ln_least(kept > 0));
            self.run.report("estimating", 0, 0, &*evidence);
            Ok::<_, Error>(self.is_precise(evidence))
        };
        let (mut rate, mut seen, mut next_look) = (Rate::default(), Seen::new(), 0);
        let take = |draws: u64, kept: Vec<Vec<i128>>| {
            rate = Rate { tried: rate.tried + draws, kept: rate.kept + kept.len() as u64 };
            kept.into_iter().flatten().for_each(|thing| *seen.entry(thing).or_default() += 1);
            if rate.tried < next_look {
                return Ok(ControlFlow::Continue(()));
            }
            next_look = rate.tried + rate.tried / 16;
            Ok(if is_enough(rate, &seen, &mut evidence)? {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        let most = self.asked.draws.map_or(u64::MAX, |draws| self.crew.share_of(draws));
        let failure =
            rejection.run((self.asked.seed, 0), most, |items| self.observe(&items), take, self.run).err();
        let last_look = is_enough(rate, &seen, &mut evidence);
        self.ending(evidence, failure.or(last_look.err()))
    }

    /// The sweeps of all ranks; `None` if the first has no use for these.
    fn pooled(&self, own: Vec<Swept>) -> Result<Option<Vec<Swept>>> {
        let words = own.iter().flat_map(|Swept { ln, solutions, seen }| {
            [ln.to_bits(), *solutions, 3 * seen.len() as u64].into_iter().chain(seen_to_words(seen))
        });
        let Some(all) = self.crew.pool(key_of("sweeps"), &words.collect::<Vec<_>>())? else {
            return Ok(None);
        };
        let (all, mut sweeps) = (all.into_iter().flatten().flatten().collect::<Vec<_>>(), Vec::new());
        let mut rest = &all[..];
        while let [ln, solutions, size, more @ ..] = rest {
            let mut seen = Seen::new();
            add_seen(&mut seen, &more[..*size as usize]);
            sweeps.push(Swept { ln: f64::from_bits(*ln), solutions: *solutions, seen });
            rest = &more[*size as usize..];
        }
        Ok(Some(sweeps))
    }

    /// Rounds of growing work, each of training and then of fresh sweeps. Only one round is reported, and
    /// those before it say whether it is to be the last. If it then is too wide after all, it has used up
    /// half of the risk that was left, so all the rounds that could have been reported hold at once.
    fn by_sweeps<T>(
        &self,
        loosened: &Loosened,
        tried: Option<Tried>,
        exact: impl Fn(&Run) -> Result<T>,
    ) -> Result<Estimated<T>> {
        let Self { instance, quantity, asked, run, .. } = self;
        let all_sets = if quantity.chances.is_some() {
            0.0
        } else {
            instance.item_count() as f64 * std::f64::consts::LN_2
        };
        let (ln_most, labelled) =
            tried.map_or((all_sets, None), |tried| (tried.rejection.ln_size(), tried.labelled));
        let certain = [self.ln_least(self.finds_a_solution()?), ln_most];
        let mut evidence =
            Evidence { source: Source::of_sweeps(Vec::new(), 1), certain, risk: 1.0 - asked.confidence };
        let mut risk = evidence.risk / if asked.precision.is_some() { 2.0 } else { 1.0 };
        let mut sweeper = Sweeper::new(loosened, instance, quantity.chances, asked.seed)?;
        if let Some(thinned) =
            labelled.as_ref().filter(|_| quantity.observer.is_none()).and_then(Superset::thinned)
            && let Err(error) = sweeper.consider(thinned, FIRST_ROUND / 3.0, run)
        {
            return self.ending(evidence, Some(error));
        }
        let (mut states, mut is_last, mut may_be_exact) = (FIRST_ROUND, asked.draws.is_some(), true);
        if let Some((draws, width)) = asked.draws.zip(asked.width) {
            states = sweeper.states_at(width) * draws as f64 / (1.0 - TRAINING_SHARE);
        } else if is_last {
            states = self.work / 4.0;
        }
        let digest = |Outcome { ln, solutions }| {
            let mut seen = Seen::new();
            for items in &solutions {
                self.observe(items)?.into_iter().for_each(|thing| *seen.entry(thing).or_default() += 1);
            }
            Ok(Swept { ln, solutions: solutions.len() as u64, seen })
        };
        let training = if sweeper.learns() { TRAINING_SHARE } else { 0.0 };
        loop {
            let started = Instant::now();
            let trained = sweeper.train(states * training, asked.width.unwrap_or(usize::MAX), run);
            evidence.certain[0] = evidence.certain[0].max(self.ln_least(sweeper.has_found()));
            if let Err(error) = trained {
                return self.ending(evidence, Some(error));
            }
            if sweeper.has_kept_all
                && (asked.method == Method::Auto || (asked.draws.is_none() && !sweeper.has_found()))
                && std::mem::take(&mut may_be_exact)
                && let Some(answer) = if_in_reach(run, || exact(&self.part(0.5)))?
            {
                return Ok(Estimated::Exact(answer));
            }
            let (for_sweeps, planned) =
                (states * (1.0 - training), asked.draws.map_or(SWEEPS_IN_A_ROUND, |draws| draws as f64));
            let width = asked.width.unwrap_or_else(|| sweeper.width_for(for_sweeps / planned));
            let count = match asked.draws {
                Some(draws) => self.crew.share_of(draws),
                None if is_last && self.is_timed => MOST_SWEEPS,
                None => ((for_sweeps / sweeper.states_at(width)).max(planned / 2.0) as u64).min(MOST_SWEEPS),
            };
            run.report("estimating", 0, 0, format_args!("{evidence}; now at width {width}"));
            let wanted = if quantity.observer.is_some() { None } else { Some(0) };
            let (sweeps, failure) = sweeper.sweeps((count, width), wanted, digest, run);
            let sweeps = match self.pooled(sweeps) {
                Ok(Some(sweeps)) => sweeps,
                other => return self.ending(evidence, failure.or(other.err())),
            };
            evidence.certain[0] =
                evidence.certain[0].max(self.ln_least(sweeps.iter().any(|one| one.ln.is_finite())));
            // What the sweeps found plays no part in whether they are reported.
            if failure.is_none() || sweeps.len() as f64 >= (planned / 2.0).min(evidence.draws() as f64) {
                (evidence.source, evidence.risk) = (Source::of_sweeps(sweeps, width), risk);
            }
            tracing::info!("{evidence}, of effective size {:.1}", evidence.effective_size());
            let is_done =
                is_last && (asked.precision.is_none() || asked.draws.is_some() || self.is_precise(&evidence));
            if failure.is_some() || is_done && self.crew.is_first() {
                return self.ending(evidence, failure);
            }
            risk /= if is_last { 2.0 } else { 1.0 };
            let spent = states * training + count as f64 * sweeper.states_at(width);
            let affordable =
                seconds_left(run).map_or(f64::INFINITY, |left| left / started.elapsed().as_secs_f64());
            let (growth, ends) = self.next_round(&evidence, affordable);
            match self.crew.agree(key_of("round"), &[growth.to_bits(), ends.into()]) {
                Ok(Some(plan)) => (states, is_last) = (spent * f64::from_bits(plan[0]), plan[1] == 1),
                other => return self.ending(evidence, other.err()),
            }
        }
    }

    /// How many times the work of a round the next one takes, and whether it is to be the last. The time
    /// that is left allows `affordable` times.
    fn next_round(&self, evidence: &Evidence, affordable: f64) -> (f64, bool) {
        let [least, most] = ROUND_GROWTH;
        match self.asked.precision {
            Some(precision) => {
                let needed = (evidence.error(self.quantity.observer.is_some()) / (AIM * precision)).powi(2);
                (needed.clamp(least, most).min(affordable), needed <= most)
            }
            None if affordable <= 2.0 * LAST_ROUND_GROWTH => (affordable, true),
            None => ((affordable / LAST_ROUND_GROWTH).min(most), false),
        }
    }
}

fn seconds_left(run: &Run) -> Option<f64> {
    run.options().deadline.map(|end| end.saturating_duration_since(Instant::now()).as_secs_f64())
}
