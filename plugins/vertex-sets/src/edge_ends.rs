//! No edge has both ends in an independent set, and none has both outside a vertex cover. So a vertex
//! with a loop is in no independent set, and in every cover.

use frontis_sdk::mip::{Model, Program, Sum};
use frontis_sdk::{
    Constraint, Graph, Layout, Machine, Plugin, Result, Setup, Solution, Steps, Universe, Verdict,
};

frontis_sdk::export!(NotBoth<true> as independent_set: steps, merging, model);
frontis_sdk::export!(NotBoth<false> as vertex_cover: steps, merging, model);

/// No edge has both ends in the set, or with `INSIDE` false both outside it.
struct NotBoth<const INSIDE: bool>(Graph);

impl<const INSIDE: bool> Plugin for NotBoth<INSIDE> {
    const NAME: &'static str = if INSIDE { "independent-set" } else { "vertex-cover" };
    const ABOUT: &'static str = match INSIDE {
        true => "No two vertices of the set are neighbours",
        false => "Every edge has an end in the set",
    };
    const UNIVERSE: Option<Universe> = Some(Universe::Vertices);
    type Params = ();

    fn configure((): (), setup: &Setup) -> Result<Self> {
        Ok(Self(setup.graph.clone()))
    }
}

impl<const INSIDE: bool> Constraint for NotBoth<INSIDE> {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let graph = &self.0;
        match graph.edges().find(|&edge| graph.ends(edge).iter().all(|&end| solution.contains(end) == INSIDE))
        {
            Some(edge) if INSIDE => Err(format!("it holds both ends of edge {}", graph.edge_name(edge))),
            Some(edge) => Err(format!("it holds no end of edge {}", graph.edge_name(edge))),
            None => Ok(()),
        }
    }
}

impl<const INSIDE: bool> Steps for NotBoth<INSIDE> {
    /// The state holds which frontier vertices are on the side that no neighbour may share.
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let has_loop = |vertex| self.0.incident(vertex).iter().any(|&(_, other)| other == vertex);
        let has_loop: Vec<bool> = self.0.vertices().map(has_loop).collect();
        let marked = layout.per_vertex(1);
        let cells = marked.clone();
        layout.merge_by(move |state, other| {
            cells.iter().for_each(|(_, cell)| state.set(cell, state.get(cell) & other.get(cell)))
        });
        Ok(layout.stepping(move |at, state, take| {
            if take != INSIDE {
                return Verdict::Continue;
            }
            let is_free = at.ends().iter().all(|end| state.get(marked[end.slot]) == 0);
            state.set(marked[at.ends()[0].slot], 1);
            Verdict::keep_if(is_free && !has_loop[at.vertex().index()])
        }))
    }
}

impl<const INSIDE: bool> Model for NotBoth<INSIDE> {
    fn model(&self, program: &mut Program) -> Result<()> {
        let ends = self.0.edges().map(|edge| Sum::of(self.0.ends(edge)));
        program.extend(ends.map(|both| if INSIDE { both.at_most(1) } else { both.at_least(1) }));
        Ok(())
    }
}
