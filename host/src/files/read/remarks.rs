//! What is odd about a graph that was read without a fault.

use frontis_sdk::cells::is_unset;
use frontis_sdk::{Graph, list_names};
use hashbrown::HashMap;
use unicode_normalization::UnicodeNormalization;

use super::text::source::quoted;

pub fn all(graph: &Graph) -> impl Iterator<Item = String> {
    [doubled_edges(graph), similar_ids(graph), empty_ids(graph), small_components(graph)]
        .into_iter()
        .flatten()
}

/// A list of each vertex's neighbours gives every edge twice, which would multiply the counts.
fn doubled_edges(graph: &Graph) -> Option<String> {
    let sorted = |forward: bool| {
        let one_way = graph.data().ends.iter().filter(|&&[u, v]| u != v && (u < v) == forward);
        let mut pairs: Vec<_> = one_way.map(|&[u, v]| [u.min(v), u.max(v)]).collect();
        pairs.sort_unstable();
        pairs
    };
    let backward = sorted(false);
    (!graph.is_directed() && !backward.is_empty() && backward == sorted(true)).then(|| {
        "every edge is listed in both directions, and counts as two parallel edges; --simple merges them"
            .into()
    })
}

/// Ids that a person or a spreadsheet would take for one.
fn similar_ids(graph: &Graph) -> Option<String> {
    let ids = graph.vertices().map(|vertex| graph.name(vertex));
    if ids.clone().all(|id| id.bytes().all(|byte| byte.is_ascii_digit())) {
        return None;
    }
    let (mut first, mut pairs) = (HashMap::new(), Vec::new());
    for id in ids {
        let mut key: String = id.to_lowercase().nfkc().collect();
        key.retain(|mark| !mark.is_whitespace() && mark != '\u{200b}');
        let whole = key.trim_end_matches('0').strip_suffix('.').filter(|_| key.ends_with('0'));
        key.truncate(whole.map_or(key.len(), str::len));
        let earlier = *first.entry(key).or_insert(id);
        pairs.extend((earlier != id).then_some([earlier, id]));
    }
    (!pairs.is_empty()).then(|| {
        let pairs = list_names(pairs.iter().map(|pair| pair.map(quoted).join(" and ")));
        format!(
            "ids that differ only in letter case, spacing, encoding or a trailing .0 are separate vertices: {pairs}"
        )
    })
}

/// `NA` may be Namibia, so it stays a vertex.
fn empty_ids(graph: &Graph) -> Option<String> {
    let mut empty = graph.vertices().map(|vertex| graph.name(vertex)).filter(|id| is_unset(id)).peekable();
    empty.peek()?;
    Some(format!(
        "ids that look like empty cells are vertices all the same: {}",
        list_names(empty.map(quoted))
    ))
}

fn small_components(graph: &Graph) -> Option<String> {
    let mut components = graph.components();
    components.sort_by_key(|component| std::cmp::Reverse(component.len()));
    let small = components.get(1..).filter(|small| !small.is_empty())?;
    let names = list_names(small.iter().rev().flatten().map(|&vertex| graph.name(vertex)));
    Some(format!(
        "the graph is disconnected, in {} components; outside the largest lie: {names}",
        components.len()
    ))
}
