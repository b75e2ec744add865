//! Lines of `u v [length]`, as enumpart and networkx write them, under counts, under a header in
//! unknown words, or under nothing.

use frontis_sdk::Result;
use frontis_sdk::cells::is_unset;
use serde_json::{Map, Value};

use super::header::{self, Verdict};
use super::rows::{Row, Rows, is_edge, words};
use super::table::{Table, cells};
use super::{counts, edge_table, ends};
use crate::files::read::draft::Draft;
use crate::files::read::text::numbers::{Marks, is_number};
use crate::files::read::text::source::{Source, quoted};

const HEADER_HINT: &str = "a header must name the ends `from` and `to`, and a title needs a # in front";

pub fn read(source: &Source, has_header: Option<bool>) -> Result<Draft> {
    let rows = Rows::of(source);
    if has_header == Some(false) {
        return read_edges(rows, 0);
    }
    if let Some(counts) = counts::read(rows, has_header.is_some())? {
        let mut draft = read_edges(rows, counts.rest)?;
        for number in counts.numbers {
            draft.mention(&number.to_string(), 0)?;
        }
        draft.note("the numbers at its top count the vertices or edges, and are no edge");
        return Ok(draft);
    }
    let is_title = |row: &Row| rows.separator.is_some() && row.cells.len() == 1;
    let mut below_title = rows.from(0).skip_while(is_title);
    let Some(first) = below_title.next() else { return read_edges(rows, 0) };
    let rest = below_title.next().map_or(source.text.len(), |second| second.offset);
    let (line, text) = (rows.line(&first), rows.text(&first));
    match has_header.map_or_else(|| header::judge(rows, &first, rest), |_| Verdict::Header) {
        Verdict::Edge => read_edges(rows, 0),
        Verdict::Either => {
            let cause = "can be a header, or an edge that touches no other: give --header yes or --header no";
            Err(source.error(line, format!("{} {cause}", quoted(text))))
        }
        Verdict::Header if rows.separator.is_none() && first.cells.len() == 2 && !text.starts_with('"') => {
            let mut draft = read_edges(rows, rest)?;
            draft.note(format!("line {line}, {}, was read as a header", quoted(text)));
            Ok(draft)
        }
        Verdict::Header => {
            let separator = rows.separator.unwrap_or(if text.contains('\t') { '\t' } else { ' ' });
            let table =
                Table::read(source, separator, cells(text, separator), line, first.offset + text.len())?;
            let no_ends = || format!("{} does not look like an edge; {HEADER_HINT}", quoted(text));
            let ends = ends::guess(&table).ok_or_else(|| source.error(line, no_ends()))?;
            let mut draft = edge_table::from_table(source, &table, ends)?;
            let [from, to] = ends.map(|end| quoted(&table.header[end]));
            draft.note(format!(
                "line {line} was read as a header, with the ends of the edges under {from} and {to}"
            ));
            Ok(draft)
        }
    }
}

/// The edges from an offset on.
fn read_edges(Rows { source, separator }: Rows, start: usize) -> Result<Draft> {
    let Some(separator) = separator else { return read_words(source, start) };
    let mut table =
        Table::read(source, separator, ["from", "to", "length"].map(Into::into).into(), 0, start)?;
    let lengths = (0..table.row_count()).map(|row| (row, table.cell(row, 2)));
    let mut lengths = lengths.filter(|(_, length)| !is_unset(length));
    if let Some((row, length)) = lengths.clone().find(|(_, length)| !is_number(length)) {
        let cause = format!("length {} is not a number; {HEADER_HINT}", quoted(length));
        return Err(source.error(table.line(row), cause));
    }
    if lengths.next().is_none() {
        table.header.pop();
    }
    edge_table::from_table(source, &table, [0, 1])
}

fn read_words(source: &Source, start: usize) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    let mut marks = Marks::default();
    let lines = (source.line_at(start)..).zip(source.text[start..].lines());
    if source.text.contains(',') {
        lines
            .clone()
            .filter_map(|(_, text)| words(text).0.get(2).copied())
            .for_each(|length| marks.observe(length));
    }
    for (line, text) in lines {
        let (words, braces) = words(text);
        let fault = |cause: String| Err(source.error(line, cause));
        match words[..] {
            [] => continue,
            _ if is_edge(&words) => {}
            [_, _, length] if !draft.ends.is_empty() => {
                return fault(format!("length {} is not a number", quoted(length)));
            }
            _ => {
                let hint = if draft.ends.is_empty() { format!("; {HEADER_HINT}") } else { String::new() };
                return fault(format!(
                    "expected `u v` or `u v length` with a number, not {}{hint}",
                    quoted(text)
                ));
            }
        }
        let ends = [draft.mention(words[0], line)?, draft.mention(words[1], line)?];
        let row = draft.add_edge(ends, line)?;
        if let Some(length) = words.get(2) {
            match marks.settle(length, marks, ' ') {
                Ok(length) => draft.edge_columns.set_named("length", row, &length, line)?,
                Err([one, other]) => {
                    return fault(format!("length {length:?} is ambiguous: write {one} or {other}"));
                }
            }
        }
        let Some(braces) = braces else { continue };
        let Some(attributes) = python_dictionary(braces) else {
            return fault(format!(
                "cannot read the attributes {}: save the graph as GraphML",
                quoted(braces)
            ));
        };
        for (name, value) in attributes.iter().filter(|(_, value)| !value.is_null()) {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            draft.edge_columns.set_named(name, row, &text, line)?;
        }
    }
    Ok(draft)
}

/// A dictionary of numbers, constants and strings without quotes in them.
fn python_dictionary(text: &str) -> Option<Map<String, Value>> {
    let pieces = text.split('\'').enumerate().map(|(index, piece)| match index % 2 {
        0 => piece.replace("True", "true").replace("False", "false").replace("None", "null"),
        _ => piece.to_owned(),
    });
    serde_json::from_str(&pieces.collect::<Vec<_>>().join("\"")).ok()
}
