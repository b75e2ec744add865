//! The multigraph that a problem is posed on.

mod arcs;
mod attributes;
pub mod cells;
mod notes;
mod selection;
mod solution;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use abi_stable::std_types::RArc;

pub use solution::{Solution, Universe};

use crate::abi::GraphData;
use crate::{Error, Result, list_names};

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            /// Its position, counted from 0.
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<$name> for usize {
            #[inline(always)]
            fn from(id: $name) -> usize {
                id.index()
            }
        }
    };
}
pub(crate) use index_type;

index_type! {
    /// A vertex, by its position in the input.
    VertexId
}
index_type! {
    /// An edge, by its position in the input.
    EdgeId
}

/// A graph with text attributes, undirected unless [made otherwise](Self::directed). It may have loops
/// and parallel edges. Clones are cheap.
#[derive(Clone, Debug)]
pub struct Graph(Arc<Indexed>);

#[derive(Debug)]
struct Indexed {
    data: RArc<GraphData>,
    /// Where each vertex's run in `incident` starts.
    first: Vec<usize>,
    incident: Vec<(EdgeId, VertexId)>,
    by_name: OnceLock<HashMap<String, VertexId>>,
    /// Tuple ids in one spelling; `None` where two have the same.
    by_tuple: OnceLock<HashMap<String, Option<VertexId>>>,
    notes: notes::Notes,
}

impl Graph {
    /// A graph from vertex ids, and edges as pairs of positions among those ids.
    pub fn new<S: AsRef<str>>(
        ids: impl IntoIterator<Item = S>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let mut data =
            GraphData { source: "the graph".into(), ids: ids.into_iter().collect(), ..Default::default() };
        for (u, v) in edges {
            if u.max(v) >= data.ids.len() {
                return Err(Error::input(format!(
                    "edge ({u}, {v}) names a vertex that the graph does not have"
                )));
            }
            data.ends.push([u as u32, v as u32]);
        }
        let graph = Self::from_data(RArc::new(data));
        match graph.vertices().find(|&v| graph.vertex(graph.name(v)) != Ok(v)) {
            Some(twice) => Err(Error::input(format!("two vertices have the id {:?}", graph.name(twice)))),
            None => Ok(graph),
        }
    }

    #[doc(hidden)]
    pub fn from_data(data: RArc<GraphData>) -> Self {
        let sides = |&[u, v]: &[u32; 2]| [(u, v), (v, u)].into_iter().take(if u == v { 1 } else { 2 });
        let mut first = vec![0; data.ids.len() + 1];
        for (own, _) in data.ends.iter().flat_map(sides) {
            first[own as usize + 1] += 1;
        }
        for v in 0..data.ids.len() {
            first[v + 1] += first[v];
        }
        let mut next = first.clone();
        let mut incident = vec![(EdgeId(0), VertexId(0)); first[data.ids.len()]];
        for (edge, ends) in data.ends.iter().enumerate() {
            for (own, other) in sides(ends) {
                incident[next[own as usize]] = (EdgeId(edge as u32), VertexId(other));
                next[own as usize] += 1;
            }
        }
        Self(Arc::new(Indexed {
            data,
            first,
            incident,
            by_name: OnceLock::new(),
            by_tuple: OnceLock::new(),
            notes: Default::default(),
        }))
    }

    #[doc(hidden)]
    pub fn data(&self) -> &RArc<GraphData> {
        &self.0.data
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.data().ids.len()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.data().ends.len()
    }

    /// The number of edges or of vertices: what a solution chooses from.
    pub fn item_count(&self, universe: Universe) -> usize {
        match universe {
            Universe::Edges => self.edge_count(),
            Universe::Vertices => self.vertex_count(),
        }
    }

    /// All vertices, in input order.
    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = VertexId> + ExactSizeIterator + Clone + use<> {
        (0..self.vertex_count() as u32).map(VertexId)
    }

    /// All edges, in input order.
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = EdgeId> + ExactSizeIterator + Clone + use<> {
        (0..self.edge_count() as u32).map(EdgeId)
    }

    /// The two ends of an edge, an arc's tail first; the same vertex twice for a loop.
    pub fn ends(&self, edge: EdgeId) -> [VertexId; 2] {
        self.data().ends[edge.index()].map(VertexId)
    }

    /// The edges at a vertex, each with its other end. A loop appears once.
    pub fn incident(&self, vertex: VertexId) -> &[(EdgeId, VertexId)] {
        &self.0.incident[self.0.first[vertex.index()]..self.0.first[vertex.index() + 1]]
    }

    /// The id that the input gave a vertex.
    pub fn name(&self, vertex: VertexId) -> &str {
        self.data().ids.get(vertex.index())
    }

    /// An edge as `A-B`, for messages.
    pub fn edge_name(&self, edge: EdgeId) -> String {
        let [u, v] = self.ends(edge);
        format!("{}-{}", self.name(u), self.name(v))
    }

    /// The ids of some vertices for a message, cut short where there are many.
    pub fn names(&self, vertices: &[VertexId]) -> String {
        list_names(vertices.iter().map(|&vertex| self.name(vertex)))
    }

    /// The vertex with this id. A tuple may be written `(0, 1)` or `[0,1]`.
    pub fn vertex(&self, id: &str) -> Result<VertexId> {
        let by_name =
            self.0.by_name.get_or_init(|| self.vertices().map(|v| (self.name(v).to_owned(), v)).collect());
        by_name
            .get(id)
            .copied()
            .or_else(|| self.tuple_vertex(id))
            .ok_or_else(|| Error::input(format!("{} has no vertex {id:?}", self.data().source)))
    }

    fn tuple_vertex(&self, id: &str) -> Option<VertexId> {
        let wanted = cells::tuple(id)?;
        let index = || {
            let mut index = HashMap::new();
            for vertex in self.vertices() {
                let name = self.name(vertex);
                if let Some(tuple) =
                    cells::tuple(name).or_else(|| name.contains(',').then(|| name.to_owned()))
                {
                    index.entry(tuple).and_modify(|twice| *twice = None).or_insert(Some(vertex));
                }
            }
            index
        };
        *self.0.by_tuple.get_or_init(index).get(&wanted)?
    }

    /// The connected components of the whole graph.
    pub fn components(&self) -> Vec<Vec<VertexId>> {
        Solution::new(self, Universe::Edges, 0..self.edge_count()).parts()
    }
}
