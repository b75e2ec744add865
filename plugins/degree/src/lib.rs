//! Bounds on degrees.
//!
//! At each vertex of `at`, the number of the solution's edges that end there is from `min` to `max`, and
//! among those listed by `in`. A loop counts twice. In a directed graph, `arcs` says which ends count.

mod allowed;
mod check;
mod cuts;
mod joins;
mod steps;

use frontis_sdk::{EdgeId, Error, Graph, Plugin, Result, Setup, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

use allowed::Allowed;

frontis_sdk::export!(Degree: steps, joins, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The least degree. Default: 0.
    #[serde(default)]
    min: u32,
    /// The greatest degree. Default: no limit.
    max: Option<u32>,
    /// A list of the degrees allowed. Default: any.
    #[serde(rename = "in")]
    listed: Option<Vec<u32>>,
    /// The vertices to bound: an attribute that is set and not zero on them, or their ids. Default: all.
    at: Option<Vec<String>>,
    /// In a directed graph, which of a vertex's arcs count. Default: all.
    #[serde(default)]
    arcs: Arcs,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Arcs {
    #[default]
    All,
    In,
    Out,
}

struct Degree {
    graph: Graph,
    min: u32,
    max: Option<u32>,
    listed: Option<Vec<u32>>,
    at: Vec<VertexId>,
    arcs: Arcs,
    /// For each edge, whether each of its ends adds to a degree that is bounded.
    counted: Vec<[bool; 2]>,
}

impl Plugin for Degree {
    const NAME: &str = "degree";
    const ABOUT: &str = "Vertices have degrees within bounds, or from a list";
    type Params = Params;

    fn configure(Params { min, max, listed, at, arcs }: Params, setup: &Setup) -> Result<Self> {
        let graph = &setup.graph;
        if let Some(max) = max.filter(|&max| max < min) {
            return Err(Error::input(format!("min {min} is greater than max {max}")));
        }
        if listed.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::input("in: the list is empty"));
        }
        if arcs != Arcs::All && !graph.is_directed() {
            return Err(Error::input("arcs: the graph is not directed"));
        }
        let at = at
            .map_or(Ok(graph.vertices().collect()), |at| graph.select(&at).map_err(|error| error.at("at")))?;
        let is_bounded = graph.mark(&at);
        let counted = |edge| {
            let [tail, head] = graph.ends(edge).map(|end| is_bounded[end.index()]);
            [tail && arcs != Arcs::In, head && arcs != Arcs::Out]
        };
        Ok(Self {
            graph: graph.clone(),
            min,
            max,
            listed,
            at,
            arcs,
            counted: graph.edges().map(counted).collect(),
        })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let min = pick(3);
        let mut words = match pick(3) {
            0 => vec![format!("in={min},{},{}", pick(5), pick(5))],
            _ => [format!("min={min}")]
                .into_iter()
                .chain((pick(4) > 0).then(|| format!("max={}", min + pick(3))))
                .collect(),
        };
        if pick(3) == 0 {
            let at = (0..=pick(3)).map(|_| graph.name(VertexId(pick(graph.vertex_count()) as u32)));
            words.push(format!("at={}", at.collect::<Vec<_>>().join(",")));
        }
        words.extend(graph.is_directed().then(|| format!("arcs={}", ["all", "in", "out"][pick(3)])));
        words
    }
}

impl Degree {
    /// What an edge adds to the degree of a vertex.
    fn gain(&self, edge: EdgeId, vertex: VertexId) -> u64 {
        let ends = self.graph.ends(edge).into_iter().zip(self.counted[edge.index()]);
        ends.filter(|&(end, counts)| counts && end == vertex).count() as u64
    }

    /// The degree of a vertex if all its edges are chosen.
    fn fullest(&self, vertex: VertexId) -> u64 {
        self.graph.incident(vertex).iter().map(|&(edge, _)| self.gain(edge, vertex)).sum()
    }

    /// `None` if some vertex cannot reach any of them.
    fn allowed(&self) -> Option<Allowed> {
        let allowed = Allowed::new(self.min, self.max, self.listed.as_deref());
        self.at.iter().all(|&vertex| allowed.settle(0, self.fullest(vertex)).is_some()).then_some(allowed)
    }

    /// The greatest degree that a state must tell from others.
    fn greatest_stored(&self, allowed: &Allowed) -> u64 {
        allowed.greatest_stored().min(self.at.iter().map(|&vertex| self.fullest(vertex)).max().unwrap_or(0))
    }
}
