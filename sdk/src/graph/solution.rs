use serde::{Deserialize, Serialize};

use super::{EdgeId, Graph, VertexId};

/// What solutions are sets of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Universe {
    /// Sets of edges.
    Edges,
    /// Sets of vertices.
    Vertices,
}

impl Universe {
    /// "edge" or "vertex".
    pub fn item(self) -> &'static str {
        if self == Self::Edges { "edge" } else { "vertex" }
    }
}

impl std::fmt::Display for Universe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(if *self == Self::Edges { "edges" } else { "vertices" })
    }
}

/// A set of edges or of vertices of one graph: a solution, or a candidate for one.
#[derive(Clone, Debug)]
pub struct Solution {
    graph: Graph,
    universe: Universe,
    chosen: Vec<bool>,
}

impl Solution {
    /// The set of these edges or vertices.
    ///
    /// # Panics
    /// If the graph has no such item.
    pub fn new<I: Into<usize>>(
        graph: &Graph,
        universe: Universe,
        items: impl IntoIterator<Item = I>,
    ) -> Self {
        let mut chosen = vec![false; graph.item_count(universe)];
        items.into_iter().for_each(|item| chosen[item.into()] = true);
        Self { graph: graph.clone(), universe, chosen }
    }

    /// The graph that it is part of.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether it holds edges or vertices.
    pub fn universe(&self) -> Universe {
        self.universe
    }

    /// Whether it holds this edge or vertex.
    pub fn contains(&self, item: impl Into<usize>) -> bool {
        self.chosen[item.into()]
    }

    /// The positions of its edges or vertices, ascending.
    pub fn items(&self) -> impl Iterator<Item = usize> {
        (0..self.chosen.len()).filter(|&item| self.chosen[item])
    }

    /// How many edges or vertices it holds.
    pub fn size(&self) -> usize {
        self.items().count()
    }

    /// Its edges; none for a set of vertices.
    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.items().filter(|_| self.universe == Universe::Edges).map(|item| EdgeId(item as u32))
    }

    /// Its vertices; none for a set of edges.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        self.items().filter(|_| self.universe == Universe::Vertices).map(|item| VertexId(item as u32))
    }

    /// How many ends of its edges meet at a vertex. A loop counts twice.
    pub fn degree(&self, vertex: VertexId) -> usize {
        let chosen = |edge: EdgeId| self.universe == Universe::Edges && self.contains(edge);
        let own = self.graph.incident(vertex).iter().filter(|&&(edge, _)| chosen(edge));
        own.map(|&(_, other)| if other == vertex { 2 } else { 1 }).sum()
    }

    /// The parts, each sorted, in the order of their first vertices.
    ///
    /// For a set of edges they are its connected components, lone vertices included. For a set of
    /// vertices they are the components of the graph without those vertices.
    pub fn parts(&self) -> Vec<Vec<VertexId>> {
        let of_edges = self.universe == Universe::Edges;
        let mut seen = if of_edges { vec![false; self.graph.vertex_count()] } else { self.chosen.clone() };
        let mut parts = Vec::new();
        for first in self.graph.vertices() {
            if std::mem::replace(&mut seen[first.index()], true) {
                continue;
            }
            let mut part = vec![first];
            let mut visited = 0;
            while let Some(&vertex) = part.get(visited) {
                visited += 1;
                for &(edge, other) in self.graph.incident(vertex) {
                    if (!of_edges || self.contains(edge))
                        && !std::mem::replace(&mut seen[other.index()], true)
                    {
                        part.push(other);
                    }
                }
            }
            part.sort_unstable();
            parts.push(part);
        }
        parts
    }
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        self.universe == other.universe && self.chosen == other.chosen
    }
}

impl Eq for Solution {}
