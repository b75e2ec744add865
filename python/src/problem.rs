use std::collections::BTreeMap;
use std::path::PathBuf;

use frontis::{BigUint, Judgement, Number, Objective, Optimum, Solution, Universe, VertexId};
use frontis_sdk::client::Setting;
use frontis_sdk::verify;
use pyo3::prelude::*;

use crate::family::Family;
use crate::graph::{Graph, solution};
use crate::prototype;
use crate::running::{Settings, briefly, exception, released};

/// For each objective in order, whether to maximise, and the measure.
pub type Goal = Vec<(bool, String)>;
/// The status, each solution with its value, the bound, and the limit that stopped the run.
pub type Best = (String, Vec<(Vec<usize>, String)>, Option<String>, Option<String>);
/// The name, status, value, bound, count and seconds of one run of a cross-check.
type Attempt = (String, String, Option<String>, Option<String>, Option<BigUint>, f64);

/// A plan's solution, or what it violates.
type Judged = (Option<Vec<usize>>, Vec<String>);

fn judged(judgement: Judgement) -> Judged {
    match judgement {
        Judgement::Valid(solution) => (Some(solution.items().collect()), Vec::new()),
        Judgement::Invalid(violations) => (None, violations),
    }
}

pub fn objective(goal: &Goal) -> frontis::Result<Objective> {
    let one = |(maximize, measure): &(bool, String)| {
        if *maximize { Objective::maximize(measure) } else { Objective::minimize(measure) }
    };
    let all = goal.iter().map(one).collect::<frontis::Result<Vec<_>>>()?;
    all.into_iter()
        .reduce(Objective::then)
        .ok_or_else(|| frontis::Error::input("the list of measures is empty"))
}

pub fn text(number: &Option<Number>) -> Option<String> {
    number.as_ref().map(Number::to_string)
}

pub fn best(optimum: Optimum) -> Best {
    let solutions =
        optimum.solutions.iter().map(|(one, value)| (one.items().collect(), value.to_string())).collect();
    (
        optimum.status.to_string(),
        solutions,
        text(&optimum.bound),
        optimum.stopped.map(|limit| limit.to_string()),
    )
}

#[pyclass(frozen)]
pub struct Plugins(pub frontis::Plugins);

#[pymethods]
impl Plugins {
    #[new]
    fn new() -> PyResult<Self> {
        let mut plugins = frontis::Plugins::shipped().map_err(exception)?;
        plugins.load_search_path();
        plugins.notes().iter().for_each(|note| crate::notes::keep(note));
        crate::notes::warn().map(|()| Self(plugins))
    }

    fn with_library(&self, path: PathBuf) -> PyResult<(Self, Vec<String>)> {
        let mut plugins = self.0.clone();
        let (names, earlier) = (plugins.load(&path).map_err(exception)?, self.0.notes());
        plugins
            .notes()
            .iter()
            .filter(|note| !earlier.contains(note))
            .for_each(|note| crate::notes::keep(note));
        crate::notes::warn().map(|()| (Self(plugins), names))
    }

    #[staticmethod]
    fn of_prototype(name: &str, of_edges: bool, takes_arcs: bool, bind: Py<PyAny>) -> PyResult<Self> {
        let mut plugins = frontis::Plugins::default();
        plugins.add(prototype::plugin(name, of_edges, takes_arcs, bind)).map_err(exception)?;
        Ok(Self(plugins))
    }

    /// The fields of each, as a list in JSON.
    fn described(&self) -> Vec<String> {
        let json = |one: frontis::PluginInfo| {
            let file = one.file.map(|file| file.to_string_lossy().into_owned());
            serde_json::json!([one.name, one.about, one.universe, one.capabilities, one.keys, file])
                .to_string()
        };
        self.0.list().into_iter().map(json).collect()
    }

    /// As a list in JSON.
    fn measures(&self) -> String {
        serde_json::json!(self.0.measures()).to_string()
    }

    #[staticmethod]
    fn write_crate(folder: PathBuf) -> PyResult<PathBuf> {
        frontis::new_plugin(&folder).map_err(exception)
    }

    /// Whether the plugin passed, and the report.
    fn verify(
        &self,
        py: Python<'_>,
        name: &str,
        words: Vec<String>,
        trials: usize,
        seed: u64,
        settings: Settings,
    ) -> PyResult<(bool, String)> {
        settings.run(py, |limits| {
            let mut options = verify::Options::default();
            (options.settings, options.trials, options.seed) = (words, trials, seed);
            (options.deadline, options.interrupt) = (limits.deadline, limits.interrupt.clone());
            let report = self.0.verify(name, &options)?;
            Ok((report.failure.is_none(), report.to_string()))
        })
    }
}

#[derive(FromPyObject)]
enum Value {
    Text(String),
    List(Vec<String>),
}

#[pyclass(frozen)]
pub struct Problem(pub frontis::Problem);

impl Problem {
    pub fn solution(&self, items: Vec<usize>) -> PyResult<Solution> {
        solution(self.0.graph(), briefly(|| self.0.universe())?, items)
    }
}

#[pymethods]
impl Problem {
    #[new]
    fn new(graph: &Graph) -> Self {
        Self(frontis::Problem::new(graph.0.clone()))
    }

    #[staticmethod]
    fn generated(py: Python<'_>, kind: &str, size: &str, seed: u64) -> PyResult<Self> {
        released(py, || frontis::generate(kind.parse()?, size, seed).map(frontis::Problem::new).map(Self))
    }

    #[staticmethod]
    fn is_in(path: PathBuf) -> bool {
        frontis::Problem::is_in(&path)
    }

    /// `options` has the keys of a problem file.
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, options: &str, plugins: &Plugins) -> PyResult<Self> {
        released(py, || {
            let options = frontis::ReadOptions::from_json(options)?;
            frontis::Problem::open(&path, &options, &plugins.0, crate::notes::keep).map(Self)
        })
    }

    fn graph(&self) -> Graph {
        Graph(self.0.graph().clone())
    }

    fn constrained(&self, plugins: &Plugins, name: &str, keys: BTreeMap<String, Value>) -> PyResult<Self> {
        let setting = |(key, value)| match value {
            Value::Text(text) => (key, Setting::Text(text)),
            Value::List(members) => (key, Setting::List(members)),
        };
        let mut problem = self.0.clone();
        problem
            .constrain_with(&plugins.0, name, keys.into_iter().map(setting).collect())
            .map_err(exception)?;
        Ok(Self(problem))
    }

    fn is_of_edges(&self) -> PyResult<bool> {
        Ok(briefly(|| self.0.universe())? == Universe::Edges)
    }

    fn obstacle(&self) -> PyResult<Option<String>> {
        briefly(|| self.0.obstacle())
    }

    fn check(&self, items: Vec<usize>) -> PyResult<Vec<String>> {
        let candidate = self.solution(items)?;
        briefly(|| self.0.check(&candidate))
    }

    fn check_file(&self, py: Python<'_>, path: PathBuf, settings: Settings) -> PyResult<Judged> {
        settings.run(py, |options| self.0.check_file(&path, options).map(judged))
    }

    fn check_assignment(
        &self,
        py: Python<'_>,
        assignment: Vec<(u32, String)>,
        settings: Settings,
    ) -> PyResult<Judged> {
        let assignment = assignment.into_iter().map(|(vertex, label)| (VertexId(vertex), label));
        settings.run(py, |options| self.0.check_assignment(assignment, options).map(judged))
    }

    fn draw(&self, items: Vec<usize>) -> PyResult<String> {
        let plan = self.solution(items)?;
        briefly(|| self.0.draw(&plan))
    }

    fn write_map(&self, items: Vec<usize>, path: PathBuf, layer: Option<&str>) -> PyResult<()> {
        let plan = self.solution(items)?;
        briefly(|| self.0.write_map(&plan, &path, layer.map(str::parse).transpose()?))
    }

    fn count(&self, py: Python<'_>, settings: Settings) -> PyResult<BigUint> {
        settings.run(py, |options| self.0.count(options))
    }

    fn family(&self, py: Python<'_>, settings: Settings) -> PyResult<Family> {
        settings.run(py, |options| self.0.family(options).map(Family))
    }

    fn crosscheck(
        &self,
        py: Python<'_>,
        goal: Option<Goal>,
        settings: Settings,
    ) -> PyResult<(bool, Vec<Attempt>, Vec<String>)> {
        let checked = settings.run(py, |options| {
            self.0.crosscheck(goal.as_ref().map(objective).transpose()?.as_ref(), options)
        })?;
        let attempt = |run: &frontis::Attempt| {
            let status = run.status.map_or("counted".to_owned(), |status| status.to_string());
            (
                run.name(),
                status,
                text(&run.value),
                text(&run.bound),
                run.count.clone(),
                run.time.as_secs_f64(),
            )
        };
        Ok((checked.agree(), checked.runs.iter().map(attempt).collect(), checked.disagreements.clone()))
    }
}
