//! Dominating sets: every vertex is in the set, or next to one that is.

use frontis_sdk::{Constraint, Layout, Machine, Plugin, Result, Setup, Solution, Steps, Universe, Verdict};

frontis_sdk::export!(DominatingSet: steps);

struct DominatingSet;

impl Plugin for DominatingSet {
    const NAME: &str = "dominating-set";
    const ABOUT: &str = "Every vertex is in the set, or next to one that is";
    const UNIVERSE: Option<Universe> = Some(Universe::Vertices);
    type Params = ();

    fn configure((): (), _: &Setup) -> Result<Self> {
        Ok(Self)
    }
}

impl Constraint for DominatingSet {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let graph = solution.graph();
        for vertex in graph.vertices().filter(|&vertex| !solution.contains(vertex)) {
            if !graph.incident(vertex).iter().any(|&(_, neighbour)| solution.contains(neighbour)) {
                return Err(format!("{} has no neighbour in the set", graph.name(vertex)));
            }
        }
        Ok(())
    }
}

const WAITING: u64 = 0;
const DOMINATED: u64 = 1;
const CHOSEN: u64 = 2;

impl Steps for DominatingSet {
    /// The state holds, for each frontier vertex, whether it can dominate a later neighbour, still
    /// needs one, or neither.
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let status = layout.per_vertex(CHOSEN);
        Ok(layout.stepping(move |at, state, take| {
            // A step meets its own vertex first, and then the neighbours that came earlier.
            let (own, earlier) = (status[at.ends()[0].slot], &at.ends()[1..]);
            for neighbour in earlier.iter().map(|end| status[end.slot]) {
                match state.get(neighbour) {
                    CHOSEN => state.set(own, DOMINATED),
                    _ if take => state.set(neighbour, DOMINATED),
                    _ => {}
                }
            }
            if take {
                state.set(own, CHOSEN);
            }
            Verdict::keep_if(
                at.ends().iter().all(|end| !end.leaves || state.get(status[end.slot]) != WAITING),
            )
        }))
    }
}
