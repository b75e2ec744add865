//! Families as sets of sets.

use std::cmp::Ordering;
use std::ops::Bound::{Included, Unbounded};
use std::path::PathBuf;

use frontis::{EdgeId, Error, Number, Options, Solution, VertexId};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::family::Family;
use crate::graph::{Graph, solution, universe};
use crate::problem::{Goal, Plugins, objective};
use crate::running::{Settings, exception, released};

type Sets = Vec<Vec<usize>>;
type Of<'a> = &'a frontis::Family;
type Made = frontis::Result<frontis::Family>;

fn unknown(operation: &str) -> PyErr {
    exception(Error::input(format!("there is no operation {operation:?}")))
}

fn solutions(family: Of, sets: Sets) -> PyResult<Vec<Solution>> {
    sets.into_iter().map(|set| solution(family.graph(), family.universe(), set)).collect()
}

#[pyfunction]
fn all_sets(py: Python<'_>, graph: &Graph, of_edges: bool, settings: Settings) -> PyResult<Family> {
    settings.run(py, |options| frontis::Family::all_sets(&graph.0, universe(of_edges), options).map(Family))
}

#[pyfunction]
fn listing(py: Python<'_>, like: &Family, sets: Sets, settings: Settings) -> PyResult<Family> {
    let sets = solutions(&like.0, sets)?;
    settings.run(py, |options| like.0.listing(sets, options).map(Family))
}

#[pyfunction]
fn combined(
    py: Python<'_>,
    operation: &str,
    own: &Family,
    other: &Family,
    settings: Settings,
) -> PyResult<Family> {
    let apply: fn(Of, Of, &Options) -> Made = match operation {
        "union" => frontis::Family::union,
        "intersection" => frontis::Family::intersection,
        "difference" => frontis::Family::difference,
        "symmetric_difference" => frontis::Family::symmetric_difference,
        "join" => frontis::Family::join,
        "meet" => frontis::Family::meet,
        "quotient" => frontis::Family::quotient,
        "remainder" => frontis::Family::remainder,
        "including" => frontis::Family::including,
        "excluding" => frontis::Family::excluding,
        "within" => frontis::Family::within,
        "not_within" => frontis::Family::not_within,
        _ => return Err(unknown(operation)),
    };
    settings.run(py, |options| apply(&own.0, &other.0, options).map(Family))
}

/// `item` is the edge or vertex of the operations that take one.
#[pyfunction]
fn reshaped(
    py: Python<'_>,
    operation: &str,
    own: &Family,
    item: u32,
    settings: Settings,
) -> PyResult<Family> {
    let apply: fn(Of, u32, &Options) -> Made = match operation {
        "invert" => |own, _, options| own.invert(options),
        "complement" => |own, _, options| own.complement(options),
        "minimal" => |own, _, options| own.minimal(options),
        "maximal" => |own, _, options| own.maximal(options),
        "hitting" => |own, _, options| own.hitting(options),
        "one_added" => |own, _, options| own.one_added(options),
        "one_removed" => |own, _, options| own.one_removed(options),
        "one_exchanged" => |own, _, options| own.one_exchanged(options),
        "vertex_sets" => |own, _, options| own.vertex_sets(options),
        "flip" => |own, item, options| own.flip(item as usize, options),
        "including_edge" => |own, item, options| own.including_edge(EdgeId(item), options),
        "excluding_edge" => |own, item, options| own.excluding_edge(EdgeId(item), options),
        "including_vertex" => |own, item, options| own.including_vertex(VertexId(item), options),
        "excluding_vertex" => |own, item, options| own.excluding_vertex(VertexId(item), options),
        _ => return Err(unknown(operation)),
    };
    settings.run(py, |options| apply(&own.0, item, options).map(Family))
}

/// -1 for a proper subfamily, 0 for an equal one, and 1 for a proper superfamily.
#[pyfunction]
fn compared(py: Python<'_>, own: &Family, other: &Family, settings: Settings) -> PyResult<Option<i8>> {
    settings.run(py, |options| Ok(own.0.compare(&other.0, options)?.map(|order: Ordering| order as i8)))
}

#[pyfunction]
fn are_disjoint(py: Python<'_>, own: &Family, other: &Family, settings: Settings) -> PyResult<bool> {
    settings.run(py, |options| own.0.is_disjoint(&other.0, options))
}

#[pyfunction]
fn of_cost(
    py: Python<'_>,
    own: &Family,
    costs: Vec<i128>,
    bounds: [Option<i128>; 2],
    settings: Settings,
) -> PyResult<Family> {
    let [min, max] = bounds.map(|bound| bound.map_or(Unbounded, Included));
    settings.run(py, |options| own.0.of_cost(&costs, (min, max), options).map(Family))
}

#[pyfunction]
fn of_measure(
    py: Python<'_>,
    own: &Family,
    measure: &str,
    bounds: [Option<String>; 2],
    settings: Settings,
) -> PyResult<Family> {
    settings.run(py, |options| {
        let [min, max] = bounds.map(|bound| bound.map(|text| text.parse::<Number>()).transpose());
        own.0.of_measure(measure, min?.as_ref(), max?.as_ref(), options).map(Family)
    })
}

#[pyclass]
struct Listing(frontis::Listing);

#[pymethods]
impl Listing {
    #[staticmethod]
    fn ranked(family: &Family, goal: Goal) -> PyResult<Self> {
        Ok(Self(family.0.ranked(&objective(&goal).map_err(exception)?, &Options::default())))
    }

    #[staticmethod]
    fn ranked_by_cost(family: &Family, costs: Vec<i128>) -> PyResult<Self> {
        family.0.ranked_by_cost(&costs, &Options::default()).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn shuffled(family: &Family, seed: u64) -> Self {
        Self(family.0.shuffled(seed, &Options::default()))
    }

    fn next_page(&mut self, py: Python<'_>, settings: Settings) -> PyResult<Sets> {
        settings.run(py, |options| {
            Ok(self.0.next_page(options)?.iter().map(|one| one.items().collect()).collect())
        })
    }
}

#[pyfunction]
fn to_bytes<'py>(py: Python<'py>, family: &Family) -> PyResult<Bound<'py, PyBytes>> {
    Ok(PyBytes::new(py, &released(py, || family.0.to_bytes())?))
}

#[pyfunction]
fn from_bytes(py: Python<'_>, bytes: &[u8], plugins: Option<&Plugins>) -> PyResult<Family> {
    let none = frontis::Plugins::default();
    released(py, || frontis::Family::from_bytes(bytes, plugins.map_or(&none, |own| &own.0)).map(Family))
}

#[pyfunction]
fn to_graphillion(py: Python<'_>, family: &Family, settings: Settings) -> PyResult<(String, Vec<usize>)> {
    settings.run(py, |options| family.0.to_graphillion(options))
}

#[pyfunction]
fn from_graphillion(
    py: Python<'_>,
    graph: &Graph,
    of_edges: bool,
    order: Vec<usize>,
    dump: &str,
    settings: Settings,
) -> PyResult<Family> {
    let of = universe(of_edges);
    settings
        .run(py, |options| frontis::Family::from_graphillion(&graph.0, of, &order, dump, options).map(Family))
}

#[pyfunction]
fn load_graphillion(py: Python<'_>, path: PathBuf, graph: &Graph, settings: Settings) -> PyResult<Family> {
    settings.run(py, |options| frontis::Family::load_graphillion(&path, Some(&graph.0), options).map(Family))
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    macro_rules! add {
        ($($function:ident),*) => { $(module.add_function(wrap_pyfunction!($function, module)?)?;)* };
    }
    add!(all_sets, listing, combined, reshaped, compared, are_disjoint, of_cost, of_measure);
    add!(to_bytes, from_bytes, to_graphillion, from_graphillion, load_graphillion);
    module.add_class::<Listing>()
}
