//! What the plain checks and the cuts of forbidden subgraphs stand on.

use frontis_sdk::mip::{Row, Sum};
use frontis_sdk::{EdgeId, Solution, VertexId};

/// For each vertex, the others that a chosen edge joins it to, sorted.
pub(crate) fn neighbours(set: &Solution) -> Vec<Vec<VertexId>> {
    let graph = set.graph();
    let of = |vertex: VertexId| {
        let chosen =
            graph.incident(vertex).iter().filter(|&&(edge, other)| other != vertex && set.contains(edge));
        let mut others: Vec<VertexId> = chosen.map(|&(_, other)| other).collect();
        others.sort_unstable();
        others.dedup();
        others
    };
    graph.vertices().map(of).collect()
}

/// The row that rules out one copy in a set: some of its edges must go or, if it is induced, one between
/// its other pairs of vertices must come. `joins` says which positions among its vertices it joins.
pub(crate) fn row(
    set: &Solution,
    copy: &[VertexId],
    joins: impl Fn(usize, usize) -> bool,
    induced: bool,
) -> Row {
    let (mut held, mut lacking): (Vec<EdgeId>, Vec<EdgeId>) = Default::default();
    for (second, &vertex) in copy.iter().enumerate() {
        for (first, &earlier) in copy[..second].iter().enumerate() {
            let incident = set.graph().incident(vertex).iter();
            let mut between = incident.filter(|&&(_, other)| other == earlier).map(|&(edge, _)| edge);
            match joins(first, second) {
                true => held.extend(between.find(|&edge| set.contains(edge))),
                false => lacking.extend(between.filter(|_| induced)),
            }
        }
    }
    let most = held.len() as i128 - 1;
    (Sum::of(held) - Sum::of(lacking)).at_most(most)
}
