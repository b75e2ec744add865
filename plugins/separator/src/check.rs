use frontis_sdk::{Constraint, Solution};

use crate::Separator;

impl Constraint for Separator {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        if let Some(most) = self.max_size.filter(|&most| solution.size() > most) {
            return Err(format!("it has {} vertices, over max-size {most}", solution.size()));
        }
        for component in solution.parts() {
            let weight = self.weights.number(self.weights.sum(&component));
            if weight > self.max {
                return Err(format!(
                    "the component of {} weighs {weight}, over {}",
                    self.graph.name(component[0]),
                    self.max
                ));
            }
        }
        Ok(())
    }

    fn obstacle(&self) -> Option<String> {
        let heavy: Vec<_> =
            self.graph.vertices().filter(|&vertex| self.weights[vertex] > self.most_units()).collect();
        let names = self.graph.names(&heavy);
        (heavy.len() > self.max_size?)
            .then(|| format!("more than max-size vertices alone are too heavy: {names}"))
    }
}
