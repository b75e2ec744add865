//! The vertices can be put on two sides so that every chosen edge joins them. No loop is ever chosen.

use frontis_sdk::mip::{Model, Program, Sum};
use frontis_sdk::{
    Cells, Components, Constraint, Graph, Layout, Machine, Plugin, Result, Rule, Setup, Slot, Solution,
    State, Step, Steps, Verdict,
};

frontis_sdk::export!(Bipartite as bipartite: steps, model);

struct Bipartite(Graph);

impl Plugin for Bipartite {
    const NAME: &str = "bipartite";
    const ABOUT: &str = "The chosen edges hold no cycle of odd length";
    type Params = ();

    fn configure((): (), setup: &Setup) -> Result<Self> {
        Ok(Self(setup.graph.clone()))
    }
}

impl Constraint for Bipartite {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let mut sides = vec![None; self.0.vertex_count()];
        let mut walk: Vec<_> = solution.parts().iter().map(|part| (part[0], false)).collect();
        while let Some((vertex, side)) = walk.pop() {
            match sides[vertex.index()].replace(side) {
                None => {
                    let chosen = self.0.incident(vertex).iter().filter(|&&(edge, _)| solution.contains(edge));
                    walk.extend(chosen.map(|&(_, other)| (other, !side)));
                }
                Some(known) if known == side => {}
                Some(_) => {
                    return Err(format!("the component of {} holds an odd cycle", self.0.name(vertex)));
                }
            }
        }
        Ok(())
    }
}

impl Steps for Bipartite {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let sides = Sides { components: Components::new(&mut layout), opposite: layout.per_vertex(1) };
        Ok(layout.following(sides))
    }
}

/// The state holds which frontier vertices are connected, and which lie opposite their component's first.
struct Sides {
    components: Components,
    opposite: Cells,
}

impl Sides {
    /// Swaps the sides of the component whose first slot is `first`.
    #[inline(always)]
    fn turn(&self, state: &mut State, first: Option<Slot>) {
        for (slot, cell) in self.opposite.iter() {
            state.set(cell, state.get(cell) ^ u64::from(self.components.find(state, slot) == first));
        }
    }
}

impl Rule for Sides {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        let ([a, b], components) = (at.pair().map(|end| end.slot), &self.components);
        components.add(state, a);
        components.add(state, b);
        if take {
            let firsts = [a, b].map(|slot| components.find(state, slot));
            if state.get(self.opposite[a]) == state.get(self.opposite[b]) {
                if firsts[0] == firsts[1] {
                    return Verdict::Reject;
                }
                self.turn(state, firsts[0].max(firsts[1]));
            }
            components.unite(state, a, b);
        }
        for end in at.ends().iter().filter(|end| end.leaves) {
            let heir = components.members(state, end.slot).find(|&slot| slot != end.slot);
            components.remove(state, end.slot);
            if let Some(heir) = heir.filter(|&heir| state.get(self.opposite[heir]) == 1) {
                self.turn(state, Some(heir));
            }
        }
        Verdict::Continue
    }
}

impl Model for Bipartite {
    fn model(&self, program: &mut Program) -> Result<()> {
        let sides = program.integers("sides", self.0.vertex_count(), 0..=1);
        for edge in self.0.edges() {
            let ends = Sum::of(self.0.ends(edge).map(|end| sides.at(end)));
            program.extend([ends.clone().plus(-1, edge).at_least(0), ends.plus(1, edge).at_most(2)]);
        }
        // Swapping the sides of a component changes nothing.
        program.extend(self.0.components().iter().map(|all| Sum::of([sides.at(all[0])]).equals(0)));
        Ok(())
    }
}
