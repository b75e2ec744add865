//! Solves for the plots that compare a plan with all others.

use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use frontis_sdk::{Error, ErrorKind, Number, Result, Solution};

use super::contents::{Front, Report, Spread};
use super::text::grouped;
use crate::api::Problem;
use crate::model::{Engine, Objective, Options};

/// The best plan is often found where the plans are far too many to count. A page that has it does
/// not wait longer than this for a count or a plot that nobody asked for.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);
pub(super) const MOST_BINS: usize = 50;
/// Of a longer trade-off, this many plans can be stepped through, evenly spaced. All are plotted.
const MOST_FRONT_PLANS: usize = 20;

impl Report<'_> {
    /// Adds the user's own plan. It also finds a wrong measure before any long work.
    pub(super) fn add_given(
        &mut self,
        problem: &Problem,
        plan: Option<&Solution>,
        of: Option<&str>,
        options: &Options,
    ) -> Result<()> {
        if let Some(measure) = of {
            problem.instance()?.measures.find(measure)?;
        }
        let Some(plan) = plan else { return Ok(()) };
        let violations = problem.selected(options)?.check(plan)?;
        if !violations.is_empty() {
            return Err(Error::input(format!("the plan is no solution: {}", violations.join("; "))));
        }
        self.plans.push(self.subject.plan("given", "The given plan", plan.clone()));
        Ok(())
    }

    /// Says whether it added all that was asked for.
    pub(super) fn add_plots(
        &mut self,
        problem: &Problem,
        objective: Option<&Objective>,
        of: Option<&str>,
        options: &Options,
    ) -> Result<bool> {
        if self.plans.is_empty() {
            return Ok(true);
        }
        if let Some(both) = objective.filter(|both| both.aims().len() == 2) {
            let extra = options
                .deadline
                .is_none()
                .then_some("The trade-off is cut short; --time-limit gives it longer");
            let add = |report: &mut Self, options: &Options| report.add_front(problem, both, options);
            if !self.add_patiently(extra, options, add)? {
                return Ok(false);
            }
        }
        let usual = self.count.as_ref().and(objective).and_then(|objective| objective.aims().next());
        let Some(measure) = of.or(usual.map(|(measure, _)| measure)) else { return Ok(true) };
        let mut options = options.clone();
        if matches!(options.engine, Engine::Cuts | Engine::Compact) {
            options.engine = Engine::Auto;
        }
        let extra = of.is_none().then_some("The histogram is left out; --of MEASURE insists on it");
        self.add_patiently(extra, &options, |report, options| report.add_spread(problem, measure, options))
    }

    /// With the words for its absence, what is added is an extra, which may fail and must be quick.
    fn add_patiently(
        &mut self,
        extra: Option<&str>,
        options: &Options,
        add: impl FnOnce(&mut Self, &Options) -> Result<()>,
    ) -> Result<bool> {
        let deadline = options.deadline.into_iter().chain(extra.map(|_| Instant::now() + PATIENCE)).min();
        let Err(error) = add(self, &Options { deadline, ..options.clone() }) else { return Ok(true) };
        let extra = extra.filter(|_| error.kind() != ErrorKind::Plugin && !options.interrupt.load(Relaxed));
        if extra.is_none() && error.kind() != ErrorKind::Limit {
            return Err(error);
        }
        self.remarks.push(format!("{}: {error}", extra.unwrap_or("This report is incomplete")));
        Ok(extra.is_some())
    }

    /// Each plan's value.
    fn values(&self, problem: &Problem, measure: &str) -> Result<Vec<Number>> {
        let instance = problem.instance()?;
        let measure = instance.measures.find(measure)?;
        self.plans.iter().map(|plan| measure.value(&instance.items_of(&plan.solution)?)).collect()
    }

    /// It comes after all plans have been added.
    fn add_spread(&mut self, problem: &Problem, measure: &str, options: &Options) -> Result<()> {
        let histogram = problem.histogram(measure, options)?;
        self.count = Some(histogram.count());
        self.spread = Some(Spread {
            measure: measure.to_owned(),
            samples: None,
            bins: histogram.bins(MOST_BINS),
            mean: histogram.mean().unwrap_or_default(),
            of_plans: self.values(problem, measure)?,
            histogram,
        });
        Ok(())
    }

    /// Adds the last plans. After a limit it keeps those that are proven.
    fn add_front(&mut self, problem: &Problem, both: &Objective, options: &Options) -> Result<()> {
        let found = problem.tradeoff(both, options)?;
        let points: Vec<[Number; 2]> = found.values.into_iter().flat_map(<[Number; 2]>::try_from).collect();
        let (last, shown) = (points.len().saturating_sub(1), points.len().min(MOST_FRONT_PLANS));
        // The first is the best plan, which the report has.
        for place in (1..shown).map(|step| step * last / (shown - 1)) {
            let (number, [first, second]) = (place + 1, points[place].each_ref().map(grouped));
            let title = format!("Trade-off {number} of {}: {first} and {second}", points.len());
            let plan =
                self.subject.plan(&format!("tradeoff_{number}"), &title, found.solutions[place].0.clone());
            self.plans.push(plan);
        }
        let measures = [0, 1].map(|place| both.aims().nth(place).unwrap_or_default().0.to_owned());
        let (firsts, seconds) = (self.values(problem, &measures[0])?, self.values(problem, &measures[1])?);
        let of_plans = firsts.into_iter().zip(seconds).map(Into::into).collect();
        self.front = Some(Front { measures, points, of_plans, is_complete: found.stopped.is_none() });
        found.stopped.map_or(Ok(()), Err)
    }
}
