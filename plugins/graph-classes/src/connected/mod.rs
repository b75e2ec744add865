//! Connected subgraphs.
//!
//! The chosen edges form one component, so there is at least one, and every terminal is an end of one.
//! Other vertices may be left alone. With `acyclic` these are the Steiner trees. Arcs connect their
//! ends both ways, which `weak` must ask for.

mod cuts;
mod steps;

use frontis_sdk::{Constraint, Error, Graph, Plugin, Result, Setup, Solution, VertexId};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Connected as connected: steps, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// Vertices that the component touches: an attribute that is set and not zero on them, or their ids.
    #[serde(default)]
    terminals: Vec<String>,
    /// In a directed graph, says that it does not matter which way the arcs run.
    #[serde(default)]
    weak: bool,
}

struct Connected {
    graph: Graph,
    terminals: Vec<VertexId>,
}

impl Plugin for Connected {
    const NAME: &str = "connected";
    const ABOUT: &str = "The chosen edges form one component, which touches every terminal";
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        if setup.graph.is_directed() && !params.weak {
            return Err(Error::input(
                "a directed graph needs weak=true, which ignores the way that arcs run",
            ));
        }
        let terminals = setup.graph.select(&params.terminals).map_err(|error| error.at("terminals"))?;
        Ok(Self { graph: setup.graph.clone(), terminals })
    }

    fn example(graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let terminals = (0..pick(4)).map(|_| graph.name(VertexId(pick(graph.vertex_count()) as u32)));
        vec![
            format!("terminals={}", terminals.collect::<Vec<_>>().join(",")),
            format!("weak={}", graph.is_directed()),
        ]
    }
}

impl Constraint for Connected {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        if let Some(&missed) = self.terminals.iter().find(|&&terminal| solution.degree(terminal) == 0) {
            return Err(format!("it does not touch {}", self.graph.name(missed)));
        }
        match solution.parts().iter().filter(|part| solution.degree(part[0]) > 0).count() {
            1 => Ok(()),
            count => Err(format!("its edges form {count} components, not 1")),
        }
    }

    fn obstacle(&self) -> Option<String> {
        let first = self.terminals.first()?;
        let own = self.graph.components().into_iter().find(|all| all.binary_search(first).is_ok())?;
        let apart = self.terminals.iter().find(|terminal| own.binary_search(terminal).is_err())?;
        Some(format!("{} does not reach {}", self.graph.name(*first), self.graph.name(*apart)))
    }
}
