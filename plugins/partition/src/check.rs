use frontis_sdk::{Constraint, Solution};

use crate::{Form, Partitions};

impl Constraint for Partitions {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let (graph, parts) = (&self.graph, solution.parts());
        let mut part_of = vec![0; graph.vertex_count()];
        for (number, part) in parts.iter().enumerate() {
            part.iter().for_each(|vertex| part_of[vertex.index()] = number);
            let own = self
                .roots
                .as_ref()
                .map(|roots| part.iter().filter(|v| roots.binary_search(v).is_ok()).count());
            if let Some(own) = own.filter(|&own| own != 1) {
                return Err(format!("the part of {} holds {own} roots, not 1", graph.name(part[0])));
            }
        }
        if let Some(wanted) = self.parts.filter(|&wanted| wanted != parts.len()) {
            return Err(format!("there are {} parts, not {wanted}", parts.len()));
        }
        if let Some(child_end) = self.child_end {
            let mut is_settled = graph.mark(self.roots.as_deref().unwrap_or_default());
            for arc in solution.edges() {
                if std::mem::replace(&mut is_settled[graph.ends(arc)[child_end].index()], true) {
                    return Err(format!("arc {} runs against its tree", graph.edge_name(arc)));
                }
            }
        }
        if self.form == Form::Forest {
            let is_forest = solution.size() + parts.len() == graph.vertex_count();
            return if is_forest { Ok(()) } else { Err("the edges form a cycle".to_owned()) };
        }
        let is_inside = |[u, v]: [frontis_sdk::VertexId; 2]| part_of[u.index()] == part_of[v.index()];
        match graph.edges().find(|&edge| is_inside(graph.ends(edge)) && !solution.contains(edge)) {
            Some(edge) => Err(format!("edge {} lies inside a part but is left out", graph.edge_name(edge))),
            None => Ok(()),
        }
    }

    fn obstacle(&self) -> Option<String> {
        let (parts, components) = (self.parts?, self.graph.components());
        if parts > self.graph.vertex_count() {
            return Some(format!("{} vertices cannot form {parts} parts", self.graph.vertex_count()));
        }
        if let Some(roots) = &self.roots {
            let rootless =
                components.iter().filter(|all| all.iter().all(|v| roots.binary_search(v).is_err()));
            let rootless: Vec<_> = rootless.flatten().copied().collect();
            return (!rootless.is_empty())
                .then(|| format!("these vertices reach no root: {}", self.graph.names(&rootless)));
        }
        (components.len() > parts)
            .then(|| format!("the graph's {} components cannot form {parts} parts", components.len()))
    }
}
