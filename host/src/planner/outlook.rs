//! Whether an exact answer is likely, told within a second or two.

use frontis_sdk::{ErrorKind, Result};
use serde::Serialize;

use super::choice;
use crate::engines::interface::{Plan, Question, Role, Solver};
use crate::engines::zdd::{Stages, Zdd};
use crate::model::{Costs, Instance, Run};

/// The work of each trial, and the effort for an order in the time of that many states.
const TRIAL: u64 = 250_000;
pub(crate) const HASTY_ORDER: f64 = 1.5e6;
/// Up to the first of so many states, or tallies, a count is likely to finish; beyond the second it is not.
const STATES: [f64; 2] = [2e9, 2e11];
const STATES_BEFORE_LATER_STAGES: [f64; 2] = [3e7, 1e10];
const TALLIES: [f64; 2] = [1e9, 1e12];
const FAR_TOO_WIDE: f64 = 1e11;

/// How likely an exact answer is, within minutes and some gigabytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Likelihood {
    /// A trial has finished, or the predicted work is small.
    Likely,
    /// Only a run can tell.
    Uncertain,
    /// The predicted work is far too great.
    Unlikely,
}

impl Likelihood {
    fn of(work: f64, [little, much]: [f64; 2]) -> Self {
        [Self::Likely, Self::Uncertain, Self::Unlikely][usize::from(work > little) + usize::from(work > much)]
    }
}

/// What to expect of one question.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outlook {
    /// Whether the answer will be exact: a count, a sample from the whole diagram, or a proven optimum.
    pub exact: Likelihood,
    /// The reason, and what to expect otherwise.
    pub expect: String,
}

pub(crate) struct Foresight {
    /// `None` where the `zdd` engine does not apply.
    pub stages: Option<Stages>,
    pub tallies: Option<f64>,
    pub count: Outlook,
    /// How likely the steps alone are to finish.
    steps: Likelihood,
}

/// `None` if the trial's work did not suffice, or no engine takes the problem.
fn trial<T>(run: &Run, work: impl FnOnce(&Run) -> Result<T>) -> Result<Option<T>> {
    match work(&run.within(TRIAL)) {
        Err(error) if error.kind() != ErrorKind::Plugin => run.check().map(|()| None),
        outcome => outcome.map(Some),
    }
}

/// By the steps alone, and with a wide margin for a wrong forecast.
pub(crate) fn is_far_too_wide(instance: &Instance, run: &Run) -> Result<bool> {
    if Zdd.applies(Question::Family, instance).is_err()
        || Stages::ordered_within(HASTY_ORDER, instance, false, run)?.forecast() < FAR_TOO_WIDE
    {
        return Ok(false);
    }
    for other in choice::able(Role::Diagram, Question::Family, instance)
        .iter()
        .filter(|other| other.engine() != Zdd.engine())
    {
        if trial(run, |run| other.cheaper_plan(instance, FAR_TOO_WIDE, run))?.flatten().is_some() {
            return Ok(false);
        }
    }
    Ok(trial(run, |run| super::count(instance, run))?.is_none())
}

impl Foresight {
    /// `most_effort` goes to the order.
    pub fn new(instance: &Instance, most_effort: f64, run: &Run) -> Result<Self> {
        let applies = Zdd.applies(Question::Family, instance).is_ok();
        let stages =
            applies.then(|| Stages::ordered_within(most_effort, instance, false, run)).transpose()?;
        let (states, has_more) =
            stages.as_ref().map_or((f64::INFINITY, false), |own| (own.forecast(), own.has_later_stages()));
        let steps = Likelihood::of(states, if has_more { STATES_BEFORE_LATER_STAGES } else { STATES });
        let is_quick = trial(run, |run| super::count(instance, run))?.is_some();
        let tallies = match stages.as_ref().filter(|_| !is_quick && steps == Likelihood::Likely) {
            Some(stages) => trial(run, |run| stages.most_tallies(run))?.flatten(),
            None => None,
        };
        let (exact, expect) = match (steps, tallies) {
            _ if is_quick => (Likelihood::Likely, "a trial finished within a second".to_owned()),
            _ if !applies => (
                Likelihood::Uncertain,
                "a trial did not finish, and the zdd engine does not apply".to_owned(),
            ),
            (Likelihood::Unlikely, _) => (steps, "the graph is too wide for a diagram".to_owned()),
            (_, Some(tallies)) => (
                Likelihood::of(tallies, TALLIES),
                format!("the weights may take up to {tallies:.0e} tallies"),
            ),
            _ if has_more => (
                Likelihood::Uncertain,
                "weights or set operations follow the steps, and may take far longer".to_owned(),
            ),
            (Likelihood::Likely, _) => (steps, "the steps take seconds to a minute".to_owned()),
            _ => (steps, "the steps take minutes to an hour, and gigabytes".to_owned()),
        };
        Ok(Self { stages, tallies, count: Outlook { exact, expect }, steps })
    }

    /// Those of counting, sampling and optimising.
    pub fn outlooks(&self, instance: &Instance) -> [Outlook; 3] {
        let Outlook { exact, expect } = &self.count;
        if *exact == Likelihood::Likely {
            return [(); 3].map(|()| self.count.clone());
        }
        let otherwise = |exact, instead: &str| Outlook { exact, expect: format!("{expect}; {instead}") };
        let sample = match self.steps {
            Likelihood::Unlikely => otherwise(*exact, "uniform samples need a superset that fits"),
            _ => otherwise(
                Likelihood::Uncertain,
                "uniform samples come by rejection, the slower the tighter the bounds",
            ),
        };
        let costs = Costs::of_sum(vec![-1; instance.item_count()]);
        let provers = [Role::Prover, Role::Bounder]
            .into_iter()
            .flat_map(|role| choice::able(role, Question::Optimize(&costs), instance));
        let (exact_optimum, instead) = match (self.steps, provers.count()) {
            (Likelihood::Likely, _) => {
                (self.steps, "expect a plan within seconds, and a proof, as only cheap solutions are tallied")
            }
            (Likelihood::Unlikely, 0) => (self.steps, "expect a plan within seconds, and no proof"),
            _ => (
                Likelihood::Uncertain,
                "expect a plan within seconds, with a bound; --gap or --time-limit ends the run",
            ),
        };
        [
            otherwise(*exact, "count --estimate gives an interval"),
            sample,
            Outlook { exact: exact_optimum, expect: instead.to_owned() },
        ]
    }
}
