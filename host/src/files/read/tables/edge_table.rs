//! Edges from a table whose header names their two ends.

use frontis_sdk::Result;

use super::ends;
use super::table::{Table, position};
use crate::files::read::draft::Draft;
use crate::files::read::text::numbers::is_number;
use crate::files::read::text::source::Source;

/// `None` if the file has no such header.
pub fn read(source: &Source, has_header: Option<bool>) -> Result<Option<Draft>> {
    // `u v 3` is an edge, and so is any line of a list in which `u` or `v` comes up elsewhere.
    let is_header = |names: &[String]| {
        let is_edge = |ends: [usize; 2]| {
            let is_name = |word: &&str| ends.iter().any(|&end| names[end] == *word);
            let has_just_one = |line: &str| {
                let words = line.split([' ', '\t', ',', ';', '|', '"']);
                !line.starts_with('#') && words.filter(is_name).count() == 1
            };
            names.get(2).is_some_and(|third| is_number(third))
                || (names.len() == 2 && names[0] != "from" && source.text.lines().any(has_just_one))
        };
        ends::named(names).is_some_and(|ends| has_header == Some(true) || !is_edge(ends))
    };
    if has_header == Some(false) {
        return Ok(None);
    }
    let Some(table) = Table::find(source, is_header)? else { return Ok(None) };
    ends::named(&table.header).map(|ends| from_table(source, &table, ends)).transpose()
}

pub fn from_table(source: &Source, table: &Table, ends: [usize; 2]) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    let rows = 0..table.row_count();
    for row in rows.clone() {
        let line = table.line(row);
        let [from, to] = ends.map(|column| match table.cell(row, column) {
            "" => Err(source.error(line, format!("the edge has no vertex under {:?}", table.header[column]))),
            id => draft.mention(id, line),
        });
        draft.add_edge([from?, to?], line)?;
    }
    table.copy_to(&mut draft.edge_columns, &ends, rows.clone().zip(rows.clone()))?;
    table.skipped_note().into_iter().for_each(|note| draft.note(note));

    // OSMnx lists both directions beside `oneway`; Gephi says of each edge whether it is directed.
    if position(&table.header, "oneway").is_some() {
        draft.all_arcs(true);
    } else if let Some(kind) = position(&table.header, "type") {
        let says = |word| rows.clone().map(move |row| table.cell(row, kind).eq_ignore_ascii_case(word));
        if says("directed").chain(says("undirected")).any(|is_said| is_said) {
            draft.is_arc = says("directed").collect();
        }
    }
    Ok(draft)
}
