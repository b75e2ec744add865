//! A lower bound on the weight of each part.
//!
//! Every connected component of the solution, a lone vertex too, weighs at least `min`.

mod check;
mod cuts;
mod cutsets;
mod light;
mod tdd;

use frontis_sdk::{Amounts, Graph, Number, PartBound, PartBounds, Plugin, Result, Setup, Universe};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(LowerBound: part_bounds, set_operations, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The vertex attribute with weights. Without it each vertex weighs 1.
    weight: Option<String>,
    /// The least weight of every part.
    min: Number,
    /// How to enforce it. `auto` takes tallies, which are the faster.
    #[serde(default)]
    method: Method,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Method {
    #[default]
    Auto,
    Tally,
    Tdd,
}

struct LowerBound {
    graph: Graph,
    weights: Amounts,
    min: Number,
    /// The number of parts, if another constraint fixes it.
    parts: Option<usize>,
    method: Method,
}

impl Plugin for LowerBound {
    const NAME: &str = "lower-bound";
    const ABOUT: &str = "No part is lighter than a bound";
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        Ok(Self {
            graph: setup.graph.clone(),
            weights: setup.graph.weights(Universe::Vertices, params.weight.as_deref())?,
            min: params.min.not_negative("min")?,
            parts: setup.shape.parts,
            method: params.method,
        })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        vec![
            "weight=weight".into(),
            format!("min={}", pick(6)),
            format!("method={}", ["tally", "tdd"][pick(2)]),
        ]
    }
}

impl LowerBound {
    fn least_units(&self) -> i128 {
        self.weights.in_units(&self.min).ceil().min(self.weights.total() + 1)
    }
}

impl PartBounds for LowerBound {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        Ok(vec![PartBound::new(self.weights.units(), Some(self.least_units()), None)])
    }
}
