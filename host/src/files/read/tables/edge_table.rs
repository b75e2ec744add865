//! Edges from a table whose header names their two ends.

use frontis_sdk::Result;

use super::table::{Table, position};
use crate::files::read::draft::Draft;
use crate::files::read::draft::arcs::{self, Arcs};
use crate::files::read::text::source::Source;

const END_NAMES: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["u", "v"],
    ["src", "dst"],
    ["node1", "node2"],
    ["id1", "id2"],
    ["from id", "to id"],
    ["from node", "to node"],
    ["source id", "target id"],
    ["start node", "end node"],
    ["origin", "destination"],
    ["start", "end"],
];

fn end_columns(header: &[String]) -> Option<[usize; 2]> {
    END_NAMES.iter().find_map(|[from, to]| Some([position(header, from)?, position(header, to)?]))
}

/// `None` if the file has no such header.
pub fn read(source: &Source) -> Result<Option<Draft>> {
    // `u v 3` is an edge, and so is any line of a list in which `u` or `v` comes up elsewhere.
    let is_header = |names: &[String]| {
        let words = || source.text.split([' ', '\t', '\n', ',', ';']);
        let is_edge = |ends: [usize; 2]| {
            names.get(2).is_some_and(|third| crate::files::read::text::numbers::is_number(third))
                || (names.len() == 2
                    && names[0] != "from"
                    && words().filter(|word| ends.iter().any(|&end| names[end] == *word)).count() > 2)
        };
        end_columns(names).is_some_and(|ends| !is_edge(ends))
    };
    let Some(table) = Table::find(source, is_header)? else { return Ok(None) };
    end_columns(&table.header).map(|ends| from_table(source, &table, ends)).transpose()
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
    table.copy_to(&mut draft.edge_columns, &ends, rows.clone().zip(rows))?;

    // OSMnx lists both directions beside `oneway`; Gephi says of each edge whether it is directed.
    if position(&table.header, "oneway").is_some() {
        arcs::merge(&mut draft, Arcs::Directed, |_| true);
    } else if let Some(kind) = position(&table.header, "type") {
        arcs::merge(&mut draft, Arcs::Directed, |row| table.cell(row, kind).eq_ignore_ascii_case("directed"));
    }
    Ok(draft)
}
