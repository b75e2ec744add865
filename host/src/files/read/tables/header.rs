//! Whether a first row in unknown words is a header or an edge.
//!
//! The words of a header come up nowhere else. So do the ends of an edge that touches no other, and
//! then the look of the words must decide.

use frontis_sdk::cells::is_unset;
use hashbrown::{HashMap, HashSet};

use super::ends;
use super::rows::{Row, Rows};
use crate::files::read::text::numbers::is_number;

pub enum Verdict {
    Edge,
    Header,
    Either,
}

const COLUMN_WORDS: [&str; 52] = [
    "from",
    "to",
    "source",
    "target",
    "length",
    "weight",
    "node",
    "nodes",
    "id",
    "vertex",
    "name",
    "neighbor",
    "neighbour",
    "neighbors",
    "neighbours",
    "adjacent",
    "county",
    "city",
    "town",
    "state",
    "country",
    "region",
    "district",
    "precinct",
    "tract",
    "unit",
    "station",
    "stop",
    "parent",
    "child",
    "person",
    "friend",
    "ego",
    "alter",
    "origin",
    "destination",
    "first",
    "second",
    "left",
    "right",
    "von",
    "nach",
    "knoten",
    "nachbar",
    "gemeinde",
    "kreis",
    "voisin",
    "voisine",
    "commune",
    "origen",
    "destino",
    "vecino",
];

fn is_column_name(cell: &str) -> bool {
    cell.to_lowercase().split(|mark: char| !mark.is_alphabetic()).any(|word| COLUMN_WORDS.contains(&word))
}

/// Whether it has digits, small letters and capitals, and starts with a capital.
fn form(cell: &str) -> [bool; 4] {
    let [digits, small, capitals] =
        [char::is_numeric, char::is_lowercase, char::is_uppercase].map(|is| cell.contains(is));
    [digits, small, capitals, cell.starts_with(char::is_uppercase)]
}

/// `rest` is the offset of the second row.
pub fn judge(rows: Rows, first: &Row, rest: usize) -> Verdict {
    let names = &first.cells;
    let [one, other, more @ ..] = &names[..] else { return Verdict::Edge };
    if one.is_empty() && !more.is_empty() {
        return Verdict::Header;
    }
    // pandas numbers the columns that have no names.
    let is_numbered = names.iter().zip(0..).all(|(name, number)| name.parse() == Ok(number));
    if !is_numbered && names.iter().any(|name| is_number(name) || (!name.is_empty() && is_unset(name))) {
        return Verdict::Edge;
    }
    let (mut uses, mut edges, mut has_numbers) = (HashMap::<String, usize>::new(), Vec::new(), false);
    for Row { cells, .. } in rows.from(rest).filter(|row| row.cells != *names) {
        if cells.iter().take(2).any(|end| end == one || end == other || (is_numbered && is_number(end))) {
            return Verdict::Edge;
        }
        has_numbers |= cells.iter().take(names.len()).skip(2).any(|cell| is_number(cell));
        cells.iter().take(2).for_each(|end| *uses.entry_ref(end.as_str()).or_default() += 1);
        edges.push(cells);
    }
    if edges.is_empty() {
        return Verdict::Edge;
    }
    let stem = |cell: &str| cell.trim_end_matches(char::is_numeric).to_lowercase();
    let forms: HashSet<_> = uses.keys().map(|id| form(id)).collect();
    let are_words = [one, other].iter().all(|name| name.chars().count() > 2);
    let are_unlike_the_ids = (names.iter().any(|name| is_column_name(name))
        && !uses.keys().any(|id| is_column_name(id)))
        || (ends::alike(names).is_some()
            && !uses.keys().any(|id| stem(id) == stem(one))
            && !forms.contains(&form(one)))
        || (are_words && !forms.contains(&form(one)) && !forms.contains(&form(other)));
    if is_numbered || has_numbers || uses.keys().all(|id| is_number(id)) || are_unlike_the_ids {
        return Verdict::Header;
    }
    let has_lone_edge = edges.iter().any(|edge| edge.iter().take(2).all(|end| uses[end] == 1));
    match rows.separator.is_some() && (!more.is_empty() || (are_words && !has_lone_edge)) {
        true => Verdict::Either,
        false => Verdict::Edge,
    }
}
