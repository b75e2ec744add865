//! Edges that no path can hold need no place on the frontier.

use std::collections::VecDeque;

use frontis_sdk::{EdgeId, Graph, VertexId};

/// Leaves out loops, edges too far from the terminals, arcs that run against them, and dead ends.
pub(crate) fn edges(graph: &Graph, [from, to]: [Option<VertexId>; 2], max_edges: Option<usize>) -> Vec<bool> {
    let hops = [
        from.map(|from| hops(graph, from, |vertex| graph.outgoing(vertex))),
        to.map(|to| hops(graph, to, |vertex| graph.incoming(vertex))),
    ];
    let shortest_through = |ends: [VertexId; 2]| -> Option<usize> {
        let to_terminal =
            |(hops, end): (&Option<Vec<_>>, VertexId)| hops.as_ref().map_or(Some(0), |to| to[end.index()]);
        Some(1 + hops.iter().zip(ends).map(to_terminal).sum::<Option<usize>>()?)
    };
    let is_near =
        |ends| shortest_through(ends).is_some_and(|length| max_edges.is_none_or(|most| length <= most));
    let is_usable = |[u, v]: [VertexId; 2]| match graph.is_directed() {
        true => u != v && Some(v) != from && Some(u) != to && is_near([u, v]),
        false => u != v && (is_near([u, v]) || is_near([v, u])),
    };
    let mut usable: Vec<bool> = graph.edges().map(|edge| is_usable(graph.ends(edge))).collect();
    if from.is_none() || to.is_none() {
        return usable;
    }
    let mut waiting: Vec<VertexId> = graph.vertices().collect();
    while let Some(vertex) = waiting.pop() {
        let mut own = graph.incident(vertex).iter().filter(|(edge, _)| usable[edge.index()]);
        if let (Some(&(edge, other)), None, false) =
            (own.next(), own.next(), [from, to].contains(&Some(vertex)))
        {
            usable[edge.index()] = false;
            waiting.push(other);
        }
    }
    usable
}

/// Whatever way arcs run.
pub(crate) fn hops_from(graph: &Graph, source: VertexId) -> Vec<Option<usize>> {
    hops(graph, source, |vertex| graph.incident(vertex).iter().copied())
}

fn hops<Onward: Iterator<Item = (EdgeId, VertexId)>>(
    graph: &Graph,
    source: VertexId,
    onward: impl Fn(VertexId) -> Onward,
) -> Vec<Option<usize>> {
    let mut hops = vec![None; graph.vertex_count()];
    let mut queue = VecDeque::from([(source, 0)]);
    while let Some((vertex, count)) = queue.pop_front() {
        if hops[vertex.index()].is_none() {
            hops[vertex.index()] = Some(count);
            queue.extend(onward(vertex).map(|(_, other)| (other, count + 1)));
        }
    }
    hops
}
