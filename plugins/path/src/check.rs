use frontis_sdk::{Capability, Constraint, Solution};

use crate::Path;

impl Constraint for Path {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let graph = &self.graph;
        if let Some(most) = self.max_edges.filter(|&most| solution.size() > most) {
            return Err(format!("it has {} edges, over max-edges {most}", solution.size()));
        }
        if let Some(&end) = self.terminals.iter().find(|&&end| solution.degree(end) != 1) {
            return Err(format!("it does not end at {}", graph.name(end)));
        }
        if let Some(fork) = graph.vertices().find(|&vertex| solution.degree(vertex) > 2) {
            return Err(format!("it forks at {}", graph.name(fork)));
        }
        for vertex in graph.vertices().filter(|_| graph.is_directed()) {
            let leaving = graph.outgoing(vertex).filter(|&(arc, _)| solution.contains(arc)).count();
            let arriving = solution.degree(vertex) - leaving;
            let [may_arrive, may_leave] = self.ends.map(|end| usize::from(end != Some(vertex)));
            if arriving > may_arrive || leaving > may_leave {
                return Err(format!("it runs against an arc at {}", graph.name(vertex)));
            }
        }
        let pieces: Vec<_> =
            solution.parts().into_iter().filter(|part| solution.degree(part[0]) > 0).collect();
        match &pieces[..] {
            [piece] if piece.len() == solution.size() + 1 => Ok(()),
            [_] => Err("its edges form a cycle".to_owned()),
            _ => Err(format!("its edges form {} pieces, not 1", pieces.len())),
        }
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::Reductions || !self.graph.is_directed()
    }

    fn obstacle(&self) -> Option<String> {
        let [from, to] = self.terminals[..] else { return None };
        let (from, to) = (self.graph.name(from), self.graph.name(to));
        let within = self.max_edges.map(|most| format!(" within {most} edges")).unwrap_or_default();
        (!self.usable.contains(&true)).then(|| format!("{from} does not reach {to}{within}"))
    }
}
