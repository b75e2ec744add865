//! Balanced separators.
//!
//! A solution is a set of vertices without which each connected component of the graph weighs at most
//! `max`, or `alpha` times the total weight. It has at most `max-size` vertices.

mod check;
mod cuts;
mod steps;

use frontis_sdk::{Amounts, Error, Graph, Number, Plugin, Result, Setup, Universe};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Separator: steps, part_bounds, cuts, model);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The vertex attribute with weights. Without it each vertex weighs 1.
    weight: Option<String>,
    /// The greatest weight of a component.
    max: Option<Number>,
    /// The same, as a fraction of the total weight.
    alpha: Option<Number>,
    /// The greatest number of vertices in a separator.
    max_size: Option<usize>,
}

struct Separator {
    graph: Graph,
    weights: Amounts,
    max: Number,
    max_size: Option<usize>,
}

impl Plugin for Separator {
    const NAME: &str = "separator";
    const ABOUT: &str = "Sets of vertices whose removal leaves only light components";
    const UNIVERSE: Option<Universe> = Some(Universe::Vertices);
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let weights = setup.graph.weights(Universe::Vertices, params.weight.as_deref())?;
        let max = match (params.max, params.alpha) {
            (Some(max), None) => max.not_negative("max")?,
            (None, Some(alpha)) => &alpha.not_negative("alpha")? * &weights.number(weights.total()),
            _ => return Err(Error::input("needs either max=... or alpha=...")),
        };
        Ok(Self { graph: setup.graph.clone(), weights, max, max_size: params.max_size })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let bound = if pick(3) == 0 { format!("alpha=0.{}", pick(10)) } else { format!("max={}", pick(8)) };
        let max_size = (pick(2) == 0).then(|| format!("max-size={}", pick(5)));
        ["weight=weight".into(), bound].into_iter().chain(max_size).collect()
    }
}

impl Separator {
    fn most_units(&self) -> i128 {
        self.weights.in_units(&self.max).floor().min(self.weights.total())
    }
}
