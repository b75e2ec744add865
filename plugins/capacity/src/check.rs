use frontis_sdk::{Capability, Constraint, Number, Solution};

use crate::{Capacity, Method};

impl Constraint for Capacity {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        for part in solution.parts() {
            let weight = self.weights.number(self.weights.sum(&part));
            if let Some(max) = self.max.as_ref().filter(|&max| weight > *max) {
                return Err(format!("the part of {} weighs {weight}, over {max}", self.graph.name(part[0])));
            }
            let mut roots = self.limits.iter().flatten().filter(|(root, _)| part.binary_search(root).is_ok());
            if let Some((root, limit)) = roots.find(|(_, limit)| weight > *limit) {
                return Err(format!(
                    "the part of {} weighs {weight}, over its limit of {limit}",
                    self.graph.name(*root)
                ));
            }
        }
        Ok(())
    }

    fn obstacle(&self) -> Option<String> {
        let total = self.weights.number(self.weights.total());
        if let Some(limits) = &self.limits {
            let room = limits.iter().fold(Number::default(), |room, (_, limit)| &room + limit);
            if room < total {
                return Some(format!("the roots hold {room} of a total weight of {total}"));
            }
        }
        let max = self.max.as_ref()?;
        let heavy: Vec<_> =
            self.graph.vertices().filter(|&v| self.weights[v] > self.most_units(max)).collect();
        if !heavy.is_empty() {
            return Some(format!("these vertices alone weigh more than {max}: {}", self.graph.names(&heavy)));
        }
        let room = max * &Number::from(self.parts? as i128);
        (room < total).then(|| format!("the parts hold {room} of a total weight of {total}"))
    }

    fn offers(&self, capability: Capability) -> bool {
        match capability {
            Capability::PartBounds => self.method != Method::Subtract,
            Capability::SetOperations => self.method == Method::Subtract,
            _ => true,
        }
    }
}
