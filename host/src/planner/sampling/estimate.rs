//! An estimate by the first method that is in reach: the exact answer, the rate of draws from a superset,
//! or weighted sweeps.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use frontis_sdk::{Error, ErrorKind, Result};

use super::crew::Crew;
use super::evidence::Evidence;
use super::rejection::{Rate, Rejection};
use super::supersets::{self, Needs, Tried, if_in_reach};
use crate::engines::zdd::Loosened;
use crate::model::{Estimating, Instance, Method, Options, Run};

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

pub(super) struct Estimator<'a> {
    pub instance: &'a Instance,
    pub quantity: Quantity<'a>,
    pub asked: Estimating,
    pub run: &'a Run,
    /// Whether the deadline is what is meant to end the run.
    pub is_timed: bool,
    /// The work that the choice of a method plans with, in a run's units.
    pub work: f64,
    pub crew: Crew,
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
    pub(super) fn part(&self, share: f64) -> Run {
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

    pub(super) fn observe(&self, items: &[u32]) -> Result<Vec<i128>> {
        self.quantity.observer.map_or(Ok(Vec::new()), |observer| observer(items))
    }

    /// The logarithm of what is certain once a solution has been met.
    pub(super) fn ln_least(&self, has_found: bool) -> f64 {
        if has_found && self.quantity.chances.is_none() { 0.0 } else { f64::NEG_INFINITY }
    }

    pub(super) fn is_precise(&self, evidence: &Evidence) -> bool {
        self.asked
            .precision
            .is_some_and(|precision| evidence.error(self.quantity.observer.is_some()) <= precision)
    }

    /// A deadline that was all that was asked for is no failure, if something was found by then.
    pub(super) fn ending<T>(&self, evidence: Evidence, failure: Option<Error>) -> Result<Estimated<T>> {
        let is_due = self.is_timed && seconds_left(self.run) == Some(0.0);
        match failure {
            Some(error) if error.kind() != ErrorKind::Limit => Err(error),
            _ if is_due && evidence.total().ends[0].is_finite() => Ok(Estimated::Sampled(evidence, None)),
            limit => Ok(Estimated::Sampled(evidence, limit)),
        }
    }
}

pub(super) fn seconds_left(run: &Run) -> Option<f64> {
    run.options().deadline.map(|end| end.saturating_duration_since(Instant::now()).as_secs_f64())
}
