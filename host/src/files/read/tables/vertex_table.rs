//! Vertex attributes from a second file: a table joined by id, or the weight file of enumpart.

use frontis_sdk::abi::{Column, GraphData, Texts};
use frontis_sdk::{Number, Result, list_names};
use hashbrown::HashMap;

use super::table::{Table, position};
use crate::files::read::draft::Columns;
use crate::files::read::text::numbers::is_number;
use crate::files::read::text::source::{Source, quoted};

const ID_NAMES: [&str; 6] = ["id", "node", "node id", "vertex", "vertex id", "osmid"];
/// Where igraph, Gephi and yEd keep the names that their users see.
const ALIASES: [&str; 3] = ["id", "name", "label"];

/// Adds the file's columns to the graph, in place of those with the same names.
pub fn join(graph: &mut GraphData, source: &Source, notes: &mut Vec<String>) -> Result<()> {
    if source.text.trim().is_empty() {
        return Err(source.error(0, "it is empty"));
    }
    let mut columns = Columns::new(&source.name);
    let mut note = |note: String| notes.push(format!("{}: {note}", source.name));
    let lines = match is_weight_file(source) {
        true => read_weights(graph, source, &mut columns)?,
        false => read_table(graph, source, &mut columns, &mut note)?,
    };
    let columns = columns.finish(&lines);
    let names: hashbrown::HashSet<String> = columns.iter().map(|column| column.name.to_lowercase()).collect();
    let (replaced, kept): (Vec<Column>, Vec<Column>) =
        graph.vertex_columns.drain(..).partition(|old| names.contains(&old.name.to_lowercase()));
    if !replaced.is_empty() {
        note(format!("replaces the graph's own {}", list_names(replaced.iter().map(|old| &old.name))));
    }
    graph.vertex_columns = kept.into_iter().chain(columns).collect();
    Ok(())
}

/// One row or one column of plain numbers.
fn is_weight_file(source: &Source) -> bool {
    let text = source.text.trim();
    let is_flat = !text.contains('\n') || text.lines().all(|line| line.split_whitespace().count() <= 1);
    is_flat && !text.contains(',') && text.split_whitespace().all(is_number)
}

/// The k-th number is the `weight` of the vertex whose id is k.
fn read_weights(graph: &GraphData, source: &Source, columns: &mut Columns) -> Result<Vec<u32>> {
    let weights: Vec<(u32, &str)> = source
        .lines()
        .flat_map(|(line, text)| text.split_whitespace().map(move |weight| (line, weight)))
        .collect();
    let count = graph.ids.len();
    if weights.len() != count {
        let cause = format!("{} weights, but {} has {count} vertices", weights.len(), graph.source);
        return Err(source.error(0, cause));
    }
    for vertex in 0..count {
        let id = graph.ids.get(vertex);
        let number = id.parse::<usize>().ok().filter(|_| !id.starts_with(['0', '+']));
        let Some(&(line, weight)) = number.and_then(|number| weights.get(number - 1)) else {
            let cause = format!(
                "bare weights need vertices numbered from 1 to {count}, but one is {}: use a table with an id column",
                quoted(id)
            );
            return Err(source.error(0, cause));
        };
        columns.set_named("weight", vertex, weight, line)?;
    }
    Ok(Vec::new())
}

/// Each text with its vertex, if they are all set and distinct.
fn index(texts: &Texts, count: usize) -> Option<HashMap<&str, usize>> {
    let index: HashMap<_, _> = (0..count).map(|vertex| (texts.get(vertex), vertex)).collect();
    (index.len() == count && !index.contains_key("")).then_some(index)
}

/// Returns the line of each vertex's row.
fn read_table(
    graph: &GraphData,
    source: &Source,
    columns: &mut Columns,
    note: &mut dyn FnMut(String),
) -> Result<Vec<u32>> {
    let count = graph.ids.len();
    let id_column = |header: &[String]| ID_NAMES.iter().find_map(|name| position(header, name));
    // Without an id column, a first one that names the vertices in both files, such as a county's code.
    let shared_column = |header: &[String]| {
        let mut named = graph.vertex_columns.iter().filter(|own| position(&header[..1], &own.name).is_some());
        named.find(|own| index(&own.values, count).is_some())
    };
    let is_plain = |header: &[String]| header.iter().filter(|name| !name.is_empty()).count() > 1;
    let table = match Table::find(source, |header| is_plain(header) && id_column(header).is_some())? {
        None => Table::find(source, |header| is_plain(header) && shared_column(header).is_some())?,
        found => found,
    };
    let Some(table) = table else {
        let (line, first) = source.lines().find(|(_, text)| !text.trim().is_empty()).unwrap_or_default();
        let cause =
            format!("no header with an `id` column and another was found; the file starts {}", quoted(first));
        return Err(source.error(line, cause));
    };

    table.skipped_note().into_iter().for_each(&mut *note);
    let matches = |key: usize, index: &HashMap<&str, usize>| {
        (0..table.row_count()).any(|row| index.contains_key(table.cell(row, key)))
    };
    let (key, attribute) = match id_column(&table.header) {
        Some(key) if index(&graph.ids, count).is_some_and(|ids| matches(key, &ids)) => (key, None),
        Some(key) => {
            let mut aliases =
                graph.vertex_columns.iter().filter(|own| ALIASES.contains(&own.name.to_lowercase().as_str()));
            (key, aliases.find(|own| index(&own.values, count).is_some_and(|names| matches(key, &names))))
        }
        None => (0, shared_column(&table.header)),
    };
    if let Some(attribute) = attribute {
        note(format!("joined on the vertices' {}", attribute.name));
    }
    let ids = attribute.map_or(&graph.ids, |attribute| &attribute.values);
    let rows = match_rows(source, &table, key, ids, note)?;
    table.copy_to(
        columns,
        &[key],
        rows.iter().enumerate().filter_map(|(vertex, &row)| Some((vertex, row?))),
    )?;
    Ok(rows.iter().map(|row| row.map_or(0, |row| table.line(row))).collect())
}

/// The row of each vertex.
fn match_rows(
    source: &Source,
    table: &Table,
    key: usize,
    ids: &Texts,
    note: &mut dyn FnMut(String),
) -> Result<Vec<Option<usize>>> {
    let vertices = index(ids, ids.len()).unwrap_or_default();
    let (mut rows, mut strangers) = (vec![None; ids.len()], Vec::new());
    for row in 0..table.row_count() {
        let id = table.cell(row, key);
        let Some(&vertex) = vertices.get(id) else {
            strangers.push(row);
            continue;
        };
        if let Some(earlier) = rows[vertex].replace(row) {
            let cause = format!("vertex {} already has a row, on line {}", quoted(id), table.line(earlier));
            return Err(source.error(table.line(row), cause));
        }
    }
    let left_out = (0..ids.len()).filter(|&vertex| rows[vertex].is_none()).map(|vertex| ids.get(vertex));
    if !strangers.is_empty() {
        let by_value: HashMap<String, &str> = left_out.clone().map(|id| (loosely(id), id)).collect();
        for &row in &strangers {
            let id = table.cell(row, key);
            let cause = match by_value.get(&loosely(id)) {
                Some(own) => format!(
                    "the graph has {}: ids are text, so leading zeros and letter case count",
                    quoted(own)
                ),
                None if id.contains("E+") && is_number(id) => {
                    "a spreadsheet has rounded it: keep ids as text".into()
                }
                None => continue,
            };
            return Err(source.error(table.line(row), format!("there is no vertex {}; {cause}", quoted(id))));
        }
    }
    let unknown = list_names(
        strangers.iter().map(|&row| format!("{} (line {})", quoted(table.cell(row, key)), table.line(row))),
    );
    if rows.iter().all(Option::is_none) {
        let own = list_names(left_out.take(3).map(quoted));
        return Err(
            source.error(0, format!("no row names a vertex of the graph, such as {own}; its ids: {unknown}"))
        );
    }
    if !strangers.is_empty() {
        note(format!("rows dropped, as the graph has no such vertex: {unknown}"));
    }
    if rows.contains(&None) {
        note(format!("no row, and so no values, for the vertices {}", list_names(left_out)));
    }
    Ok(rows)
}

/// What is left of an id after a spreadsheet has taken it for a number.
fn loosely(id: &str) -> String {
    let digits = id.replace([',', ' ', '\u{a0}', '\u{202f}', '\''], "");
    digits.parse::<Number>().map_or_else(|_| id.to_lowercase(), |number| number.to_string())
}
