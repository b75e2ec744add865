//! Direction. It is a property of the graph, so that the types at the boundary stay as they are.

use abi_stable::std_types::RArc;

use super::{EdgeId, Graph, VertexId};

const DIRECTED: &str = "frontis:directed";

impl Graph {
    /// The same graph, with each edge as an arc from its first end to its second.
    #[must_use]
    pub fn directed(&self) -> Self {
        if self.is_directed() {
            return self.clone();
        }
        let mut data = (**self.data()).clone();
        data.properties.push([DIRECTED.into(), "true".into()]);
        Self::from_data(RArc::new(data))
    }

    /// Whether its edges are arcs. Only a plugin that exports `arcs` is ever given such a graph.
    pub fn is_directed(&self) -> bool {
        self.property(DIRECTED).is_some()
    }

    /// The edges that lead away from a vertex, each with its other end: all of them, unless they are arcs.
    pub fn outgoing(&self, vertex: VertexId) -> impl Iterator<Item = (EdgeId, VertexId)> + Clone {
        self.ending_at(0, vertex)
    }

    /// The edges that lead to a vertex, each with its other end: all of them, unless they are arcs.
    pub fn incoming(&self, vertex: VertexId) -> impl Iterator<Item = (EdgeId, VertexId)> + Clone {
        self.ending_at(1, vertex)
    }

    fn ending_at(&self, side: usize, vertex: VertexId) -> impl Iterator<Item = (EdgeId, VertexId)> + Clone {
        let any_side = !self.is_directed();
        self.incident(vertex)
            .iter()
            .copied()
            .filter(move |&(edge, _)| any_side || self.ends(edge)[side] == vertex)
    }
}
