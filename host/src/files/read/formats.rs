//! Tells the format of a text from its content, and calls its reader.

use frontis_sdk::Result;

use super::draft::Draft;
use super::graphs::{dimacs, gml, graphml, metis, networkx, weights};
use super::options::{PlainFormat, ReadOptions};
use super::tables::{edge_list, edge_table, matrix};
use super::text::json::{self, Json};
use super::text::source::Source;

/// How files start that would else be taken for edge lists.
const OTHER_FORMATS: [(&str, &str); 5] = [
    ("%%MatrixMarket", "Matrix Market"),
    ("*Vertices", "Pajek"),
    ("graph {", "DOT"),
    ("digraph ", "DOT"),
    ("strict graph ", "DOT"),
];

pub fn read(source: &mut Source, options: &ReadOptions) -> Result<Draft> {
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
        networkx::read(source, &Json::root(source)?.object("a graph in JSON")?)
    } else if gml::is_gml(source) {
        gml::read(source)
    } else if let Some(draft) = dimacs::read(source)? {
        Ok(draft)
    } else {
        read_rows(source, options)
    }
}

/// Formats without a mark of their own.
fn read_rows(source: &Source, options: &ReadOptions) -> Result<Draft> {
    let by_name = match source.extension().as_str() {
        "metis" => Some(PlainFormat::Metis),
        "gal" => Some(PlainFormat::Gal),
        "gwt" | "kwt" => Some(PlainFormat::Gwt),
        _ => None,
    };
    match options.read_as.or(by_name) {
        Some(PlainFormat::Metis) => return metis::read(source),
        Some(PlainFormat::Gal) => return weights::read_gal(source),
        Some(PlainFormat::Gwt) => return weights::read_gwt(source),
        Some(PlainFormat::Matrix) => return matrix::read(source),
        None if options.header.is_none() => {
            let guess =
                metis::guess(source).or_else(|| weights::guess(source)).or_else(|| matrix::guess(source));
            if let Some(draft) = guess {
                return draft;
            }
        }
        _ => {}
    }
    let mut draft = match edge_table::read(source, options.header)? {
        Some(draft) => draft,
        None => edge_list::read(source, options.header)?,
    };
    // A list that says nothing of directions holds whatever it is asked for.
    if options.directed && draft.is_arc.is_empty() {
        draft.all_arcs(true);
    }
    Ok(draft)
}
