//! Which two columns of a table hold the ends of its edges.

use hashbrown::HashSet;

use super::table::{Table, letters, position};
use crate::files::read::text::numbers::is_number;

const SIDES: [[&str; 2]; 14] = [
    ["source", "target"],
    ["from", "to"],
    ["u", "v"],
    ["src", "dst"],
    ["src", "dest"],
    ["focal", "neighbor"],
    ["focal", "neighbour"],
    ["origin", "destination"],
    ["orig", "dest"],
    ["start", "end"],
    ["tail", "head"],
    ["1", "2"],
    ["a", "b"],
    ["f", "t"],
];
/// So many of the sides are names on their own, and so many of those leave no doubt.
const WORDS: usize = 11;
const PLAIN_WORDS: usize = 4;
const NOUNS: [&str; 6] = ["node", "id", "nodeid", "vertex", "vertexid", "nodeno"];
/// What a column with such a word in its name holds is no vertex.
const QUANTITIES: [&str; 16] = [
    "length",
    "weight",
    "distance",
    "dist",
    "cost",
    "time",
    "date",
    "year",
    "x",
    "y",
    "lon",
    "lat",
    "longitude",
    "latitude",
    "people",
    "population",
];
/// Wider tables are not searched further, which keeps the search linear.
const MOST_COLUMNS: usize = 64;

/// By names that leave no doubt, such as `from` and `to`, or `from_node_id` and `to_node_id`.
pub fn named(header: &[String]) -> Option<[usize; 2]> {
    let plain = |[from, to]: &[&str; 2]| Some([position(header, from)?, position(header, to)?]);
    (SIDES[..PLAIN_WORDS].iter().find_map(plain))
        .or_else(|| paired(header, &SIDES, |noun| NOUNS.contains(&noun)))
        .or_else(|| SIDES[PLAIN_WORDS..WORDS].iter().find_map(plain))
}

/// Two names that are the same noun, with a side before or after it.
fn paired(header: &[String], sides: &[[&str; 2]], is_noun: impl Fn(&str) -> bool) -> Option<[usize; 2]> {
    let names: Vec<String> = header.iter().take(MOST_COLUMNS).map(|name| letters(name)).collect();
    sides.iter().find_map(|[from, to]| {
        names.iter().enumerate().find_map(|(first, name)| {
            let before = name.strip_prefix(from).map(|noun| (noun, format!("{to}{noun}")));
            let after = name.strip_suffix(from).map(|noun| (noun, format!("{noun}{to}")));
            let mut partners = before.into_iter().chain(after).filter(|(noun, _)| is_noun(noun));
            partners.find_map(|(_, partner)| Some([first, names.iter().position(|own| *own == partner)?]))
        })
    })
}

/// By names that are alike, such as `V1` and `V2`, or `from_city` and `to_city`.
pub fn alike(header: &[String]) -> Option<[usize; 2]> {
    paired(header, &SIDES, |noun| !noun.is_empty() && !QUANTITIES.contains(&noun))
}

/// By the names if they tell, else the first two columns that have values in common.
pub fn guess(table: &Table) -> Option<[usize; 2]> {
    if let Some(ends) = named(&table.header).or_else(|| alike(&table.header)) {
        return Some(ends);
    }
    let values = |column| (0..table.row_count()).map(move |row| table.cell(row, column));
    let could_be_end = |&column: &usize| {
        let name = letters(&table.header[column]);
        let is_fraction =
            |cell: &str| is_number(cell) && cell.trim_end_matches('0').trim_end_matches('.').contains('.');
        !name.is_empty() && !QUANTITIES.contains(&name.as_str()) && !values(column).any(is_fraction)
    };
    let mut columns: Vec<usize> = (0..table.header.len().min(MOST_COLUMNS)).filter(could_be_end).collect();
    let is_key = |column: usize| {
        ["id", "fid", "objectid", "linkid", "edgeid", "edge", "link", "no", "nr", "index", "#"]
            .contains(&letters(&table.header[column]).as_str())
            && values(column).collect::<HashSet<_>>().len() == table.row_count()
    };
    if columns.len() > 2 && is_key(columns[0]) {
        columns.remove(0);
    }
    let share_values = |pair: &&[usize]| {
        let first: HashSet<_> = values(pair[0]).filter(|cell| !cell.is_empty()).collect();
        values(pair[1]).any(|cell| first.contains(cell))
    };
    // A star, or a bipartite graph, has no vertex in both columns.
    let are_of_a_kind = |pair: &&[usize]| values(pair[0]).all(is_number) == values(pair[1]).all(is_number);
    let pair = columns.windows(2).find(share_values).or_else(|| columns.get(..2).filter(are_of_a_kind))?;
    Some([pair[0], pair[1]])
}
