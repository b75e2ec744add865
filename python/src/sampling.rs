//! Samples and estimates.

use frontis::{BigUint, Estimate, Estimating, Method, Number, Share};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::problem::Problem;
use crate::running::Settings;

/// The estimate, the ends, the confidence, the kind of interval, the method, the draws, the effective size
/// and the limit that stopped the run.
type Total = (Option<String>, String, String, f64, String, String, u64, f64, Option<String>);
/// The estimate and the ends.
type Part = (Option<f64>, f64, f64);
type Marginals = (Total, Vec<Part>, Vec<(u32, u32, Part)>);
/// Each value or each bin, by its text.
type Histogram = (Total, Vec<(Vec<String>, Part)>);
/// Each vertex's part in each sample as 32-bit integers, each sample's measures, the logarithms of the
/// weights, the count, the method, the effective size and the limit.
type Table = (Py<PyBytes>, Vec<Vec<f64>>, Vec<f64>, Option<BigUint>, String, Option<f64>, Option<String>);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Asked {
    seed: u64,
    confidence: f64,
    precision: Option<f64>,
    draws: Option<u64>,
    method: String,
    width: Option<usize>,
}

impl Asked {
    fn get(&self) -> frontis::Result<Estimating> {
        let mut asked = Estimating::default();
        (asked.seed, asked.confidence, asked.precision) = (self.seed, self.confidence, self.precision);
        (asked.draws, asked.method, asked.width) = (self.draws, self.method.parse()?, self.width);
        Ok(asked)
    }
}

fn total(own: Estimate) -> Total {
    let (interval, method) = (own.interval.to_string(), own.method.to_string());
    let stopped = own.stopped.map(|limit| limit.to_string());
    (
        own.estimate,
        own.low,
        own.high,
        own.confidence,
        interval,
        method,
        own.draws,
        own.effective_size,
        stopped,
    )
}

fn part(share: Share) -> Part {
    (share.estimate, share.low, share.high)
}

/// The count, or with `failure` the probability.
#[pyfunction]
pub fn estimate(
    py: Python<'_>,
    problem: &Problem,
    failure: Option<&str>,
    asked: Asked,
    settings: Settings,
) -> PyResult<Total> {
    let estimate = settings.run(py, |options| match failure {
        Some(failure) => problem.0.estimate_probability(failure, &asked.get()?, options),
        None => problem.0.estimate_count(&asked.get()?, options),
    });
    estimate.map(total)
}

#[pyfunction]
pub fn estimate_marginals(
    py: Python<'_>,
    problem: &Problem,
    asked: Asked,
    settings: Settings,
) -> PyResult<Marginals> {
    let found = settings.run(py, |options| problem.0.estimate_marginals(&asked.get()?, options))?;
    let assignments =
        found.assignments.into_iter().map(|(vertex, root, share)| (vertex.0, root.0, part(share)));
    Ok((total(found.count), found.items.into_iter().map(part).collect(), assignments.collect()))
}

#[pyfunction]
pub fn estimate_histogram(
    py: Python<'_>,
    problem: &Problem,
    measure: &str,
    bins: Option<usize>,
    asked: Asked,
    settings: Settings,
) -> PyResult<Histogram> {
    let found = settings.run(py, |options| problem.0.estimate_histogram(measure, &asked.get()?, options))?;
    let row = |ends: &[Number], share| (ends.iter().map(Number::to_string).collect(), part(share));
    let rows = match bins {
        Some(most) => found.bins(most).into_iter().map(|(ends, share)| row(&ends, share)).collect(),
        None => found.values().into_iter().map(|(value, share)| row(&[value], share)).collect(),
    };
    Ok((total(found.count), rows))
}

/// The samples' items, and the limit that stopped the run.
#[pyfunction]
pub fn sample(
    py: Python<'_>,
    problem: &Problem,
    wanted: (usize, u64, String),
    settings: Settings,
) -> PyResult<(Vec<Vec<usize>>, Option<String>)> {
    let (n, seed, method) = wanted;
    settings.run(py, |options| {
        let mut samples = Vec::new();
        let drawn = problem.0.sampler(n, method.parse()?, options)?.draw(n, seed, options, |sample| {
            samples.push(sample.solution.items().collect());
            Ok(())
        })?;
        Ok((samples, drawn.stopped.map(|limit| limit.to_string())))
    })
}

#[pyfunction]
pub fn ensemble(
    py: Python<'_>,
    problem: &Problem,
    wanted: (usize, u64, String),
    measures: Vec<String>,
    settings: Settings,
) -> PyResult<Table> {
    let (n, seed, method) = wanted;
    let (mut parts, mut values, mut weights) = (Vec::new(), vec![Vec::new(); measures.len()], Vec::new());
    let (count, method, drawn) = settings.run(py, |options| {
        let (method, measuring): (Method, _) = (method.parse()?, problem.0.measuring_by(&measures)?);
        let sampler = problem.0.sampler(n, method, options)?;
        let drawn = sampler.draw(n, seed, options, |sample| {
            parts.extend(sampler.assignment(&sample.solution).into_iter().flat_map(u32::to_ne_bytes));
            values.iter_mut().zip(measuring(&sample.solution)?).for_each(|(all, own)| all.push(own.to_f64()));
            weights.extend(sample.ln_weight);
            Ok(())
        })?;
        Ok((sampler.count().cloned(), sampler.method().to_string(), drawn))
    })?;
    let stopped = drawn.stopped.map(|limit| limit.to_string());
    Ok((PyBytes::new(py, &parts).unbind(), values, weights, count, method, drawn.effective_size, stopped))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(estimate, module)?)?;
    module.add_function(wrap_pyfunction!(estimate_marginals, module)?)?;
    module.add_function(wrap_pyfunction!(estimate_histogram, module)?)?;
    module.add_function(wrap_pyfunction!(sample, module)?)?;
    module.add_function(wrap_pyfunction!(ensemble, module)?)
}
