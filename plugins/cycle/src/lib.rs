//! Simple cycles.
//!
//! A solution is the edges of one cycle that repeats no vertex; with `hamiltonian`, one through every
//! vertex. A loop is a cycle of one edge, and two parallel edges are a cycle of two. Arcs must all run
//! one way round.

mod check;
mod cuts;
mod joins;
mod steps;

use frontis_sdk::{Graph, Plugin, Result, Setup};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Cycle: steps, joins, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// Whether the cycle passes through every vertex.
    #[serde(default)]
    hamiltonian: bool,
}

struct Cycle {
    graph: Graph,
    hamiltonian: bool,
}

impl Plugin for Cycle {
    const NAME: &str = "cycle";
    const ABOUT: &str = "Simple cycles, or Hamiltonian ones";
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        Ok(Self { graph: setup.graph.clone(), hamiltonian: params.hamiltonian })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        vec![format!("hamiltonian={}", pick(2) == 0)]
    }
}
