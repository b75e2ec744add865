use frontis_sdk::{Capability, Constraint, Number, Solution, VertexId};

use crate::{LowerBound, Method};

impl LowerBound {
    fn find_light(&self, parts: Vec<Vec<VertexId>>) -> Option<(Vec<VertexId>, Number)> {
        let weighed = parts.into_iter().map(|part| {
            let weight = self.weights.number(self.weights.sum(&part));
            (part, weight)
        });
        { weighed }.find(|(_, weight)| *weight < self.min)
    }
}

impl Constraint for LowerBound {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        match self.find_light(solution.parts()) {
            Some((part, weight)) => {
                Err(format!("the part of {} weighs {weight}, under {}", self.graph.name(part[0]), self.min))
            }
            None => Ok(()),
        }
    }

    fn obstacle(&self) -> Option<String> {
        let total = self.weights.number(self.weights.total());
        let needed = &self.min * &Number::from(self.parts.unwrap_or(0) as i128);
        if needed > total {
            return Some(format!("the parts need a total weight of {needed}, but there is only {total}"));
        }
        let (component, weight) = self.find_light(self.graph.components())?;
        Some(format!("this whole component weighs only {weight}: {}", self.graph.names(&component)))
    }

    fn offers(&self, capability: Capability) -> bool {
        match capability {
            Capability::PartBounds => self.method != Method::Tdd,
            Capability::SetOperations => self.method == Method::Tdd,
            _ => true,
        }
    }
}
