//! From files to a [`Graph`].

use std::path::Path;

use frontis_sdk::{Error, Graph, Result};

/// A graph as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The graph.
    pub graph: Graph,
    /// What was merged, dropped or assumed on the way, each said once.
    pub notes: Vec<String>,
}

/// Reads a graph file of any supported format; `-` is standard input. `vertices` is a table of
/// vertex attributes, joined by id.
pub fn read_graph(path: &Path, vertices: Option<&Path>) -> Result<Reading> {
    let _ = vertices;
    Err(Error::input(format!("{}: unknown format", path.display())))
}
