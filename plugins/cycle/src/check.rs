use frontis_sdk::{Constraint, Solution};

use crate::Cycle;

impl Constraint for Cycle {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        for vertex in self.graph.vertices() {
            match solution.degree(vertex) {
                0 if self.hamiltonian => return Err(format!("it misses {}", self.graph.name(vertex))),
                0 | 2 => {}
                degree => return Err(format!("{} has degree {degree}, not 2", self.graph.name(vertex))),
            }
            let leaving = self.graph.outgoing(vertex).filter(|&(arc, _)| solution.contains(arc)).count();
            if self.graph.is_directed() && 2 * leaving != solution.degree(vertex) {
                return Err(format!("its arcs run against each other at {}", self.graph.name(vertex)));
            }
        }
        match solution.parts().iter().filter(|part| solution.degree(part[0]) > 0).count() {
            1 => Ok(()),
            cycles => Err(format!("its edges form {cycles} cycles, not 1")),
        }
    }

    fn obstacle(&self) -> Option<String> {
        let graph = &self.graph;
        let dead_ends: Vec<_> = graph.vertices().filter(|&vertex| graph.incident(vertex).len() < 2).collect();
        (self.hamiltonian && graph.vertex_count() > 1 && !dead_ends.is_empty())
            .then(|| format!("these vertices have fewer than two edges: {}", graph.names(&dead_ends)))
    }
}
