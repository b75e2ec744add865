//! A simple graph: no loops, and of parallel edges the shortest.

use super::graph::Draft;
use super::merging;

pub fn simplify(draft: &mut Draft, is_directed: bool) {
    let kept: Vec<bool> = draft.ends.iter().map(|[u, v]| u != v).collect();
    draft.retain_edges(&kept);
    let loops = kept.len() - draft.ends.len();

    let key = |&[u, v]: &[u32; 2]| if is_directed { [u, v] } else { [u.min(v), u.max(v)] };
    let mut edges: Vec<_> = draft.ends.iter().map(key).zip(0_usize..).collect();
    edges.sort_unstable();
    let lengths = merging::lengths(draft);
    let rank = |row: &usize| match merging::exact(lengths.map_or("", |column| column.values.get(*row))) {
        Some(length) => (false, length.ok()),
        None => (true, None),
    };
    let mut pairs = Vec::new();
    for parallel in edges.chunk_by(|a, b| a.0 == b.0).filter(|parallel| parallel.len() > 1) {
        let rows = parallel.iter().map(|&(_, row)| row);
        let kept = rows.clone().min_by_key(rank).unwrap_or_default();
        pairs.extend(rows.filter(|&row| row != kept).map(|lost| [kept, lost]));
    }
    if loops + pairs.len() > 0 {
        draft.note(format!("made simple (parallel edges merged: {}; loops dropped: {loops})", pairs.len()));
    }
    merging::absorb(draft, pairs, "parallel edges", None);
}
