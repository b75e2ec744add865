//! Pages, figures and tables of solutions.
//!
//! `canvas` fits the places of the vertices, or a `layout`, to a picture. A `Plan` is a solution
//! with numbered parts, to which `views` gives the colours of `paint`. `figure`, `page`, `export` and `map`
//! write the `contents` of a report, and `plots` draws what is `measured` under the map.

mod canvas;
mod contents;
mod destination;
mod ensemble;
mod export;
mod figure;
mod layout;
mod map;
mod measured;
mod page;
mod paint;
mod plan;
mod plots;
mod sampled;
mod share;
mod text;
mod views;
mod write;

use frontis_sdk::{Result, Solution};

use contents::Report;
pub(crate) use ensemble::{Ensemble, WEIGHT_DIGITS};
pub(crate) use export::inert;
pub use map::MapLayer;
use plan::Subject;
pub use write::{ReportOptions, Reported};

use crate::api::Problem;

impl Problem {
    /// A picture of one solution, as an SVG document with a legend of its parts.
    pub fn draw(&self, solution: &Solution) -> Result<String> {
        self.instance()?.items_of(solution)?;
        let subject = Subject::new(self, None, None)?;
        let plans = vec![subject.plan("", "", solution.clone())];
        Ok(Report { plans, ..Report::new(&subject) }.figure())
    }
}
