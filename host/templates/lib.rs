//! Sets of edges with at most `max` edges at each vertex. A loop counts twice.

use frontis_sdk::{
    Constraint, Graph, Layout, Machine, Plugin, Result, Setup, Solution, Steps, Verdict,
};
use schemars::JsonSchema;
use serde::Deserialize;

// To start with the plain check alone, remove `: steps` and `impl Steps`.
frontis_sdk::export!(Sparse: steps);

/// Each field is a key, and its doc comment is the key's help.
#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The most edges at one vertex. Default: 1, which gives matchings.
    max: Option<u32>,
}

struct Sparse {
    max: u64,
}

impl Plugin for Sparse {
    const NAME: &str = "{{name}}";
    const ABOUT: &str = "No vertex has too many edges";
    type Params = Params;

    fn configure(params: Params, _setup: &Setup) -> Result<Self> {
        let max = params.max.unwrap_or(1).into();
        Ok(Self { max })
    }

    /// The settings that the test below and `frontis verify` try.
    fn example(_graph: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        vec![format!("max={}", pick(4))]
    }
}

impl Constraint for Sparse {
    /// The definition, as plainly as it can be put. Everything else is tested against it.
    fn check(&self, solution: &Solution) -> Result<(), String> {
        for vertex in solution.graph().vertices() {
            let (name, degree) = (solution.graph().name(vertex), solution.degree(vertex));
            if degree as u64 > self.max {
                return Err(format!("{name} has degree {degree}"));
            }
        }
        Ok(())
    }
}

impl Steps for Sparse {
    /// The state holds each frontier vertex's degree so far: later edges can see nothing else.
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let max = self.max;
        let degree = layout.per_vertex(max);
        Ok(layout.stepping(move |at, state, take| {
            for end in at.pair() {
                if take && !state.add(degree[end.slot], 1, max) {
                    return Verdict::Reject;
                }
            }
            Verdict::Continue
        }))
    }
}

#[test]
fn conforms() {
    frontis_sdk::verify::assert_conforms(plugin(), &[]);
}
