//! Pages, figures and tables of solutions.
//!
//! `places` finds where each vertex lies and `canvas` fits that to a picture. A `Plan` is a solution
//! with numbered parts, and `paint` gives it colours. `figure`, `page` and `export` write the files.

mod canvas;
mod export;
mod figure;
mod layout;
mod page;
mod paint;
mod places;
mod plan;
mod text;

use frontis_sdk::{Result, Solution};
use num_bigint::BigUint;

pub(crate) use export::inert;
pub(crate) use plan::{Plan, Subject};
pub(crate) use text::grouped;

use crate::api::{Crosscheck, Problem};

/// All that a report shows.
pub(crate) struct Report<'a> {
    pub subject: &'a Subject,
    pub plans: Vec<Plan>,
    pub count: Option<BigUint>,
    /// Each edge's or vertex's share of all solutions.
    pub shares: Option<Vec<Share>>,
    pub crosscheck: Option<Crosscheck>,
    /// What the reader must know: that there is no solution, or that a limit was reached.
    pub remarks: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self { subject, plans: Vec::new(), count: None, shares: None, crosscheck: None, remarks: Vec::new() }
    }
}

/// A share that is 0 or 1 only if it is exactly that.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Share(f64);

impl Share {
    pub fn new(part: &BigUint, whole: &BigUint) -> Self {
        const STEPS: u32 = 1_000_000;
        let steps = u32::try_from(part * STEPS / whole).unwrap_or(STEPS);
        Self(f64::from(steps.max(u32::from(*part != BigUint::ZERO))) / f64::from(STEPS))
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            0.0 => f.write_str("none"),
            1.0 => f.write_str("all"),
            ..0.001 => f.write_str("under 0.1%"),
            0.999.. => f.write_str("over 99.9%"),
            share => write!(f, "{:.1}%", 100.0 * share),
        }
    }
}

impl Problem {
    /// A picture of one solution, as an SVG document with a legend of its parts.
    pub fn draw(&self, solution: &Solution) -> Result<String> {
        self.instance()?.items_of(solution)?;
        let subject = Subject::new(self, None, None)?;
        let plans = vec![subject.plan("", "", solution.clone())];
        Ok(Report { plans, ..Report::new(&subject) }.figure())
    }
}
