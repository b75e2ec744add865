//! Estimates of a count and of a probability.

use frontis_sdk::{Error, Result};

use super::survival::Risks;
use crate::api::Problem;
use crate::model::{Estimating, Interval, Method, Options, Run};
use crate::planner::sampling::{self, Estimated, Evidence, Quantity, Range};
use crate::planner::{self, Form};

/// The fewest and the most significant digits of an estimate.
const DIGITS: [usize; 2] = [4, 10];
/// Well above the rounding error of a logarithm, relative to it.
const LN_SLACK: f64 = 1e-13;

/// A number with an interval. The numbers are decimals such as `7.061e14`, which may be beyond the range of a
/// float. Only an exact count is given as plain digits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate; `None` if only bounds are known.
    pub estimate: Option<String>,
    /// The lower end, rounded down.
    pub low: String,
    /// The upper end, rounded up.
    pub high: String,
    /// The chance that the interval holds the truth.
    pub confidence: f64,
    /// What that rests on.
    pub interval: Interval,
    /// The method that was used.
    pub method: Method,
    /// The draws from a superset, or the weighted sweeps.
    pub draws: u64,
    /// The draws that were kept, or how many equal sweeps would tell as much.
    pub effective_size: f64,
    /// The limit that ended the run before it had done what was asked.
    pub stopped: Option<Error>,
}

/// The number with this natural logarithm, to so many significant digits.
pub(crate) fn scientific(ln: f64, digits: usize, round: fn(f64) -> f64) -> String {
    if ln == f64::NEG_INFINITY {
        return "0".to_owned();
    }
    let (power, unit) = (ln / std::f64::consts::LN_10, 10_f64.powi(digits as i32 - 1));
    let (mut exponent, mut leading) =
        (power.floor(), round(10_f64.powf(power - power.floor()) * unit) / unit);
    if leading >= 10.0 {
        (exponent, leading) = (exponent + 1.0, 1.0);
    }
    format!("{leading:.decimals$}e{}", exponent as i64, decimals = digits - 1)
}

impl Estimate {
    pub(super) fn exactly(value: String) -> Self {
        Self {
            estimate: Some(value.clone()),
            low: value.clone(),
            high: value,
            confidence: 1.0,
            interval: Interval::Exact,
            method: Method::Exact,
            draws: 0,
            effective_size: 0.0,
            stopped: None,
        }
    }

    pub(super) fn of(evidence: &Evidence, asked: &Estimating, stopped: Option<Error>) -> Self {
        let Range { estimate, ends: [low, high] } = evidence.total();
        // The width of an unbounded interval may be no number, which becomes 0 here.
        let digits = ((3.0 - (high - low).log10()) as usize).clamp(DIGITS[0], DIGITS[1]);
        Self {
            estimate: estimate.map(|ln| scientific(ln, digits, f64::round)),
            low: scientific(low - low.abs() * LN_SLACK, digits, f64::floor),
            high: scientific(high + high.abs() * LN_SLACK, digits, f64::ceil),
            confidence: asked.confidence,
            interval: evidence.interval(),
            method: evidence.method(),
            draws: evidence.draws(),
            effective_size: evidence.effective_size(),
            stopped,
        }
    }

    fn from(estimated: Estimated<String>, asked: &Estimating) -> Self {
        match estimated {
            Estimated::Exact(value) => Self::exactly(value),
            Estimated::Sampled(evidence, stopped) => Self::of(&evidence, asked, stopped),
        }
    }
}

impl Problem {
    /// The number of solutions if that is in reach, and else an estimate. Once drawing has begun, a limit is
    /// no error: the answer then holds what is known.
    pub fn estimate_count(&self, asked: &Estimating, options: &Options) -> Result<Estimate> {
        let instance = self.instance()?;
        let exact = |run: &Run| Ok(planner::count(&instance, run)?.to_string());
        let estimated = self.estimating("the count", asked, options, |run| {
            sampling::estimate(&instance, Quantity::default(), asked, exact, run)
        })?;
        Ok(Estimate::from(estimated, asked))
    }

    /// The same for the chance that the constraints hold, as by [`probability`](Self::probability).
    pub fn estimate_probability(
        &self,
        failure: &str,
        asked: &Estimating,
        options: &Options,
    ) -> Result<Estimate> {
        let instance = self.instance()?;
        let risks = Risks::new(self.graph(), instance.universe, failure)?;
        let exact = |run: &Run| {
            Ok(risks.probability(&planner::build(&instance, Form::Any, run)?.circuit, run)?.holds)
        };
        let chances = risks.floats();
        let quantity = Quantity { chances: Some(&chances), observer: None };
        Ok(Estimate::from(
            Run::with(options, |run| sampling::estimate(&instance, quantity, asked, exact, run))?,
            asked,
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponents_are_kept_apart_and_ends_round_outward() {
        let huge = 5000.0 * std::f64::consts::LN_10 + 1.23456_f64.ln();
        assert_eq!(
            [f64::floor, f64::round, f64::ceil].map(|round| scientific(huge, 4, round)),
            ["1.234e5000", "1.235e5000", "1.235e5000"]
        );
        assert_eq!(scientific(-huge, 4, f64::floor), "8.100e-5001");
        assert_eq!(scientific(99999_f64.ln(), 4, f64::ceil), "1.000e5");
        assert_eq!([0.0, f64::NEG_INFINITY].map(|ln| scientific(ln, 4, f64::floor)), ["1.000e0", "0"]);
    }
}
