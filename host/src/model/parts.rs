//! Plain facts about the parts of a plan.

use frontis_sdk::{EdgeId, Graph, PartBound, VertexId};
use num_bigint::BigInt;

/// Whether some parts meet a bound.
pub(crate) fn meet_bound(parts: &[Vec<VertexId>], bound: &PartBound) -> bool {
    let sums = parts.iter().map(|part| part.iter().map(|vertex| bound.weights[vertex.index()]).sum::<i128>());
    let (least, most) = (sums.clone().min().unwrap_or(0), sums.max().unwrap_or(0));
    bound.min.is_none_or(|min| min <= least)
        && bound.max.is_none_or(|max| most <= max)
        && bound.ratio.is_none_or(|(above, below)| BigInt::from(most) * below <= BigInt::from(least) * above)
}

/// A function that grows a forest: it adds each edge that it is given if that joins two trees, and says so.
pub(crate) fn growing_forest(graph: &Graph) -> impl FnMut(&EdgeId) -> bool {
    let mut leader: Vec<usize> = (0..graph.vertex_count()).collect();
    move |&edge| {
        let [u, v] = graph.ends(edge).map(VertexId::index).map(|mut vertex| {
            while leader[vertex] != vertex {
                leader[vertex] = leader[leader[vertex]];
                vertex = leader[vertex];
            }
            vertex
        });
        leader[u] = v;
        u != v
    }
}
