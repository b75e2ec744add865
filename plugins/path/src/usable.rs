//! Edges that no path can hold need no place on the frontier.

use std::collections::VecDeque;

use frontis_sdk::{Graph, VertexId};

/// Leaves out loops, edges too far from the terminals, and dead ends.
pub(crate) fn edges(graph: &Graph, terminals: &[VertexId], max_edges: Option<usize>) -> Vec<bool> {
    let hops: Vec<_> = terminals.iter().map(|&terminal| hops_from(graph, terminal)).collect();
    let shortest_through = |ends: [VertexId; 2]| -> Option<usize> {
        hops.iter().zip(ends).try_fold(1, |length, (hops, end)| Some(length + hops[end.index()]?))
    };
    let is_near =
        |ends| shortest_through(ends).is_some_and(|length| max_edges.is_none_or(|most| length <= most));
    let mut usable: Vec<bool> = graph
        .edges()
        .map(|edge| graph.ends(edge))
        .map(|[u, v]| u != v && (is_near([u, v]) || is_near([v, u])))
        .collect();
    if terminals.len() < 2 {
        return usable;
    }
    let mut waiting: Vec<VertexId> = graph.vertices().collect();
    while let Some(vertex) = waiting.pop() {
        let mut own = graph.incident(vertex).iter().filter(|(edge, _)| usable[edge.index()]);
        if let (Some(&(edge, other)), None, false) = (own.next(), own.next(), terminals.contains(&vertex)) {
            usable[edge.index()] = false;
            waiting.push(other);
        }
    }
    usable
}

pub(crate) fn hops_from(graph: &Graph, source: VertexId) -> Vec<Option<usize>> {
    let mut hops = vec![None; graph.vertex_count()];
    let mut queue = VecDeque::from([(source, 0)]);
    while let Some((vertex, count)) = queue.pop_front() {
        if hops[vertex.index()].is_none() {
            hops[vertex.index()] = Some(count);
            queue.extend(graph.incident(vertex).iter().map(|&(_, other)| (other, count + 1)));
        }
    }
    hops
}
