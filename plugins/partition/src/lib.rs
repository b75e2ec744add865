//! Partitions of the vertices into connected parts.
//!
//! In the `induced` form a solution holds every edge inside its parts, so each partition appears
//! once. In the `forest` form it holds a spanning tree of each part. `parts` fixes their number, and
//! with `roots` each part holds exactly one root.

mod check;
mod cuts;
mod joins;
mod steps;

use frontis_sdk::{Error, Graph, Plugin, Result, Setup, Shape, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Partitions: steps, joins, cuts, model);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The number of parts. Any number if left out.
    parts: Option<usize>,
    /// Whether a solution holds all edges inside each part, or a spanning tree of it.
    #[serde(default)]
    form: Form,
    /// An attribute that is set and not zero on the roots, or a list of their ids.
    roots: Option<Vec<String>>,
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
        Ok(Self { graph: setup.graph.clone(), parts: shape.parts, form: params.form, roots: shape.roots })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let mut words = vec![format!("form={}", ["induced", "forest"][pick(2)])];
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
