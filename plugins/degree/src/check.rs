use frontis_sdk::{Constraint, EdgeId, Solution, Universe, VertexId};

use crate::{Arcs, Degree};

impl Degree {
    fn degree(&self, solution: &Solution, vertex: VertexId) -> usize {
        let is_chosen = |&(edge, _): &(EdgeId, VertexId)| solution.contains(edge);
        match self.arcs {
            Arcs::All => solution.degree(vertex),
            Arcs::In => self.graph.incoming(vertex).filter(is_chosen).count(),
            Arcs::Out => self.graph.outgoing(vertex).filter(is_chosen).count(),
        }
    }
}

impl Constraint for Degree {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let kind = ["degree", "in-degree", "out-degree"][self.arcs as usize];
        for &vertex in &self.at {
            let (name, degree) = (self.graph.name(vertex), self.degree(solution, vertex));
            if degree < self.min as usize {
                return Err(format!("{name} has {kind} {degree}, under {}", self.min));
            }
            if let Some(max) = self.max.filter(|&max| degree > max as usize) {
                return Err(format!("{name} has {kind} {degree}, over {max}"));
            }
            if self.listed.as_ref().is_some_and(|listed| !listed.contains(&(degree as u32))) {
                return Err(format!("{name} has {kind} {degree}, which is not listed"));
            }
        }
        Ok(())
    }

    fn obstacle(&self) -> Option<String> {
        let whole = Solution::new(&self.graph, Universe::Edges, self.graph.edges());
        let least = self.listed.iter().flatten().min().map_or(self.min, |&least| least.max(self.min));
        let poor: Vec<_> =
            self.at.iter().copied().filter(|&vertex| self.degree(&whole, vertex) < least as usize).collect();
        let kind = ["edges", "arcs in", "arcs out"][self.arcs as usize];
        (!poor.is_empty())
            .then(|| format!("these vertices have fewer than {least} {kind}: {}", self.graph.names(&poor)))
    }
}
