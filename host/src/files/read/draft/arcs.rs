//! From directed edges to undirected ones: the two directions of a street become one edge.
//!
//! Between two vertices, opposite arcs of equal length pair up first, and the rest from short to
//! long. Of each pair the longer arc is kept, so that a limit on distance holds in both directions.
//! An arc marked `oneway` is a street of its own.

use frontis_sdk::Number;

use super::graph::Draft;

/// Why a file has arcs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arcs {
    Directed,
    /// The graph is undirected, but the format lists each edge at both its ends.
    ListedTwice,
}

#[derive(Clone, Copy)]
struct Arc {
    /// The lesser end first.
    ends: [u32; 2],
    backward: bool,
    /// Serves only to find the partner; which of the two stays is decided exactly.
    length: f64,
    row: usize,
}

impl Arc {
    /// The same segments summed in the opposite order differ in their last digits.
    fn is_as_long_as(&self, other: &Self) -> bool {
        (self.length - other.length).abs() <= 1e-9 * self.length.abs()
    }
}

/// Merges opposite arcs among the edges for which `is_arc` holds.
pub fn merge(draft: &mut Draft, kind: Arcs, is_arc: impl Fn(usize) -> bool) {
    let lengths = draft.edge_columns.find("length").or_else(|| draft.edge_columns.find("weight"));
    let length = |row| lengths.map_or("", |column| column.values.get(row));
    let marks = draft.edge_columns.find("oneway").filter(|_| kind == Arcs::Directed);
    let is_one_way = |row| {
        marks.is_some_and(|column| {
            ["true", "yes", "1"].iter().any(|yes| column.values.get(row).eq_ignore_ascii_case(yes))
        })
    };
    let rows = (0..draft.ends.len()).filter(|&row| is_arc(row));
    let arc_count = rows.clone().count();
    if arc_count == 0 {
        return;
    }
    let mut arcs: Vec<Arc> = rows
        .filter(|&row| !is_one_way(row))
        .map(|row| {
            let [u, v] = draft.ends[row];
            let length = length(row).parse().ok().filter(|length: &f64| length.is_finite()).unwrap_or(0.0);
            Arc { ends: [u.min(v), u.max(v)], backward: u > v, length, row }
        })
        .collect();
    arcs.sort_by(|a, b| (a.ends, a.backward).cmp(&(b.ends, b.backward)).then(a.length.total_cmp(&b.length)));

    let mut pairs = Vec::new();
    for between in arcs.chunk_by(|a, b| a.ends == b.ends) {
        if between[0].ends[0] != between[0].ends[1] {
            let (forward, backward) = between.split_at(between.partition_point(|arc| !arc.backward));
            pair_up(forward, backward, &mut pairs);
        } else if marks.is_some() {
            // OSMnx writes a two-way loop once for each way round.
            let alike = between.chunk_by(Arc::is_as_long_as);
            pairs.extend(alike.flat_map(|loops| loops.as_chunks::<2>().0.iter().copied()));
        }
    }

    let mut kept = vec![true; draft.ends.len()];
    let mut unequal = Vec::new();
    for &[a, b] in &pairs {
        let (first, second) = (a.row.min(b.row), a.row.max(b.row));
        // A faulty length outranks any other, so that it is reported when the lengths are used.
        let rank = |row| {
            let exact = length(row).parse::<Number>().ok().filter(|length| !length.is_negative());
            (exact.is_none() && !length(row).is_empty(), exact)
        };
        let second_is_longer = length(first) != length(second) && rank(second) > rank(first);
        kept[if second_is_longer { first } else { second }] = false;
        if !a.is_as_long_as(&b) {
            unequal.push((first, second));
        }
    }
    let unequal = unequal.iter().min().zip(lengths).map(|(&(first, second), column)| {
        let [u, v] = draft.ends[first].map(|end| draft.ids.get(end as usize));
        format!(
            "the two directions differ in {} on {} of the edges, such as {u}-{v} ({} and {}); the greater is kept",
            column.name,
            unequal.len(),
            length(first),
            length(second)
        )
    });
    if kind == Arcs::Directed {
        let (merged, single) = (pairs.len(), arc_count - 2 * pairs.len());
        draft.note(format!(
            "directions are dropped (pairs of opposite edges merged: {merged}; one-way edges now two-way: {single})"
        ));
    }
    unequal.into_iter().for_each(|note| draft.note(note));
    draft.retain_edges(&kept);
}

/// Both lists are sorted by length.
fn pair_up(mut forward: &[Arc], mut backward: &[Arc], pairs: &mut Vec<[Arc; 2]>) {
    let (mut spare_forward, mut spare_backward) = (Vec::new(), Vec::new());
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (forward, backward) {
        if a.is_as_long_as(b) {
            pairs.push([*a, *b]);
            (forward, backward) = (after_a, after_b);
        } else if a.length < b.length {
            spare_forward.push(*a);
            forward = after_a;
        } else {
            spare_backward.push(*b);
            backward = after_b;
        }
    }
    let rest = spare_forward.iter().chain(forward).zip(spare_backward.iter().chain(backward));
    pairs.extend(rest.map(|(a, b)| [*a, *b]));
}
