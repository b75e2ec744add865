use frontis_sdk::{Constraint, Solution, Universe};

use crate::Degree;

impl Constraint for Degree {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        for vertex in self.graph.vertices() {
            let (name, degree) = (self.graph.name(vertex), solution.degree(vertex));
            if degree < self.min as usize {
                return Err(format!("{name} has degree {degree}, under {}", self.min));
            }
            if let Some(max) = self.max.filter(|&max| degree > max as usize) {
                return Err(format!("{name} has degree {degree}, over {max}"));
            }
        }
        Ok(())
    }

    fn obstacle(&self) -> Option<String> {
        let whole = Solution::new(&self.graph, Universe::Edges, self.graph.edges());
        let poor: Vec<_> =
            self.graph.vertices().filter(|&vertex| whole.degree(vertex) < self.min as usize).collect();
        (!poor.is_empty()).then(|| {
            format!("these vertices have fewer than {} edges: {}", self.min, self.graph.names(&poor))
        })
    }
}
