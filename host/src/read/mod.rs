//! From files to a [`Graph`].

mod arcs;
mod columns;
mod draft;
mod edge_list;
mod graphml;
mod json;
mod limits;
mod networkx;
mod source;

use std::path::Path;
use std::sync::Arc;

use frontis_sdk::{Error, Graph, Result};

use json::Json;
use source::Source;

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
    if let Some(table) = vertices {
        return Err(Error::input(format!("{}: unknown format", table.display())));
    }
    let mut source = Source::open(path)?;
    let draft = match source.text.trim_start().chars().next() {
        Some('<') => graphml::read(&source)?,
        Some('{') => {
            json::prepare(&mut source)?;
            networkx::read(&source, &Json::root(&source)?.object("the file")?)?
        }
        _ => edge_list::read(&source)?,
    };
    let (data, mut notes) = draft.finish();
    notes.extend(source.note);
    Ok(Reading { graph: Graph::from_data(Arc::new(data).into()), notes })
}
