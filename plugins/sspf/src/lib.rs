//! Spanning shortest path forests: evacuation plans.
//!
//! A solution is a spanning forest in which each tree holds exactly one shelter, and the way along
//! the tree from any vertex to its shelter is a shortest path of the whole graph. That way is at most
//! `max-distance` long, and at most `max-ratio` times the way to the vertex's nearest shelter. In a
//! directed graph, every way follows the arcs to its shelter.

mod check;
mod cost_models;
mod cuts;
mod distances;
mod load;
mod moves;
mod reach;
mod routes;
mod steps;
mod walk;

use frontis_sdk::{Amounts, Error, Graph, Number, Plugin, Result, Setup, Shape, Universe, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

use routes::Routes;

frontis_sdk::export!(
    Sspf: steps, model, moves, arcs;
    walk::Walk: follows_parts, model;
    walk::LongestWalk: follows_parts, model;
    load::Load: follows_parts, part_bounds, model
);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// An attribute that is set and not zero on the shelters, or a list of their ids.
    shelters: Vec<String>,
    /// The edge attribute with lengths. Default: `length`, or 1 each where the graph has none.
    length: Option<String>,
    /// The longest way to a shelter.
    max_distance: Option<Number>,
    /// The greatest ratio of a vertex's way to that to its nearest shelter.
    max_ratio: Option<Number>,
}

struct Sspf {
    graph: Graph,
    shelters: Vec<VertexId>,
    lengths: Amounts,
    max_distance: Option<Number>,
    max_ratio: Option<Number>,
    /// For each shelter, its distance from each vertex in the whole graph.
    distances: Vec<Vec<Option<i128>>>,
    routes: std::sync::OnceLock<std::sync::Arc<Routes>>,
    ways: std::sync::OnceLock<moves::Ways>,
}

impl Plugin for Sspf {
    const NAME: &str = "sspf";
    const ABOUT: &str = "Spanning forests that send each vertex to one shelter along a shortest path";
    type Params = Params;

    fn shape(params: &Params, graph: &Graph) -> Result<Shape> {
        let shelters = graph.select(&params.shelters).map_err(|error| error.at("shelters"))?;
        if shelters.is_empty() {
            return Err(Error::input("shelters: the list is empty"));
        }
        Ok(Shape::of_roots(shelters))
    }

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let graph = &setup.graph;
        let shelters = graph.select(&params.shelters)?;
        let lengths = graph.weights_by_key(Universe::Edges, "length", params.length.as_deref())?;
        Ok(Self {
            graph: graph.clone(),
            distances: shelters.iter().map(|&shelter| distances::to(shelter, graph, &lengths)).collect(),
            shelters,
            lengths,
            max_distance: params.max_distance.map(|most| most.not_negative("max-distance")).transpose()?,
            max_ratio: params.max_ratio.map(|most| most.not_negative("max-ratio")).transpose()?,
            routes: Default::default(),
            ways: Default::default(),
        })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let shelters = (0..=pick(3)).map(|_| graph.name(VertexId(pick(graph.vertex_count()) as u32)));
        let mut words = vec![format!("shelters={}", shelters.collect::<Vec<_>>().join(","))];
        words.extend((pick(2) == 0).then(|| format!("max-distance={}", 2 + pick(6))));
        words.extend((pick(2) == 0).then(|| format!("max-ratio={}", ["1", "1.5", "2", "3"][pick(4)])));
        words
    }
}
