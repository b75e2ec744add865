//! Cuts on the labels of the parts: a label's vertices are connected, and hold the edges between them.

use frontis_sdk::mip::{Candidate, Row, Sum, Variable};
use frontis_sdk::{Graph, Solution, Universe, VertexId};

/// `label` has a variable for each vertex.
pub(crate) fn violated(graph: &Graph, label: &[Variable], candidate: &Candidate) -> Vec<Row> {
    let value = |vertex: VertexId| candidate.value(label[vertex.index()]);
    let mut rows = Vec::new();
    for edge in graph.edges() {
        let ends = graph.ends(edge);
        if value(ends[0]) + value(ends[1]) - candidate.value(edge) > 1.01 {
            rows.push(Sum::of(ends.map(|end| label[end.index()])).plus(-1, edge).at_most(1));
        }
    }
    let inside = graph.edges().filter(|&edge| graph.ends(edge).into_iter().all(|end| value(end) > 0.5));
    let mut pieces = Solution::new(graph, Universe::Edges, inside).parts();
    pieces.retain(|piece| value(piece[0]) > 0.5);
    pieces.sort_by_key(Vec::len);
    let Some(largest) = pieces.pop() else { return rows };
    let firmest = |piece: &[VertexId]| {
        let firmness = |vertex: VertexId| (value(vertex), graph.incident(vertex).len());
        piece
            .iter()
            .copied()
            .fold(piece[0], |best, next| if firmness(next) > firmness(best) { next } else { best })
    };
    for piece in &pieces {
        let ends = [firmest(piece), firmest(&largest)];
        let between =
            Sum::of(separator(graph, piece, ends[1]).into_iter().map(|vertex| label[vertex.index()]));
        rows.push((Sum::of(ends.map(|end| label[end.index()])) - between).at_most(1));
    }
    rows
}

/// The neighbours of a piece that `far` reaches without passing another. Each way between them meets one.
fn separator(graph: &Graph, piece: &[VertexId], far: VertexId) -> Vec<VertexId> {
    let around: Vec<VertexId> =
        piece.iter().flat_map(|&own| graph.incident(own)).map(|&(_, other)| other).collect();
    let (is_around, mut is_seen) = (graph.mark(&around), graph.mark(&[far]));
    let (mut waiting, mut met) = (vec![far], Vec::new());
    while let Some(vertex) = waiting.pop() {
        for &(_, next) in graph.incident(vertex) {
            if !std::mem::replace(&mut is_seen[next.index()], true) {
                if is_around[next.index()] { &mut met } else { &mut waiting }.push(next);
            }
        }
    }
    met
}
