//! What a user asks about measures.

use frontis_sdk::{Number, Result, Solution};

use super::histogram::Histogram;
use crate::api::{Problem, ranking};
use crate::model::{Objective, Optimum, Options, Run};
use crate::planner;

impl Problem {
    /// A measure's value on a solution, by its plain definition. Whether it is one is not checked.
    pub fn measure(&self, measure: &str, solution: &Solution) -> Result<Number> {
        let instance = self.instance()?;
        instance.measures.find(measure)?.value(&instance.items_of(solution)?)
    }

    /// The exact number of solutions at each value of a measure.
    pub fn histogram(&self, measure: &str, options: &Options) -> Result<Histogram> {
        let instance = self.instance()?;
        let (question, measure) = (format!("histogram of {measure}"), instance.measures.find(measure)?);
        let counts =
            |options: &Options| Run::with(options, |run| planner::distribution(&instance, &measure, run));
        let counts = self.resumably(&question, options, counts, |_| true)?;
        Ok(Histogram {
            counts: counts.into_iter().map(|(units, count)| (measure.scale().number(units), count)).collect(),
        })
    }

    /// The solutions that no other beats by one of two objectives without losing by the other: one for each
    /// such pair of values, from the best by the first to the best by the second. [`Objective::then`] joins them.
    ///
    /// A limit is no error here. The answer then holds those that were proven so far.
    pub fn tradeoff(&self, both: &Objective, options: &Options) -> Result<Optimum> {
        ranking::tradeoff(&self.instance()?, both, options)
    }
}
