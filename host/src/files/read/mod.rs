//! From files to a [`Graph`].
//!
//! `text` turns bytes into text, whose content tells the format. The readers in `graphs`, `tables` and
//! `maps` know nothing of each other, and each fills a `draft`.

mod draft;
mod graphs;
mod maps;
mod tables;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;
use std::sync::Arc;

use frontis_sdk::{Error, Graph, Result, list_names};

use draft::Draft;
use graphs::{dimacs, graphml, networkx};
use maps::geojson;
pub(crate) use maps::polygons;
use tables::{edge_list, edge_table, vertex_table};
use text::json::{self, Json};
use text::source::Source;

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
    if path == Path::new("-") && vertices == Some(path) {
        return Err(Error::input("standard input cannot hold both the graph and the table of vertices"));
    }
    read_sources(Source::open(path)?, vertices.map(Source::open).transpose()?)
}

fn read_sources(mut source: Source, vertices: Option<Source>) -> Result<Reading> {
    let draft = read_draft(&mut source)?;
    if draft.ids.is_empty() {
        return Err(source.error(0, "it is empty: there are no vertices"));
    }
    let (mut data, mut notes) = draft.finish();
    notes.extend(source.note);
    if let Some(table) = vertices {
        vertex_table::join(&mut data, &table, &mut notes)?;
        notes.extend(table.note);
    }
    let graph = Graph::from_data(Arc::new(data).into());
    let remarks = [doubled_edges(&graph), small_components(&graph)];
    notes.extend(remarks.into_iter().flatten().map(|note| format!("{}: {note}", source.name)));
    Ok(Reading { graph, notes })
}

/// How files start that would else be taken for edge lists.
const OTHER_FORMATS: [(&str, &str); 6] = [
    ("%%MatrixMarket", "Matrix Market"),
    ("*Vertices", "Pajek"),
    ("graph [", "GML"),
    ("graph {", "DOT"),
    ("digraph ", "DOT"),
    ("strict graph ", "DOT"),
];

fn read_draft(source: &mut Source) -> Result<Draft> {
    let text = source.text.trim_start();
    if let Some((_, format)) = OTHER_FORMATS.iter().find(|(start, _)| text.starts_with(start)) {
        return Err(source.error(0, format!("{format} files cannot be read: save the graph as GraphML")));
    }
    // JSON under a comment is still JSON, and is refused as that.
    let first = text.lines().find(|line| !["#", "//", "```"].iter().any(|mark| line.starts_with(mark)));
    let after_first = text.get(1..).unwrap_or_default();
    let is_list = text.starts_with('[') && after_first.trim_start().starts_with(['{', '[']);
    let is_xml = || after_first.starts_with(['?', '!']) || text.contains("<graphml") || text.contains("</");
    if text.starts_with('<') && is_xml() {
        graphml::read(source)
    } else if is_list || first.is_some_and(|line| line.starts_with('{')) {
        json::prepare(source)?;
        let root = Json::root(source)?.object("a graph in JSON")?;
        match root.get("features") {
            Some(features) => geojson::read(source, &root, features),
            None => networkx::read(source, &root),
        }
    } else if let Some(draft) = dimacs::read(source)? {
        Ok(draft)
    } else if let Some(draft) = edge_table::read(source)? {
        Ok(draft)
    } else {
        edge_list::read(source)
    }
}

/// A list of each vertex's neighbours gives every edge twice, which would multiply the counts.
fn doubled_edges(graph: &Graph) -> Option<String> {
    let sorted = |forward: bool| {
        let one_way = graph.data().ends.iter().filter(|&&[u, v]| u != v && (u < v) == forward);
        let mut pairs: Vec<_> = one_way.map(|&[u, v]| [u.min(v), u.max(v)]).collect();
        pairs.sort_unstable();
        pairs
    };
    let backward = sorted(false);
    (backward.len() > 1 && backward == sorted(true))
        .then(|| "every edge is listed in both directions, and counts as two parallel edges".to_owned())
}

fn small_components(graph: &Graph) -> Option<String> {
    let mut components = graph.components();
    components.sort_by_key(|component| std::cmp::Reverse(component.len()));
    let small = components.get(1..).filter(|small| !small.is_empty())?;
    let names = list_names(small.iter().rev().flatten().map(|&vertex| graph.name(vertex)));
    Some(format!(
        "the graph is disconnected, in {} components; outside the largest lie: {names}",
        components.len()
    ))
}
