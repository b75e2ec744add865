//! Partitions of the vertices into connected parts.
//!
//! In the `induced` form a solution holds every edge inside its parts, so each partition appears
//! once. In the `forest` form it holds a spanning tree of each part. `parts` fixes their number, and
//! with `roots` each part holds exactly one root. In a directed graph, the arcs of each tree all
//! lead away from its root, which may be any vertex if none are given; with `inward`, all lead to it.

mod check;
mod contiguity;
mod cuts;
mod joins;
mod steps;

use frontis_sdk::{Error, Graph, Plugin, Result, Setup, Shape, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Partitions: steps, joins, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The number of parts. Any number if left out.
    parts: Option<usize>,
    /// Whether a solution holds all edges inside each part, or a spanning tree of it.
    #[serde(default)]
    form: Form,
    /// An attribute that is set and not zero on the roots, or a list of their ids.
    roots: Option<Vec<String>>,
    /// In a directed graph, whether the arcs of a tree lead to its root, and not away from it.
    #[serde(default)]
    inward: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Form {
    #[default]
    Induced,
    Forest,
}

struct Partitions {
    graph: Graph,
    /// With roots, their number.
    parts: Option<usize>,
    form: Form,
    roots: Option<Vec<VertexId>>,
    /// In a directed graph, which end of an arc is the child: 0 for the tail.
    child_end: Option<usize>,
}

impl Plugin for Partitions {
    const NAME: &str = "partition";
    const ABOUT: &str = "Partitions into connected parts, as induced subgraphs or spanning forests";
    type Params = Params;

    fn shape(params: &Params, graph: &Graph) -> Result<Shape> {
        if params.parts == Some(0) {
            return Err(Error::input("parts must be at least 1"));
        }
        let Some(roots) = &params.roots else { return Ok(Shape::of_parts(params.parts)) };
        let roots = graph.select(roots).map_err(|error| error.at("roots"))?;
        match params.parts {
            Some(parts) if parts != roots.len() => {
                Err(Error::input(format!("parts is {parts}, but there are {} roots", roots.len())))
            }
            _ => Ok(Shape::of_roots(roots)),
        }
    }

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let shape = Self::shape(&params, &setup.graph)?;
        let child_end = match (setup.graph.is_directed(), params.form, params.inward) {
            (true, Form::Induced, _) => return Err(Error::input("a directed graph needs form=forest")),
            (false, _, true) => return Err(Error::input("inward: the graph is not directed")),
            (directed, _, inward) => directed.then_some(usize::from(!inward)),
        };
        Ok(Self {
            graph: setup.graph.clone(),
            parts: shape.parts,
            form: params.form,
            roots: shape.roots,
            child_end,
        })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let mut words = match graph.is_directed() {
            true => vec!["form=forest".to_owned(), format!("inward={}", pick(2) == 0)],
            false => vec![format!("form={}", ["induced", "forest"][pick(2)])],
        };
        match pick(4) {
            0 => {}
            1 => {
                let roots = (0..=pick(3)).map(|_| graph.name(VertexId(pick(graph.vertex_count()) as u32)));
                words.push(format!("roots={}", roots.collect::<Vec<_>>().join(",")));
            }
            _ => words.push(format!("parts={}", 1 + pick(4))),
        }
        words
    }
}
