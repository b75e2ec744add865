//! Optimising, with a plan to start from and a listener.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use frontis::Optimum;
use pyo3::prelude::*;

use crate::problem::{Best, Goal, Problem, best, objective};
use crate::running::Settings;

/// With the engine that found the best solution.
type Found = (Best, Option<String>);

fn found(optimum: Optimum) -> Found {
    let engine = optimum.engine.map(|engine| engine.to_string());
    (best(optimum), engine)
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Wishes {
    top: usize,
    start: Option<Vec<usize>>,
    seed: u64,
    listener: Option<Py<PyAny>>,
}

/// An exception in the listener stops the run, and is raised again here.
#[pyfunction]
fn search(
    py: Python<'_>,
    problem: &Problem,
    goal: Goal,
    wishes: Wishes,
    settings: Settings,
) -> PyResult<Found> {
    let Wishes { top, start, seed, listener } = wishes;
    let (start, raised) =
        (start.map(|items| problem.solution(items)).transpose()?, Arc::new(Mutex::new(None)));
    let answer = settings.run(py, |options| {
        let (mut options, raised) = (options.clone(), raised.clone());
        (options.start, options.seed) = (start, seed);
        if let Some(listener) = listener {
            let interrupt = options.interrupt.clone();
            options.on_solution = Some(Arc::new(move |better: &Optimum| {
                if !interrupt.load(Relaxed)
                    && let Err(error) =
                        Python::attach(|py| listener.call1(py, (found(better.clone()),)).map(drop))
                {
                    interrupt.store(true, Relaxed);
                    _ = raised.lock().map(|mut raised| raised.replace(error));
                }
            }));
        }
        problem.0.optimize(&objective(&goal)?, top, &options).map(found)
    });
    raised.lock().ok().and_then(|mut raised| raised.take()).map_or(answer, Err)
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(search, module)?)
}
