//! Lines of `u v [length]` with comments and no header, as enumpart and networkx write them.

use frontis_sdk::Result;
use serde_json::{Map, Value};

use super::edge_table;
use super::table::Table;
use crate::files::read::draft::Draft;
use crate::files::read::text::numbers::{Marks, is_number};
use crate::files::read::text::source::{Source, quoted};

const HEADER_HINT: &str = "a header must name the ends `from` and `to`, and a title needs a # in front";

/// The fields before any comment, and the attributes that networkx writes after them in braces.
fn fields(text: &str) -> (Vec<&str>, Option<&str>) {
    let is_comment = |field: &str| field.starts_with(['#', '%']) || field.starts_with("//");
    let braces = text.find(" {").filter(|&start| !text[..start].split_whitespace().any(is_comment));
    let (words, braces) = braces.map_or((text, None), |start| (&text[..start], Some(&text[start..])));
    let words = words.split_whitespace().take_while(|field| !is_comment(field));
    (
        words
            .map(|word| word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(word))
            .collect(),
        braces,
    )
}

fn is_edge(fields: &[&str]) -> bool {
    fields.len() == 2 || (fields.len() == 3 && is_number(fields[2]))
}

pub fn read(source: &Source) -> Result<Draft> {
    let draft = match separator(source) {
        Some(separator) => {
            let names = ["from", "to", "length"].map(Into::into).into();
            let mut table = Table::read(source, separator, names, 0, 0)?;
            let lengths = (0..table.row_count()).map(|row| (row, table.cell(row, 2)));
            let mut lengths = lengths.filter(|(_, length)| !length.is_empty());
            if let Some((row, length)) = lengths.clone().find(|(_, length)| !is_number(length)) {
                let cause = format!("length {} is not a number; {HEADER_HINT}", quoted(length));
                return Err(source.error(table.line(row), cause));
            }
            if lengths.next().is_none() {
                table.header.pop();
            }
            edge_table::from_table(source, &table, [0, 1])?
        }
        None => read_words(source)?,
    };
    if starts_with_header(&draft) {
        let (line, text) = source.lines().find(|(_, text)| !fields(text).0.is_empty()).unwrap_or_default();
        return Err(source.error(line, format!("{} does not look like an edge; {HEADER_HINT}", quoted(text))));
    }
    Ok(draft)
}

/// Whether the first edge joins two words that come up nowhere else, and that read like the names of
/// columns or stand above nothing but numbers.
fn starts_with_header(draft: &Draft) -> bool {
    const COLUMN_WORDS: [&str; 8] = ["from", "to", "source", "target", "length", "weight", "node", "id"];
    let is_numeric = |vertex| is_number(draft.ids.get(vertex));
    let is_column = |vertex| {
        let name = draft.ids.get(vertex).to_lowercase();
        name.split(|mark: char| !mark.is_alphabetic()).any(|word| COLUMN_WORDS.contains(&word))
    };
    let mut others = 2..draft.ids.len();
    draft.ends.len() > 1
        && draft.ends[1..].iter().flatten().all(|&end| end > 1)
        && !(is_numeric(0) || is_numeric(1))
        && (others.clone().all(is_numeric) || ((is_column(0) || is_column(1)) && !others.any(is_column)))
}

/// What separates the fields, unless blanks do.
fn separator(source: &Source) -> Option<char> {
    let mut lines =
        source.lines().map(|(_, text)| (text, fields(text).0)).filter(|(_, words)| !words.is_empty());
    let (first, words) = lines.clone().next()?;
    // `0,0 0,1` joins two cells of a grid.
    let is_pair = |word: &&str| {
        word.matches(',').count() == 1 && !word.ends_with(',') && !word.contains(char::is_alphabetic)
    };
    let ends = &words[..words.len().min(2)];
    if words.iter().any(|word| word.contains(';')) {
        Some(';')
    } else if first.contains('\t') {
        (lines.clone().all(|(text, _)| text.contains('\t')) && lines.any(|(_, words)| !is_edge(&words)))
            .then_some('\t')
    } else if ends.iter().any(|word| word.contains(',')) && !(is_edge(&words) && ends.iter().all(is_pair)) {
        Some(',')
    } else {
        None
    }
}

fn read_words(source: &Source) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    let mut marks = Marks::default();
    if source.text.contains(',') {
        source
            .lines()
            .filter_map(|(_, text)| fields(text).0.get(2).copied())
            .for_each(|length| marks.observe(length));
    }
    for (line, text) in source.lines() {
        let (words, braces) = fields(text);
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
