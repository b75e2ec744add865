//! Bounds on degrees.
//!
//! At each vertex at least `min` and at most `max` of the solution's edges end. A loop counts twice.

mod check;
mod cuts;
mod joins;
mod steps;

use frontis_sdk::{Error, Graph, Plugin, Result, Setup};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Degree: steps, joins, cuts, model);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The least degree of every vertex. Default: 0.
    #[serde(default)]
    min: u32,
    /// The greatest degree of every vertex. Default: no limit.
    max: Option<u32>,
}

struct Degree {
    graph: Graph,
    min: u32,
    max: Option<u32>,
}

impl Plugin for Degree {
    const NAME: &str = "degree";
    const ABOUT: &str = "Every vertex has a degree within bounds";
    type Params = Params;

    fn configure(Params { min, max }: Params, setup: &Setup) -> Result<Self> {
        match max {
            Some(max) if max < min => Err(Error::input(format!("min {min} is greater than max {max}"))),
            _ => Ok(Self { graph: setup.graph.clone(), min, max }),
        }
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let min = pick(3);
        [format!("min={min}")]
            .into_iter()
            .chain((pick(4) > 0).then(|| format!("max={}", min + pick(3))))
            .collect()
    }
}
