//! The published method (Nakahata, Kawahara and Kasahara, "Enumerating Graph Partitions Without Too
//! Small Connected Components Using Zero-suppressed Binary and Ternary Decision Diagrams").

use frontis_sdk::{Algebra, Error, Family, Result, SetOperations, Verdict};

use crate::{LowerBound, cutsets, light};

impl SetOperations for LowerBound {
    fn refine(&self, algebra: &mut Algebra, mut family: Family) -> Result<Family> {
        let too_fine = |_| Error::input("the weights have too many digits for method=tdd: round them");
        let least = u64::try_from(self.least_units()).map_err(too_fine)?;
        let weights: Vec<u64> =
            self.weights.units().iter().map(|&units| units.min(least.into()) as u64).collect();
        let is_light: Vec<bool> = weights.iter().map(|&weight| weight < least).collect();
        if self.graph.vertices().any(|v| is_light[v.index()] && self.graph.incident(v).is_empty()) {
            return Ok(Family::EMPTY);
        }
        if least == 0 {
            return Ok(family);
        }
        family = without_light_lone_vertices(algebra, family, is_light)?;
        let machine = light::connected_subgraphs(algebra.layout(), weights, least);
        let light_subgraphs = algebra.build(machine)?;
        let machine = cutsets::machine(algebra.layout());
        let with_cutsets = algebra.signed(light_subgraphs, machine)?;
        algebra.avoiding(family, with_cutsets)
    }
}

/// A part of one vertex has no edge, so no subgraph stands for it.
fn without_light_lone_vertices(algebra: &mut Algebra, family: Family, is_light: Vec<bool>) -> Result<Family> {
    let mut layout = algebra.layout();
    let touched = layout.per_vertex(1);
    let machine = layout.stepping(move |at, state, take| {
        for end in at.ends().iter().filter(|end| is_light[end.vertex.index()]) {
            if take {
                state.set(touched[end.slot], 1);
            } else if end.leaves && state.get(touched[end.slot]) == 0 {
                return Verdict::Reject;
            }
        }
        Verdict::Continue
    });
    algebra.subset(family, machine)
}
