//! A flow keeps vertices together. Marking what each vertex of `apart` reaches keeps those apart.

use frontis_sdk::mip::{Flow, Model, Program, Sum, Variable};
use frontis_sdk::{Result, Universe, VertexId};

use crate::Require;

/// A flow for each vertex of `together` is the tightest; beyond this many, vertices share one.
const MOST_FLOWS: usize = 8;

impl Require {
    fn keep_together(&self, program: &mut Program) {
        let Some((&source, others)) = self.together.split_first() else { return };
        if self.universe == Universe::Vertices {
            program.add(Sum::of(self.together.iter().copied()).equals(0));
        }
        for targets in others.chunks(others.len().div_ceil(MOST_FLOWS).max(1)) {
            let flow = Flow::new(program, targets.len() as i128);
            for vertex in self.graph.vertices().filter(|&vertex| vertex != source) {
                program.add(flow.taken_in(vertex).equals(targets.contains(&vertex).into()));
            }
        }
    }

    fn keep_away(&self, program: &mut Program, source: VertexId, others: &[VertexId]) {
        let reached = program.reals("reached", self.graph.vertex_count(), 0..=1);
        let is_removed = Sum::of((self.universe == Universe::Vertices).then_some(source));
        program.add(is_removed.plus(1, reached.at(source)).at_least(1));
        program.add(Sum::of(others.iter().map(|&other| reached.at(other))).equals(0));
        for from in self.graph.vertices() {
            for &(edge, to) in self.graph.incident(from) {
                let drop = Sum::of([reached.at(from)]).plus(-1, reached.at(to));
                program.add(match self.universe {
                    Universe::Edges => drop.plus(1, edge).at_most(1),
                    Universe::Vertices => drop.plus(-1, to).at_most(0),
                });
            }
        }
    }
}

impl Model for Require {
    fn model(&self, program: &mut Program) -> Result<()> {
        let held = |items: &[usize]| Sum::of(items.iter().map(|&item| Variable(item as u32)));
        program.extend(self.with.iter().map(|group| held(group).at_least(1)));
        program.extend((!self.without.is_empty()).then(|| held(&self.without).equals(0)));
        self.keep_together(program);
        for later in 1..self.apart.len() {
            self.keep_away(program, self.apart[later - 1], &self.apart[later..]);
        }
        Ok(())
    }
}
