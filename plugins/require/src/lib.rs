//! Edges or vertices that are forced in or out, and vertices that are kept together or apart.
//!
//! An edge is written `A-B`, and so is an arc from A to B. Of parallel edges, `with` asks for at least one
//! and `without` for none. All vertices of `together` lie in one part, and no two of `apart` do.

mod check;
mod cuts;
mod steps;

use frontis_sdk::{EdgeId, Error, Graph, Plugin, Result, Setup, Shape, Universe, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Require: steps, part_bounds, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// Edges (`A-B`) or vertices that every solution holds.
    #[serde(default)]
    with: Vec<String>,
    /// Edges (`A-B`) or vertices that no solution holds.
    #[serde(default)]
    without: Vec<String>,
    /// Vertices that all lie in one part.
    #[serde(default)]
    together: Vec<String>,
    /// Vertices of which no two lie in one part.
    #[serde(default)]
    apart: Vec<String>,
}

struct Require {
    graph: Graph,
    universe: Universe,
    /// Disjoint groups of items. A solution holds at least one item of each.
    with: Vec<Vec<usize>>,
    without: Vec<usize>,
    together: Vec<VertexId>,
    apart: Vec<VertexId>,
}

impl Plugin for Require {
    const NAME: &str = "require";
    const ABOUT: &str = "Forces edges or vertices in or out, and keeps vertices together or apart";
    const UNIVERSE: Option<Universe> = None;
    type Params = Params;

    fn shape(params: &Params, graph: &Graph) -> Result<Shape> {
        let mut shape = Shape::default();
        let names_vertex = |name: &String| graph.vertex(name).is_ok() && edges_named(graph, name).is_err();
        shape.universe =
            params.with.iter().chain(&params.without).any(names_vertex).then_some(Universe::Vertices);
        Ok(shape)
    }

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let graph = &setup.graph;
        let groups = |key: &str, names: &[String]| -> Result<Vec<Vec<usize>>> {
            let group = |name: &String| match setup.universe {
                Universe::Edges => edges_named(graph, name),
                Universe::Vertices => Ok(vec![graph.vertex(name)?.index()]),
            };
            let mut groups =
                names.iter().map(group).collect::<Result<Vec<_>>>().map_err(|error| error.at(key))?;
            groups.sort_unstable();
            groups.dedup();
            Ok(groups)
        };
        Ok(Self {
            graph: graph.clone(),
            universe: setup.universe,
            with: groups("with", &params.with)?,
            without: groups("without", &params.without)?.concat(),
            together: graph.select(&params.together).map_err(|error| error.at("together"))?,
            apart: graph.select(&params.apart).map_err(|error| error.at("apart"))?,
        })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let mut words = Vec::new();
        for key in ["with", "without"].into_iter().filter(|_| graph.edge_count() > 0) {
            words.extend(
                (pick(2) == 0)
                    .then(|| format!("{key}={}", graph.edge_name(EdgeId(pick(graph.edge_count()) as u32)))),
            );
        }
        for key in ["together", "apart"] {
            let vertices: Vec<_> =
                (0..pick(4)).map(|_| graph.name(VertexId(pick(graph.vertex_count()) as u32))).collect();
            words.push(format!("{key}={}", vertices.join(",")));
        }
        words
    }
}

/// The edges between the two vertices of `A-B`. Ids may hold dashes, so every split is tried.
fn edges_named(graph: &Graph, name: &str) -> Result<Vec<usize>> {
    let between = |(dash, _): (usize, &str)| {
        let (u, v) = (graph.vertex(&name[..dash]).ok()?, graph.vertex(&name[dash + 1..]).ok()?);
        let edges: Vec<usize> =
            graph.outgoing(u).filter(|(_, other)| *other == v).map(|(e, _)| e.index()).collect();
        (!edges.is_empty()).then_some(edges)
    };
    let mut readings: Vec<Vec<usize>> = name.match_indices('-').filter_map(between).collect();
    readings.dedup();
    match readings.len() {
        0 => Err(Error::input(format!(
            "there is no edge {name:?}; write an edge as A-B, with the ids of its ends"
        ))),
        1 => Ok(readings.remove(0)),
        _ => Err(Error::input(format!("{name:?} can be read as more than one pair of vertices"))),
    }
}
