use frontis_sdk::{Constraint, Solution, VertexId};

use crate::Sspf;

impl Constraint for Sspf {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let graph = &self.graph;
        let parts = solution.parts();
        if solution.size() + parts.len() != graph.vertex_count() {
            return Err("the edges form a cycle".to_owned());
        }
        for part in parts {
            let own: Vec<usize> =
                (0..self.shelters.len()).filter(|&s| part.binary_search(&self.shelters[s]).is_ok()).collect();
            let [shelter] = own[..] else {
                return Err(format!(
                    "the tree of {} holds {} shelters, not 1",
                    graph.name(part[0]),
                    own.len()
                ));
            };
            let mut walk = vec![(self.shelters[shelter], None, 0)];
            while let Some((vertex, came_by, way)) = walk.pop() {
                if let Some(arc) = came_by.filter(|&arc| graph.is_directed() && graph.ends(arc)[0] != vertex)
                {
                    return Err(format!("arc {} leads away from its shelter", graph.edge_name(arc)));
                }
                self.check_way(vertex, shelter, way)?;
                let onward = graph
                    .incident(vertex)
                    .iter()
                    .filter(|&&(e, _)| solution.contains(e) && Some(e) != came_by);
                walk.extend(onward.map(|&(edge, next)| (next, Some(edge), way + self.lengths[edge])));
            }
        }
        Ok(())
    }

    fn obstacle(&self) -> Option<String> {
        let stranded = &self.routes().stranded;
        let within = self.max_distance.as_ref().map(|most| format!(" within {most}")).unwrap_or_default();
        let out_of_reach = |&vertex: &VertexId| {
            let mut ways = self.distances.iter().filter_map(|to| to[vertex.index()]);
            !ways.any(|way| self.max_distance.as_ref().is_none_or(|most| self.lengths.number(way) <= *most))
        };
        let far: Vec<VertexId> = stranded.iter().copied().filter(out_of_reach).collect();
        match (far.len(), stranded.len()) {
            (0, 0) => None,
            (0, _) => {
                Some(format!("these vertices have no way within max-ratio: {}", self.graph.names(stranded)))
            }
            _ => Some(format!("these vertices reach no shelter{within}: {}", self.graph.names(&far))),
        }
    }
}

impl Sspf {
    fn check_way(&self, vertex: VertexId, shelter: usize, way: i128) -> Result<(), String> {
        let about = || {
            let (from, to) = (self.graph.name(vertex), self.graph.name(self.shelters[shelter]));
            format!("the way from {from} to shelter {to} is {} long", self.lengths.number(way))
        };
        if Some(way) != self.distances[shelter][vertex.index()] {
            return Err(format!("{}, which is not the shortest", about()));
        }
        if let Some(most) = self.max_distance.as_ref().filter(|&most| self.lengths.number(way) > *most) {
            return Err(format!("{}, over max-distance {most}", about()));
        }
        let nearest = self.distances.iter().filter_map(|to| to[vertex.index()]).min().unwrap_or(way);
        let nearest = self.lengths.number(nearest);
        match self.max_ratio.as_ref().filter(|&most| self.lengths.number(way) > most * &nearest) {
            Some(most) => Err(format!("{}, over {most} times the {nearest} to its nearest shelter", about())),
            None => Ok(()),
        }
    }
}
