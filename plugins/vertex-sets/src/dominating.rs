//! Every vertex is in a dominating set, or has a neighbour in it.

use frontis_sdk::mip::{Model, Program, Sum};
use frontis_sdk::{
    Constraint, Graph, Layout, Machine, Plugin, Result, Setup, Solution, Steps, Universe, Verdict, VertexId,
};

frontis_sdk::export!(Dominating as dominating_set: steps, merging, model);

struct Dominating(Graph);

impl Plugin for Dominating {
    const NAME: &str = "dominating-set";
    const ABOUT: &str = "Every vertex is in the set, or has a neighbour in it";
    const UNIVERSE: Option<Universe> = Some(Universe::Vertices);
    type Params = ();

    fn configure((): (), setup: &Setup) -> Result<Self> {
        Ok(Self(setup.graph.clone()))
    }
}

impl Constraint for Dominating {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let mut dominated = vec![false; self.0.vertex_count()];
        for chosen in solution.vertices() {
            dominated[chosen.index()] = true;
            self.0.incident(chosen).iter().for_each(|(_, other)| dominated[other.index()] = true);
        }
        match self.0.vertices().find(|vertex| !dominated[vertex.index()]) {
            Some(vertex) => Err(format!("{} has no neighbour in the set", self.0.name(vertex))),
            None => Ok(()),
        }
    }
}

impl Steps for Dominating {
    /// The state holds which frontier vertices are chosen, and which still wait for a chosen neighbour.
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let (chosen, waiting) = (layout.per_vertex(1), layout.per_vertex(1));
        let (either, both) = (chosen.clone(), waiting.clone());
        layout.merge_by(move |state, other| {
            either.iter().for_each(|(_, cell)| state.set(cell, state.get(cell) | other.get(cell)));
            both.iter().for_each(|(_, cell)| state.set(cell, state.get(cell) & other.get(cell)));
        });
        Ok(layout.stepping(move |at, state, take| {
            let own = at.ends()[0].slot;
            if take {
                state.set(chosen[own], 1);
                at.ends().iter().for_each(|end| state.set(waiting[end.slot], 0));
                return Verdict::Continue;
            }
            let is_dominated = at.ends().iter().any(|end| state.get(chosen[end.slot]) == 1);
            state.set(waiting[own], (!is_dominated).into());
            Verdict::keep_if(!at.ends().iter().any(|end| end.leaves && state.get(waiting[end.slot]) == 1))
        }))
    }
}

impl Model for Dominating {
    fn model(&self, program: &mut Program) -> Result<()> {
        for vertex in self.0.vertices() {
            let mut near: Vec<VertexId> = self.0.incident(vertex).iter().map(|&(_, other)| other).collect();
            near.push(vertex);
            near.sort_unstable();
            near.dedup();
            program.add(Sum::of(near).at_least(1));
        }
        Ok(())
    }
}
