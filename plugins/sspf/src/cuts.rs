//! Each vertex is assigned to one shelter, and takes one edge of a shortest path towards it, to a
//! vertex of the same shelter. Parents are nearer, so only edges of length zero could close a cycle:
//! along those, a depth must rise.

use frontis_sdk::mip::{Block, Model, Parts, Program, Sum};
use frontis_sdk::{EdgeId, Result, Shape, VertexId};

use crate::Sspf;

/// A way in which `child` can hang on `parent`, in the tree of one shelter.
struct Arc {
    shelter: usize,
    child: VertexId,
    parent: VertexId,
    edge: EdgeId,
}

impl Sspf {
    /// For each shelter and vertex, the distance if the bounds allow it.
    fn allowed_distances(&self) -> Vec<Vec<Option<i128>>> {
        let longest = |vertex: VertexId| {
            let nearest = self.distances.iter().filter_map(|to| to[vertex.index()]).min().unwrap_or(0);
            let by_ratio = self.max_ratio.as_ref().map(|ratio| (ratio * &nearest.into()).floor());
            let by_distance = self.max_distance.as_ref().map(|most| self.lengths.in_units(most).floor());
            by_ratio.into_iter().chain(by_distance).min().unwrap_or(i128::MAX)
        };
        let longest: Vec<i128> = self.graph.vertices().map(longest).collect();
        let allowed = |to: &Vec<Option<i128>>| {
            to.iter().zip(&longest).map(|(way, &longest)| way.filter(|&way| way <= longest)).collect()
        };
        self.distances.iter().map(allowed).collect()
    }

    fn arcs(&self, distances: &[Vec<Option<i128>>]) -> Vec<Arc> {
        let mut arcs = Vec::new();
        for (shelter, to) in distances.iter().enumerate() {
            for child in self.graph.vertices().filter(|vertex| !self.shelters.contains(vertex)) {
                for (edge, parent) in self.graph.outgoing(child) {
                    let by_parent = to[parent.index()].map(|way| way + self.lengths[edge]);
                    if parent != child && by_parent.is_some() && by_parent == to[child.index()] {
                        arcs.push(Arc { shelter, child, parent, edge });
                    }
                }
            }
        }
        arcs
    }

    fn rule_out_level_cycles(&self, program: &mut Program, arcs: &[Arc], taken: Block) {
        let deepest = self.graph.edges().filter(|&edge| self.lengths[edge] == 0).count() as i128;
        let depths =
            program.reals("depths", if deepest > 0 { self.graph.vertex_count() } else { 0 }, 0..=deepest);
        for (position, arc) in arcs.iter().enumerate().filter(|(_, arc)| self.lengths[arc.edge] == 0) {
            let rise = Sum::of([depths.at(arc.child)]).plus(-1, depths.at(arc.parent));
            program.add(rise.plus(-deepest - 1, taken.at(position)).at_least(-deepest));
        }
    }
}

impl Model for Sspf {
    fn model(&self, program: &mut Program) -> Result<()> {
        let (graph, arcs) = (&self.graph, self.arcs(&self.allowed_distances()));
        let taken = program.integers("arcs", arcs.len(), 0..=1);
        let sum = |positions: &[usize]| Sum::of(positions.iter().map(|&position| taken.at(position)));
        let (mut along, mut out_of) =
            (vec![Vec::new(); graph.edge_count()], vec![Vec::new(); graph.vertex_count()]);
        for (position, arc) in arcs.iter().enumerate() {
            along[arc.edge.index()].push(position);
            out_of[arc.child.index()].push(position);
        }
        let goes_to = |shelter: usize, vertex: VertexId| {
            let own = out_of[vertex.index()].iter().filter(|&&position| arcs[position].shelter == shelter);
            Sum::of(own.map(|&position| taken.at(position)))
        };
        program.extend(graph.edges().map(|edge| sum(&along[edge.index()]).plus(-1, edge).equals(0)));
        for vertex in graph.vertices().filter(|vertex| !self.shelters.contains(vertex)) {
            program.add(sum(&out_of[vertex.index()]).equals(1));
        }
        for (position, arc) in
            arcs.iter().enumerate().filter(|(_, arc)| arc.parent != self.shelters[arc.shelter])
        {
            program.add(goes_to(arc.shelter, arc.parent).plus(-1, taken.at(position)).at_least(0));
        }
        self.rule_out_level_cycles(program, &arcs, taken);
        // Constraints on the weights of the trees are far tighter once they see the assignment.
        let shape = Shape::of_roots(self.shelters.clone());
        if Parts::are_few(graph, &shape) {
            let trees = Parts::unconstrained(program, &shape)?;
            for (tree, vertex) in
                trees.numbers().flat_map(|tree| graph.vertices().map(move |vertex| (tree, vertex)))
            {
                let is_root = vertex == self.shelters[tree];
                program.add(
                    (Sum::of([trees.holds(tree, vertex)]) - goes_to(tree, vertex)).equals(is_root.into()),
                );
            }
        }
        Ok(())
    }
}
