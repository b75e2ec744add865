//! The questions about measures. Exact numbers cross as text.

use frontis::{BigUint, Number};
use pyo3::prelude::*;

use crate::problem::{Goal, Problem, objective};
use crate::running::{Settings, briefly};

/// Each plan with its two values, and the limit that cut the list short.
type Front = (Vec<(Vec<usize>, Vec<String>)>, Option<String>);

#[pyclass(frozen)]
pub struct Histogram(frontis::Histogram);

#[pymethods]
impl Histogram {
    #[new]
    fn new(py: Python<'_>, problem: &Problem, measure: &str, settings: Settings) -> PyResult<Self> {
        settings.run(py, |options| problem.0.histogram(measure, options).map(Self))
    }

    fn counts(&self) -> Vec<(String, BigUint)> {
        self.0.counts.iter().map(|(value, count)| (value.to_string(), count.clone())).collect()
    }

    fn bins(&self, most: usize) -> Vec<(String, String, BigUint)> {
        self.0
            .bins(most)
            .into_iter()
            .map(|bin| (bin.from.to_string(), bin.to.to_string(), bin.count))
            .collect()
    }
}

#[pyfunction]
fn measure(problem: &Problem, measure: &str, items: Vec<usize>) -> PyResult<String> {
    let solution = problem.solution(items)?;
    briefly(|| problem.0.measure(measure, &solution)).map(|value| value.to_string())
}

#[pyfunction]
fn tradeoff(py: Python<'_>, problem: &Problem, goal: Goal, settings: Settings) -> PyResult<Front> {
    let front = settings.run(py, |options| problem.0.tradeoff(&objective(&goal)?, options))?;
    let plans = front.solutions.iter().zip(&front.values).map(|((solution, _), values)| {
        (solution.items().collect(), values.iter().map(Number::to_string).collect())
    });
    Ok((plans.collect(), front.stopped.as_ref().map(ToString::to_string)))
}

#[pyfunction]
fn probability(
    py: Python<'_>,
    problem: &Problem,
    failure: &str,
    settings: Settings,
) -> PyResult<(String, String)> {
    settings
        .run(py, |options| problem.0.probability(failure, options))
        .map(|chance| (chance.holds, chance.fails))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Histogram>()?;
    module.add_function(wrap_pyfunction!(measure, module)?)?;
    module.add_function(wrap_pyfunction!(tradeoff, module)?)?;
    module.add_function(wrap_pyfunction!(probability, module)?)
}
