//! A plan as a table with a row for each vertex, as `report`, GerryChain and districting programs write it.

use std::collections::BTreeSet;

use frontis_sdk::{Error, Graph, Result, Solution, Universe, VertexId, list_names};
use rustc_hash::FxHashMap;

use super::text::add_edge;
use crate::api::{Judgement, Parts, Problem};
use crate::model::Options;

/// Headings, in lower case and without marks or a year, the likeliest first.
const ID_HEADINGS: [&str; 8] = ["id", "node", "vertex", "geoid", "nodeid", "blockid", "unit", "precinct"];
const PART_HEADINGS: [&str; 10] =
    ["part", "best", "sample", "district", "assignment", "districtid", "cd", "plan", "root", "shelter"];
const EDGE_HEADINGS: [[&str; 2]; 3] = [["source", "target"], ["from", "to"], ["u", "v"]];
const NO_LABEL: [&str; 7] = ["", "na", "n/a", "#n/a", "nan", "null", "none"];

#[derive(Default)]
pub(super) struct Row {
    /// 0 where the file has no lines to speak of.
    pub line: u64,
    pub id: String,
    pub label: String,
    pub root: String,
}

/// What the label 0 means.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zero {
    Part,
    /// Each such vertex is a part of its own.
    Alone,
    /// Such vertices are in no part: they are the solution.
    Chosen,
}

pub(super) struct Table {
    header: Option<Vec<String>>,
    rows: Vec<(u64, Vec<String>)>,
}

fn plain(heading: &str) -> String {
    heading
        .to_lowercase()
        .replace([' ', '_', '-'], "")
        .trim_end_matches(|c: char| c.is_ascii_digit())
        .to_owned()
}

fn column(header: &[String], names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.iter().position(|own| plain(own) == *name))
}

impl Table {
    pub fn find(text: &str, graph: &Graph) -> Option<Self> {
        [b'\t', b';', b'|', b',', b' '].into_iter().find_map(|separator| Self::split(text, separator, graph))
    }

    fn split(text: &str, separator: u8, graph: &Graph) -> Option<Self> {
        let mut reader = csv::ReaderBuilder::new();
        let reader = reader.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
        let cells = |record: csv::StringRecord| {
            let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty());
            (record.position().map_or(0, csv::Position::line), cells.map(str::to_owned).collect::<Vec<_>>())
        };
        let records = reader.from_reader(text.as_bytes()).into_records().flatten().map(cells);
        let mut rows: Vec<_> =
            records.filter(|(_, cells)| cells.iter().any(|cell| !cell.is_empty())).collect();
        let first = rows.first().map(|(_, cells)| cells.clone()).filter(|cells| cells.len() > 1)?;
        let is_named = column(&first[1..], &PART_HEADINGS).is_some();
        // Without a heading, two words on a line are an edge.
        if separator.is_ascii_whitespace() && !is_named && column(&first, &ID_HEADINGS).is_none() {
            return None;
        }
        let recurs =
            |column: usize| rows[1..].iter().any(|(_, cells)| cells.get(column) == first.get(column));
        let is_data = match graph.vertex(&first[0]) {
            // pandas heads unnamed columns 0 and 1.
            Ok(_) => first != ["0", "1"] || !recurs(0),
            Err(_) => {
                !first[0].is_empty() && (recurs(1) || first[1].parse::<u64>().is_ok_and(|label| label > 0))
            }
        };
        let header = (is_named || !is_data).then(|| rows.remove(0).1);
        Some(Self { header, rows })
    }

    pub fn judge(&self, problem: &Problem, options: &Options) -> Result<Judgement> {
        let header = self.header.as_deref().unwrap_or_default();
        let width = self.header.as_ref().map_or_else(|| self.rows[0].1.len(), Vec::len);
        if let Some((line, cells)) = self.rows.iter().find(|(_, cells)| cells.len() > width) {
            return Err(Error::input(format!(
                "line {line}: {} cells, but the table has {width} columns",
                cells.len()
            )));
        }
        let rows = |id: usize, label: usize, root: Option<usize>| {
            let row = |(line, cells): &(u64, Vec<String>)| {
                let cell = |column: usize| cells.get(column).cloned().unwrap_or_default();
                Row {
                    line: *line,
                    id: cell(id),
                    label: cell(label),
                    root: root.map(cell).unwrap_or_default(),
                }
            };
            self.rows.iter().map(row).collect::<Vec<_>>()
        };
        let ends = EDGE_HEADINGS.iter().find_map(|[u, v]| column(header, &[u]).zip(column(header, &[v])));
        if let (Some((u, v)), Universe::Edges) = (ends, problem.universe()?) {
            return problem.judge(edges(problem.graph(), &rows(u, v, None))?, None);
        }
        let (id, label) = (column(header, &ID_HEADINGS), column(header, &PART_HEADINGS));
        // R and pandas put a column of row numbers in front, which has no heading.
        let columns: Vec<_> =
            (usize::from(width > 2 && header.first().is_some_and(String::is_empty))..width).collect();
        let id = id.or(columns.iter().copied().find(|&column| Some(column) != label)).unwrap_or(0);
        let label =
            label.or_else(|| columns.iter().copied().find(|&column| column != id && columns.len() == 2));
        let Some(label) = label else {
            let found =
                if header.is_empty() { format!("{width} without headings") } else { list_names(header) };
            return Err(Error::input(format!(
                "head the column of the parts `part` or `district`; the columns are: {found}"
            )));
        };
        let is_ours = header.first().is_some_and(|first| first == "id")
            && ["part", "best", "sample_1"].contains(&&*header[label]);
        judge_rows(problem, &rows(id, label, column(header, &["root"])), is_ours, options)
    }
}

fn edges(graph: &Graph, rows: &[Row]) -> Result<Solution> {
    let mut items = BTreeSet::new();
    for row in rows {
        let ends = graph.vertex(&row.id).and_then(|u| Ok([u, graph.vertex(&row.label)?]));
        ends.and_then(|ends| add_edge(&mut items, graph, ends)).map_err(|error| row.blame(error))?;
    }
    Ok(Solution::new(graph, Universe::Edges, items))
}

impl Row {
    fn blame(&self, error: Error) -> Error {
        if self.line == 0 { error } else { error.at(format_args!("line {}", self.line)) }
    }
}

/// `is_ours` says that the rows are laid out as `report` writes them, where 0 may mark a vertex in no part.
pub(super) fn judge_rows(
    problem: &Problem,
    rows: &[Row],
    is_ours: bool,
    options: &Options,
) -> Result<Judgement> {
    let (graph, instance) = (problem.graph(), problem.instance()?);
    let judge = |zero| problem.judge_parts(&parts(graph, rows, zero)?, options);
    if instance.universe == Universe::Vertices {
        return judge(Zero::Chosen);
    }
    let as_part = judge(Zero::Part)?;
    let may_be_alone = is_ours && instance.shape.parts.is_none() && rows.iter().any(|row| row.label == "0");
    if !may_be_alone || as_part.violations().is_empty() {
        return Ok(as_part);
    }
    // Where the whole graph may be one part, plans are districts, and a district 0 in pieces must not pass.
    let whole = Solution::new(graph, Universe::Edges, graph.edges());
    match judge(Zero::Alone)? {
        Judgement::Valid(_) if problem.check(&whole)?.is_empty() => Err(Error::input(format!(
            "0 may mark vertices that are each on their own, or be a part like any other, and then {}; \
             give each part a label other than 0",
            as_part.violations()[0]
        ))),
        Judgement::Invalid(_) if problem.check(&whole)?.is_empty() => Ok(as_part),
        alone => Ok(alone),
    }
}

pub(super) fn parts(graph: &Graph, rows: &[Row], zero: Zero) -> Result<Parts> {
    let (mut parts, vertices) = (Parts::new(graph), vertices(graph, rows)?);
    let mut times_listed = vec![0; graph.vertex_count()];
    for (row, &vertex) in rows.iter().zip(&vertices) {
        times_listed[vertex.index()] += 1;
        // pandas writes integers as floats once a cell is empty.
        match row.label.strip_suffix(".0").unwrap_or(&row.label) {
            label if NO_LABEL.contains(&&*label.to_lowercase()) => {}
            "0" if zero == Zero::Chosen => {}
            "0" if zero == Zero::Alone => parts.assign(vertex, &format!("0 (of {})", row.id)),
            label => parts.assign(vertex, label),
        }
    }
    for vertex in graph.vertices().filter(|_| zero == Zero::Chosen) {
        match times_listed[vertex.index()] {
            0 => parts.add_fault(format!("vertex {} is not listed", graph.name(vertex))),
            1 => {}
            _ => parts.add_fault(format!("vertex {} is listed more than once", graph.name(vertex))),
        }
    }
    for (row, &vertex) in rows.iter().zip(&vertices).filter(|(row, _)| !row.root.is_empty()) {
        let root = vertex_named(graph, &row.root).map_err(|error| row.blame(error))?;
        if parts.part_of(root) != parts.part_of(vertex) {
            parts.add_fault(format!("vertex {} is not in the part of its root, {}", row.id, row.root));
        }
    }
    Ok(parts)
}

/// An apostrophe in front keeps a spreadsheet from running an id as a formula.
fn vertex_named(graph: &Graph, id: &str) -> Result<VertexId> {
    let bare = id.strip_prefix('\'').or(id.strip_suffix(".0"));
    graph.vertex(id).or_else(|error| bare.and_then(|bare| graph.vertex(bare).ok()).ok_or(error))
}

/// Each row's vertex: by its id or, as districting programs go by a code such as `GEOID20`, by the
/// attribute that holds every row's id. Several attributes may do, if they name the same vertices.
fn vertices(graph: &Graph, rows: &[Row]) -> Result<Vec<VertexId>> {
    let by_id = rows.iter().map(|row| vertex_named(graph, &row.id).map_err(|error| row.blame(error)));
    by_id.collect::<Result<Vec<_>>>().or_else(|unknown| {
        let by_attribute = |name: &str| {
            let known: FxHashMap<_, _> =
                graph.texts(Universe::Vertices, name).ok()?.into_iter().zip(graph.vertices()).collect();
            let found = rows.iter().map(|row| known.get(row.id.as_str()).copied());
            found.collect::<Option<Vec<_>>>().filter(|_| known.len() == graph.vertex_count())
        };
        let mut readings: Vec<_> =
            graph.attribute_names(Universe::Vertices).filter_map(by_attribute).collect();
        readings.dedup();
        readings.pop().filter(|_| readings.is_empty()).ok_or(unknown)
    })
}
