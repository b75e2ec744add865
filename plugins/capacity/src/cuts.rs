//! A row for the weight of each part; or, where parts are many, a missing edge in each heavy tree.

use frontis_sdk::mip::{Candidate, Cuts, Model, Parts, Program, Row, Sum, Tree, spreading_row};
use frontis_sdk::{Result, Solution, VertexId};

use crate::Capacity;

impl Capacity {
    /// The most that the part of each root may weigh.
    fn root_limits(&self) -> impl Iterator<Item = (VertexId, i128)> {
        self.limits.iter().flatten().map(|(root, limit)| (*root, self.most_units(limit)))
    }

    /// Trees that weigh just over `max`, spread over each heavy part.
    fn over_max(&self, set: &Solution) -> Vec<Tree> {
        let Some(most) = self.max.as_ref().map(|max| self.most_units(max)) else { return Vec::new() };
        let (mut trees, mut is_covered) = (Vec::new(), vec![false; self.graph.vertex_count()]);
        for vertex in set.parts().into_iter().filter(|part| self.weights.sum(part) > most).flatten() {
            if !is_covered[vertex.index()] {
                let tree = Tree::heavier_than(most, &self.weights, set, vertex);
                tree.iter().flat_map(Tree::vertices).for_each(|covered| is_covered[covered.index()] = true);
                trees.extend(tree);
            }
        }
        trees
    }
}

impl Model for Capacity {
    fn model(&self, program: &mut Program) -> Result<()> {
        let parts = Parts::weighing(program, &self.weights)?;
        if let Some(most) = self.max.as_ref().map(|max| self.most_units(max)) {
            let excess = |part| parts.weight(part, &self.weights) - parts.exists(part) * most;
            program.extend(parts.numbers().map(|part| excess(part).at_most(0)));
        }
        for (part, (_, most)) in self.root_limits().enumerate() {
            program.add(parts.weight(part, &self.weights).at_most(most));
        }
        Ok(())
    }
}

impl Cuts for Capacity {
    fn start(&self, program: &mut Program) -> Result<()> {
        if Parts::suit(program) { self.model(program) } else { Ok(()) }
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let (mut trees, is_implied) = (Vec::new(), candidate.has_parts() && candidate.set().is_none());
        for set in if is_implied { Vec::new() } else { candidate.roundings() } {
            trees.extend(self.over_max(&set));
            let limits = self.root_limits();
            trees.extend(
                limits.filter_map(|(root, most)| Tree::heavier_than(most, &self.weights, &set, root)),
            );
        }
        let broken = |tree: &Tree| Sum::of(tree.edges()).at_most(tree.edges().len() as i128 - 1);
        let most = self.max.as_ref().filter(|_| candidate.is_first()).map(|max| self.most_units(max));
        let spreading = most.and_then(|most| spreading_row(candidate, &self.weights, most));
        Ok(trees.iter().map(broken).chain(spreading).filter(|row| candidate.violates(row)).collect())
    }
}
