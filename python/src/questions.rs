//! The questions that take several runs, and those that write a file.

use std::path::PathBuf;

use frontis::{BigUint, ReportOptions, Solution, Toward};
use pyo3::prelude::*;

use crate::problem::{Goal, Problem, objective, text};
use crate::running::Settings;

type Items = Vec<usize>;
/// The status, key, value, solution and limit.
type Tightest = (String, String, Option<String>, Option<Items>, Option<String>);
/// The plan, its chance as a fraction, the logarithm of a bound, and why that is no proof.
type Survival = (Items, BigUint, BigUint, Option<f64>, Option<String>);
/// The bound, count, status, optimum and limit.
type Row = (Option<String>, Option<BigUint>, Option<String>, Option<String>, Option<String>);
/// The number of plans, the count, the remarks, and whether it is incomplete, and has failed.
type Reported = (usize, Option<BigUint>, Vec<String>, bool, bool);

fn items(solution: Solution) -> Items {
    solution.items().collect()
}

/// A run whose optimising starts from a plan.
fn run_from<T: Send>(
    start: Option<Items>,
    problem: &Problem,
    settings: &Settings,
    py: Python<'_>,
    work: impl FnOnce(&frontis::Options) -> frontis::Result<T> + Send,
) -> PyResult<T> {
    let start = start.map(|items| problem.solution(items)).transpose()?;
    settings.run(py, |options| {
        let mut options = options.clone();
        options.start = start;
        work(&options)
    })
}

fn word(value: Option<impl ToString>) -> Option<String> {
    value.map(|value| value.to_string())
}

#[pyfunction]
pub fn survive(
    py: Python<'_>,
    problem: &Problem,
    failure: &str,
    plan: Option<Items>,
    start: Option<Items>,
    settings: Settings,
) -> PyResult<Option<Survival>> {
    let plan = plan.map(|plan| problem.solution(plan)).transpose()?;
    let found = run_from(start, problem, &settings, py, |options| {
        problem.0.survive(failure, plan.as_ref(), options)
    })?;
    Ok(found.map(|found| {
        (items(found.solution), found.numerator, found.denominator, found.log_bound, word(found.stopped))
    }))
}

#[pyfunction]
pub fn tighten(
    py: Python<'_>,
    problem: &Problem,
    key: &str,
    upwards: Option<bool>,
    settings: Settings,
) -> PyResult<Tightest> {
    let toward = upwards.map(|upwards| if upwards { Toward::Greatest } else { Toward::Least });
    let found = settings.run(py, |options| problem.0.tighten(key, toward, options))?;
    Ok((
        found.status.to_string(),
        found.key,
        text(&found.value),
        found.solution.map(items),
        word(found.stopped),
    ))
}

#[pyfunction]
pub fn sweep(
    py: Python<'_>,
    problem: &Problem,
    over: Vec<(String, Vec<String>)>,
    goal: Option<Goal>,
    start: Option<Items>,
    settings: Settings,
) -> PyResult<Vec<Row>> {
    let rows = run_from(start, problem, &settings, py, |options| {
        problem.0.sweep(&over, goal.as_ref().map(objective).transpose()?.as_ref(), options)
    })?;
    Ok(rows
        .into_iter()
        .map(|row| (text(&row.bound), row.count, word(row.status), text(&row.value), word(row.stopped)))
        .collect())
}

/// The facts as JSON, the count and the order.
#[pyfunction]
pub fn info(
    py: Python<'_>,
    problem: &Problem,
    with_order: bool,
    settings: Settings,
) -> PyResult<(String, Option<BigUint>, Option<Items>)> {
    let info = settings.run(py, |options| problem.0.info(with_order, options))?;
    Ok((serde_json::json!(info).to_string(), info.count, info.order))
}

#[pyfunction]
pub fn assignments(
    py: Python<'_>,
    problem: &Problem,
    settings: Settings,
) -> PyResult<Option<Vec<(u32, u32, BigUint)>>> {
    let counts = settings.run(py, |options| problem.0.assignments(options))?;
    Ok(counts
        .map(|counts| counts.into_iter().map(|(vertex, root, count)| (vertex.0, root.0, count)).collect()))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Wanted {
    goal: Option<Goal>,
    plan: Option<Items>,
    of: Option<String>,
    ensemble: Option<usize>,
    share: Option<String>,
    samples: Option<usize>,
    seed: u64,
    marginals: bool,
    crosscheck: bool,
    weight: Option<String>,
    capacity: Option<String>,
    export: Option<String>,
}

#[pyfunction]
pub fn report(
    py: Python<'_>,
    problem: &Problem,
    path: PathBuf,
    given: Wanted,
    start: Option<Items>,
    settings: Settings,
) -> PyResult<Reported> {
    let plan = given.plan.map(|plan| problem.solution(plan)).transpose()?;
    let report = run_from(start, problem, &settings, py, |options| {
        let mut wanted = ReportOptions::default();
        (wanted.plan, wanted.of) = (plan, given.of);
        (wanted.ensemble, wanted.share) = (given.ensemble, given.share);
        wanted.objective = given.goal.as_ref().map(objective).transpose()?;
        (wanted.samples, wanted.seed, wanted.weight, wanted.capacity) =
            (given.samples, given.seed, given.weight, given.capacity);
        (wanted.marginals, wanted.crosscheck) = (given.marginals, given.crosscheck);
        wanted.export = given.export.as_deref().map(str::parse).transpose()?;
        problem.0.report(&path, &wanted, options)
    })?;
    Ok((report.plans, report.count, report.remarks, report.is_incomplete, report.has_failed))
}

#[pyfunction]
pub fn write_model(
    py: Python<'_>,
    problem: &Problem,
    path: PathBuf,
    goal: Goal,
    settings: Settings,
) -> PyResult<()> {
    settings.run(py, |options| {
        let warnings = problem.0.write_model(&path, &objective(&goal)?, options)?;
        warnings.iter().for_each(|warning| crate::notes::keep(warning));
        Ok(())
    })
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(write_model, module)?)?;
    module.add_function(wrap_pyfunction!(survive, module)?)?;
    module.add_function(wrap_pyfunction!(tighten, module)?)?;
    module.add_function(wrap_pyfunction!(sweep, module)?)?;
    module.add_function(wrap_pyfunction!(info, module)?)?;
    module.add_function(wrap_pyfunction!(assignments, module)?)?;
    module.add_function(wrap_pyfunction!(report, module)?)
}
