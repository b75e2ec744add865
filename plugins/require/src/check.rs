use frontis_sdk::{Capability, Constraint, EdgeId, Solution, Universe, VertexId};

use crate::Require;

impl Require {
    fn item_name(&self, item: usize) -> String {
        match self.universe {
            Universe::Edges => format!("edge {}", self.graph.edge_name(EdgeId(item as u32))),
            Universe::Vertices => format!("vertex {}", self.graph.name(VertexId(item as u32))),
        }
    }
}

impl Constraint for Require {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        if let Some(group) = self.with.iter().find(|group| !group.iter().any(|&item| solution.contains(item)))
        {
            return Err(format!("{} is missing", self.item_name(group[0])));
        }
        if let Some(&item) = self.without.iter().find(|&&item| solution.contains(item)) {
            return Err(format!("{} is not allowed", self.item_name(item)));
        }
        let parts = solution.parts();
        let within = |part: &[VertexId], vertices: &[VertexId]| -> Vec<VertexId> {
            vertices.iter().copied().filter(|vertex| part.binary_search(vertex).is_ok()).collect()
        };
        if !self.together.is_empty()
            && !parts.iter().any(|part| within(part, &self.together) == self.together)
        {
            return Err(format!("{} are not in one part", self.graph.names(&self.together)));
        }
        match parts.iter().map(|part| within(part, &self.apart)).find(|met| met.len() > 1) {
            Some(met) => Err(format!("{} are in one part", self.graph.names(&met))),
            None => Ok(()),
        }
    }

    fn obstacle(&self) -> Option<String> {
        let group = self.with.iter().find(|group| self.without.contains(&group[0]))?;
        Some(format!("{} is both demanded and forbidden", self.item_name(group[0])))
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::PartBounds || self.together.len() > 1 || self.apart.len() > 1
    }
}
