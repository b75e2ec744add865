//! Each vertex is assigned to one shelter, and takes one edge of a shortest path towards it, to a
//! vertex of the same shelter. Where there is only one such edge, the assignment stands for it. Parents
//! are nearer, so only edges of length zero could close a cycle: along those, a depth must rise.

use frontis_sdk::mip::{Model, Parts, Program, Reach, Sum, Variable};
use frontis_sdk::{EdgeId, Result, Shape, Solution, Universe, VertexId};

use crate::Sspf;

/// For each edge, the variables that take it from its first end, and from its second.
type Arcs = Vec<[Vec<Variable>; 2]>;

impl Sspf {
    fn can_go(&self, vertex: VertexId, shelter: usize) -> bool {
        self.routes().shelters[vertex.index()].contains(&shelter)
    }

    fn choose_arcs(&self, program: &mut Program, trees: &Parts) -> Arcs {
        let mut choices = Vec::new();
        for child in self.graph.vertices() {
            program.add(Sum::of(trees.of(child).map(|(_, goes)| goes)).equals(1));
            for (shelter, goes) in trees.of(child) {
                if !self.can_go(child, shelter) {
                    program.add(Sum::of([goes]).equals(0));
                } else if child != self.shelters[shelter] {
                    let is_open =
                        |&(_, parent): &(EdgeId, VertexId)| trees.of(parent).any(|(own, _)| own == shelter);
                    choices.push((
                        child,
                        shelter,
                        self.ways_on(child, shelter).filter(is_open).collect::<Vec<_>>(),
                    ));
                }
            }
        }
        let tied = choices.iter().map(|(.., ways)| ways.len()).filter(|&ways| ways > 1).sum();
        let mut spare = program.integers("arcs", tied, 0..=1).all();
        let mut arcs: Arcs = vec![Default::default(); self.graph.edge_count()];
        for (child, shelter, ways) in choices {
            let goes = trees.holds(shelter, child);
            let taken: Vec<Variable> =
                if ways.len() == 1 { vec![goes] } else { spare.by_ref().take(ways.len()).collect() };
            program.extend((ways.len() != 1).then(|| Sum::of(taken.clone()).plus(-1, goes).equals(0)));
            for (&(edge, parent), &arc) in ways.iter().zip(&taken) {
                arcs[edge.index()][usize::from(self.graph.ends(edge)[0] != child)].push(arc);
                let follows = trees.holds(shelter, parent);
                let alike =
                    ways.iter().zip(&taken).filter(|((_, other), _)| trees.holds(shelter, *other) == follows);
                let row = Sum::of(alike.map(|(_, &arc)| arc)).plus(-1, follows).at_most(0);
                program.extend((follows != goes).then_some(row));
            }
        }
        arcs
    }

    /// An edge is taken at most once, so there is only a need for this where level edges form a cycle.
    fn rule_out_level_cycles(&self, program: &mut Program, arcs: &Arcs) {
        let graph = &self.graph;
        let is_level = |edge: EdgeId| self.lengths[edge] == 0;
        let level = Solution::new(graph, Universe::Edges, graph.edges().filter(|&edge| is_level(edge)));
        for plateau in level.parts().into_iter().filter(|plateau| plateau.len() > 1) {
            let ways = |&child: &VertexId| {
                graph.incident(child).iter().map(move |&(edge, parent)| (child, edge, parent))
            };
            let ways: Vec<_> = plateau
                .iter()
                .flat_map(ways)
                .filter(|&(child, edge, parent)| is_level(edge) && child != parent)
                .collect();
            if ways.len() < 2 * plateau.len() {
                continue;
            }
            let deepest = plateau.len() as i128 - 1;
            let depths = program.reals("depths", plateau.len(), 0..=deepest);
            let depth = |vertex| depths.at(plateau.partition_point(|&other| other < vertex));
            for (child, edge, parent) in ways {
                let taken = Sum::of(arcs[edge.index()][usize::from(graph.ends(edge)[0] != child)].clone());
                program.add(
                    (taken * -(deepest + 1)).plus(1, depth(child)).plus(-1, depth(parent)).at_least(-deepest),
                );
            }
        }
    }
}

impl Model for Sspf {
    fn model(&self, program: &mut Program) -> Result<()> {
        let trees = Parts::unconstrained(program, &Shape::of_roots(self.shelters.clone()))?;
        let arcs = self.choose_arcs(program, &trees);
        for (edge, both_ways) in self.graph.edges().zip(&arcs) {
            let taken = Sum::of(both_ways.concat());
            match self.lengths[edge] {
                0 => program.add(taken.plus(-1, edge).equals(0)),
                // Its ends cannot each be the nearer one to the shelter that they share.
                _ => program.define(edge, taken),
            }
        }
        self.rule_out_level_cycles(program, &arcs);
        Ok(())
    }

    fn reach(&self) -> Option<Reach> {
        Some(self.find_reach())
    }
}
