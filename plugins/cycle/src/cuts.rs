//! Degrees leave any number of cycles. Cuts join them pair by pair; the model does it with a flow from
//! one vertex.

use frontis_sdk::mip::{Block, Candidate, Cuts, Flow, Model, Program, Row, Sum};
use frontis_sdk::{Error, Result, VertexId};

use crate::Cycle;

const VISITED: &str = "visited";

impl Cycle {
    /// Adds the variables for the vertices on the cycle.
    fn degrees(&self, program: &mut Program) -> Block {
        let graph = &self.graph;
        let visited = program.integers(VISITED, graph.vertex_count(), self.hamiltonian.into()..=1);
        for vertex in graph.vertices() {
            program.add(Sum::degree(graph, vertex).plus(-2, visited.at(vertex)).equals(0));
            if graph.is_directed() {
                let leaving = Sum::of(graph.outgoing(vertex).map(|(arc, _)| arc));
                program.add(leaving.plus(-1, visited.at(vertex)).equals(0));
            }
            let edges = graph.incident(vertex).iter().filter(|_| !self.hamiltonian);
            program.extend(edges.map(|&(edge, _)| Sum::of([edge]).plus(-1, visited.at(vertex)).at_most(0)));
        }
        program.add(Sum::of(graph.edges()).at_least(1));
        visited
    }
}

impl Model for Cycle {
    fn model(&self, program: &mut Program) -> Result<()> {
        let (visited, count) = (self.degrees(program), self.graph.vertex_count());
        let sources = program.integers("sources", count, 0..=1);
        program.add(Sum::of(sources.all()).equals(1));
        if self.hamiltonian {
            program.add(Sum::of(sources.all().take(1)).equals(1));
        }
        // The source feeds half of the cycle in each direction.
        let flow = Flow::new(program, count as i128 / 2);
        for vertex in self.graph.vertices() {
            let supplied = flow.taken_in(vertex).plus(count as i128, sources.at(vertex));
            program.add(supplied.plus(-1, visited.at(vertex)).at_least(0));
        }
        Ok(())
    }
}

impl Cuts for Cycle {
    fn start(&self, program: &mut Program) -> Result<()> {
        self.degrees(program);
        Ok(())
    }

    /// A cycle that visits a vertex inside a piece and one outside crosses its border twice.
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let visited = candidate.block(VISITED).ok_or_else(|| Error::plugin("lost its variables"))?;
        let value = |vertex: VertexId| candidate.value(visited.at(vertex));
        let mut surest_first: Vec<VertexId> = self.graph.vertices().collect();
        surest_first.sort_by(|&u, &v| value(v).total_cmp(&value(u)));
        let crossed = |piece: Vec<VertexId>| {
            let inside = *piece.iter().max_by(|&&u, &&v| value(u).total_cmp(&value(v)))?;
            let outside = *surest_first.iter().find(|vertex| piece.binary_search(vertex).is_err())?;
            let border = Sum::leaving(&self.graph, &piece);
            Some(border.plus(-2, visited.at(inside)).plus(-2, visited.at(outside)).at_least(-2))
        };
        let pieces = candidate.roundings().into_iter().flat_map(|set| set.parts());
        Ok(pieces.filter_map(crossed).filter(|row| candidate.violates(row)).collect())
    }
}
