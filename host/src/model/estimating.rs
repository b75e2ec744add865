//! How to sample and estimate where the exact answer is out of reach.

use frontis_sdk::{Error, Result};

/// How solutions are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// The first of the others that is in reach; samples are never weighted unless that is named
    #[default]
    Auto,
    /// From the diagram of all solutions
    Exact,
    /// From a superset, keeping what passes the plain checks; exactly uniform too
    Rejection,
    /// From sweeps that keep a weighted sample of each level; not uniform without the weights
    Weighted,
}

/// What an interval rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interval {
    /// The exact answer was in reach, so both ends are it.
    Exact,
    /// It holds with the stated confidence, whenever the run stops.
    Guaranteed,
    /// It takes the mean of the weighted sweeps to be about normal, with a margin for their skew.
    Approximate,
    /// The sweeps were too uneven for an estimate. The lower end is guaranteed, and the upper one is certain.
    Bounds,
}

impl std::fmt::Display for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl std::fmt::Display for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || format!("there is no method {name:?}; there are: auto, exact, rejection, weighted");
        clap::ValueEnum::from_str(name, false).map_err(|_| Error::input(unknown()))
    }
}

/// What is asked of an estimate. It narrows until the first of `precision`, `draws` and the run's deadline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Estimating {
    /// Without a deadline, a seed repeats the answer.
    pub seed: u64,
    /// The chance that an interval holds the truth. Default: 0.95.
    pub confidence: f64,
    /// The half-width at which to stop: as a fraction of a count or a probability, and for shares itself.
    /// Where nothing else would end the run, it is 0.05, and for shares 0.01.
    pub precision: Option<f64>,
    /// The most draws from a superset, or the number of weighted sweeps.
    pub draws: Option<u64>,
    /// The method.
    pub method: Method,
    /// How many states a weighted sweep keeps of each level. It implies that method.
    pub width: Option<usize>,
}

impl Default for Estimating {
    fn default() -> Self {
        Self { seed: 0, confidence: 0.95, precision: None, draws: None, method: Method::Auto, width: None }
    }
}

impl Estimating {
    pub(crate) fn validate(&self) -> Result<()> {
        let fault = match self {
            Self { confidence, .. } if !(0.5..=0.999_999_999).contains(confidence) => {
                format!("the confidence is {confidence}, but must be from 0.5 to under 1, such as 0.95")
            }
            Self { precision: Some(precision), .. } if !(*precision > 0.0 && *precision < 1.0) => {
                format!("the precision is {precision}, but must be between 0 and 1, such as 0.05")
            }
            Self { draws: Some(0), .. } => "the number of draws must be at least 1".to_owned(),
            Self { width: Some(..2), .. } => "the width must be at least 2".to_owned(),
            Self { width: Some(_), method: Method::Exact | Method::Rejection, .. } => {
                "only the weighted method has a width".to_owned()
            }
            _ => return Ok(()),
        };
        Err(Error::input(fault))
    }
}
