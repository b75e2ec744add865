use std::path::PathBuf;

use frontis::{Error, ReadOptions, Solution, Universe};
use pyo3::prelude::*;

use crate::notes;
use crate::running::{exception, released};

/// Attribute names, each with its text on every vertex or edge.
type Columns = Vec<(String, Vec<String>)>;

#[pyclass(frozen)]
pub struct Graph(pub frontis::Graph);

pub fn universe(of_edges: bool) -> Universe {
    if of_edges { Universe::Edges } else { Universe::Vertices }
}

/// A solution from positions that Python gave.
pub fn solution(graph: &frontis::Graph, universe: Universe, items: Vec<usize>) -> PyResult<Solution> {
    match items.iter().all(|&item| item < graph.item_count(universe)) {
        true => Ok(Solution::new(graph, universe, items)),
        false => Err(exception(Error::input(format!("the graph has no such {}", universe.item())))),
    }
}

#[pymethods]
impl Graph {
    #[new]
    fn new(
        ids: Vec<String>,
        edges: Vec<(usize, usize)>,
        vertex_columns: Columns,
        edge_columns: Columns,
    ) -> PyResult<Self> {
        let mut graph = frontis::Graph::new(ids, edges).map_err(exception)?;
        for (on, columns) in [(Universe::Vertices, vertex_columns), (Universe::Edges, edge_columns)] {
            graph = columns
                .into_iter()
                .fold(graph, |graph, (name, texts)| graph.with_attribute(on, &name, texts));
        }
        graph.on_note(notes::keep);
        Ok(Self(graph))
    }

    /// `options` has the keys of a problem file. The files in the folder `scratch` stand for Python's
    /// tables, and go by their bare names.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, options: &str, scratch: &str) -> PyResult<(Self, Vec<String>)> {
        let reading = released(py, || {
            let options = ReadOptions::from_json(options)?;
            match path.to_str().and_then(|path| path.strip_prefix(scratch)) {
                Some(name) => {
                    let bytes =
                        std::fs::read(&path).map_err(|cause| Error::input(format!("{name}: {cause}")))?;
                    options.read_bytes(name, bytes)
                }
                None => options.read(&path),
            }
        })?;
        reading.graph.on_note(notes::keep);
        Ok((Self(reading.graph), reading.notes.iter().map(|note| note.replace(scratch, "")).collect()))
    }

    fn directed(&self) -> Self {
        let graph = self.0.directed();
        graph.on_note(notes::keep);
        Self(graph)
    }

    fn is_directed(&self) -> bool {
        self.0.is_directed()
    }

    fn ids(&self) -> Vec<&str> {
        self.0.vertices().map(|vertex| self.0.name(vertex)).collect()
    }

    fn ends(&self) -> Vec<(u32, u32)> {
        self.0.edges().map(|edge| self.0.ends(edge)).map(|[u, v]| (u.0, v.0)).collect()
    }

    /// As they were written: only a run decides that `NA` is no value.
    fn columns(&self, of_edges: bool) -> Vec<(&str, Vec<&str>)> {
        let (data, rows) = (self.0.data(), 0..self.0.item_count(universe(of_edges)));
        let columns = if of_edges { &data.edge_columns } else { &data.vertex_columns };
        columns
            .iter()
            .map(|column| (column.name.as_str(), rows.clone().map(|row| column.values.get(row)).collect()))
            .collect()
    }

    fn parts(&self, of_edges: bool, items: Vec<usize>) -> PyResult<Vec<Vec<usize>>> {
        let parts = solution(&self.0, universe(of_edges), items)?.parts();
        Ok(parts.into_iter().map(|part| part.into_iter().map(usize::from).collect()).collect())
    }
}
