//! From directed edges to undirected ones: the two directions of a street become one edge.
//!
//! Between two vertices, opposite arcs of equal length pair up first, and the rest from short to
//! long. Of each pair the longer arc is kept, so that a limit on distance holds in both directions.
//! An arc marked `oneway` is a street of its own.

use frontis_sdk::cells::truth;

use super::graph::Draft;
use super::merging;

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
    fn is_as_long_as(&self, other: &Self) -> bool {
        merging::is_close(self.length, other.length)
    }
}

/// Merges opposite arcs, and leaves no edge directed.
pub fn merge(draft: &mut Draft) {
    let is_arc = std::mem::take(&mut draft.is_arc);
    let lengths = merging::lengths(draft);
    let length = |row| lengths.map_or("", |column| column.values.get(row));
    let marks = draft.edge_columns.find("oneway").filter(|_| !draft.is_listed_twice);
    let is_one_way = |row| {
        marks
            .map(|column| column.values.get(row))
            .is_some_and(|mark| mark == "1" || truth(mark) == Some(true))
    };
    let rows = (0..is_arc.len()).filter(|&row| is_arc[row]);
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

    let (mut merged, mut unequal) = (Vec::new(), Vec::new());
    for &[a, b] in &pairs {
        let (first, second) = (a.row.min(b.row), a.row.max(b.row));
        let second_is_longer =
            length(first) != length(second) && merging::exact(length(second)) > merging::exact(length(first));
        merged.push(if second_is_longer { [second, first] } else { [first, second] });
        if !a.is_as_long_as(&b) {
            unequal.push((first, second));
        }
    }
    let unequal = unequal.iter().min().zip(lengths).map(|(&(first, second), column)| {
        format!(
            "the two directions differ in {} on {} of the edges, such as {} ({} and {}); the greater is kept",
            column.name,
            unequal.len(),
            draft.edge_name(first),
            length(first),
            length(second)
        )
    });
    let said = lengths.map(|column| column.name.to_string());
    let single = arc_count - 2 * pairs.len();
    let loops = arcs.iter().filter(|arc| arc.ends[0] == arc.ends[1]).count();
    if !draft.is_listed_twice {
        draft.note(format!(
            "directions are dropped (pairs of opposite edges merged: {}; one-way edges now two-way: {single})",
            pairs.len()
        ));
    } else if single > loops {
        draft.note(format!("edges that only one of their ends lists are kept: {}", single - loops));
    }
    unequal.into_iter().for_each(|note| draft.note(note));
    merging::absorb(draft, merged, "directions", said.as_deref());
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
