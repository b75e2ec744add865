use std::path::PathBuf;

use frontis::{BigUint, Solution};
use pyo3::prelude::*;

use crate::graph::solution;
use crate::problem::{Best, Goal, Plugins, Problem, best, objective};
use crate::running::{Settings, briefly, released};

#[pyclass(frozen)]
pub struct Family(pub frontis::Family);

#[pymethods]
impl Family {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, plugins: &Plugins) -> PyResult<Self> {
        released(py, || frontis::Family::load(&path, &plugins.0)).map(Self)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        released(py, || self.0.save(&path))
    }

    fn export(&self, py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<()> {
        settings.run(py, |options| self.0.export(&path, None, options))
    }

    fn problem(&self) -> Problem {
        Problem(self.0.problem().clone())
    }

    fn count(&self) -> BigUint {
        self.0.count().clone()
    }

    fn nodes(&self) -> usize {
        self.0.nodes()
    }

    fn contains(&self, py: Python<'_>, items: Vec<usize>) -> PyResult<bool> {
        let candidate = solution(self.0.graph(), self.0.universe(), items)?;
        released(py, || self.0.contains(&candidate))
    }

    fn members(&self) -> Members {
        Members(Box::new(self.0.solutions()))
    }

    fn sample(&self, py: Python<'_>, n: usize, seed: u64, settings: Settings) -> PyResult<Vec<Vec<usize>>> {
        settings.run(py, |options| {
            Ok(self.0.sample(n, seed, options)?.iter().map(|one| one.items().collect()).collect())
        })
    }

    fn best(&self, py: Python<'_>, goal: Goal, top: usize, settings: Settings) -> PyResult<Best> {
        settings.run(py, |options| self.0.best(&objective(&goal)?, top, options).map(best))
    }

    fn marginals(&self, py: Python<'_>, settings: Settings) -> PyResult<Vec<BigUint>> {
        settings.run(py, |options| self.0.marginals(options))
    }
}

#[pyclass]
pub struct Members(Box<dyn Iterator<Item = frontis::Result<Solution>> + Send + Sync>);

#[pymethods]
impl Members {
    fn __iter__(own: PyRef<'_, Self>) -> PyRef<'_, Self> {
        own
    }

    fn __next__(&mut self) -> PyResult<Option<Vec<usize>>> {
        Ok(briefly(|| self.0.next().transpose())?.map(|one| one.items().collect()))
    }
}
