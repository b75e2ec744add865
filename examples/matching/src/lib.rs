//! Matchings: sets of edges of which no two meet. A loop meets itself.

use frontis_sdk::{Constraint, Layout, Machine, Plugin, Result, Setup, Solution, Steps, Verdict};

frontis_sdk::export!(Matching: steps);

struct Matching;

impl Plugin for Matching {
    const NAME: &str = "matching";
    const ABOUT: &str = "No two edges meet";
    type Params = ();

    fn configure((): (), _: &Setup) -> Result<Self> {
        Ok(Self)
    }
}

impl Constraint for Matching {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let graph = solution.graph();
        match graph.vertices().find(|&vertex| solution.degree(vertex) > 1) {
            Some(vertex) => Err(format!("edges meet at {}", graph.name(vertex))),
            None => Ok(()),
        }
    }
}

impl Steps for Matching {
    /// The state holds which frontier vertices are matched: later edges can see nothing else.
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let matched = layout.per_vertex(1);
        Ok(layout.stepping(move |at, state, take| {
            Verdict::keep_if(!take || at.pair().iter().all(|end| state.add(matched[end.slot], 1, 1)))
        }))
    }
}
