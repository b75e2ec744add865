use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frontis_sdk::{Amounts, Graph, VertexId};

/// The length of a shortest path from each vertex to `target`, by Dijkstra's method.
pub(crate) fn to(target: VertexId, graph: &Graph, lengths: &Amounts) -> Vec<Option<i128>> {
    let mut distances = vec![None; graph.vertex_count()];
    let mut queue = BinaryHeap::from([Reverse((0, target))]);
    while let Some(Reverse((distance, vertex))) = queue.pop() {
        if distances[vertex.index()].is_none() {
            distances[vertex.index()] = Some(distance);
            let unsettled = graph.incoming(vertex).filter(|(_, other)| distances[other.index()].is_none());
            queue.extend(unsettled.map(|(edge, other)| Reverse((distance + lengths[edge], other))));
        }
    }
    distances
}
