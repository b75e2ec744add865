//! Degrees leave one path and any number of cycles. Cuts rule those cycles out one by one; the model
//! does it with a flow from the path's ends.

use frontis_sdk::mip::{Block, Candidate, Cuts, Flow, Model, Program, Row, Sum};
use frontis_sdk::{Error, Result, VertexId};

use crate::Path;

const VISITED: &str = "visited";

impl Path {
    /// Adds the variables for the vertices on the path, and for its ends.
    fn degrees(&self, program: &mut Program) -> (Block, Block) {
        let graph = &self.graph;
        let visited = program.integers(VISITED, graph.vertex_count(), 0..=1);
        let ends = program.integers("ends", graph.vertex_count(), 0..=1);
        for vertex in graph.vertices() {
            let (visited, is_end) = (visited.at(vertex), ends.at(vertex));
            program.add(Sum::degree(graph, vertex).plus(1, is_end).plus(-2, visited).equals(0));
            for &(edge, other) in graph.incident(vertex) {
                program.add(Sum::of([edge]).plus(if other == vertex { 0 } else { -1 }, visited).at_most(0));
            }
        }
        for vertex in graph.vertices().filter(|_| graph.is_directed()) {
            let arriving = Sum::of(graph.incoming(vertex).map(|(arc, _)| arc));
            let leaving = Sum::of(graph.outgoing(vertex).map(|(arc, _)| arc));
            for (arcs, without) in [arriving, leaving].into_iter().zip(self.ends) {
                program.add(
                    arcs.plus(if without == Some(vertex) { 0 } else { -1 }, visited.at(vertex)).at_most(0),
                );
            }
        }
        program.add(Sum::of(ends.all()).equals(2));
        program.extend(self.terminals.iter().map(|&terminal| Sum::of([ends.at(terminal)]).equals(1)));
        program.extend(self.max_edges.map(|most| Sum::of(graph.edges()).at_most(most as i128)));
        (visited, ends)
    }
}

impl Model for Path {
    fn model(&self, program: &mut Program) -> Result<()> {
        let (visited, ends) = self.degrees(program);
        let most = self.max_edges.unwrap_or(self.graph.vertex_count()) as i128;
        let flow = Flow::new(program, most);
        for vertex in self.graph.vertices() {
            program.add(
                flow.taken_in(vertex)
                    .plus(most + 1, ends.at(vertex))
                    .plus(-1, visited.at(vertex))
                    .at_least(0),
            );
        }
        Ok(())
    }
}

impl Cuts for Path {
    fn start(&self, program: &mut Program) -> Result<()> {
        self.degrees(program);
        Ok(())
    }

    /// Among any vertices, a path has fewer edges than it visits vertices.
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let visited = candidate.block(VISITED).ok_or_else(|| Error::plugin("lost its variables"))?;
        let without_cycle = |piece: Vec<VertexId>| {
            let value = |vertex: VertexId| candidate.value(visited.at(vertex));
            let surest = *piece.iter().max_by(|&&u, &&v| value(u).total_cmp(&value(v)))?;
            let others = piece.iter().filter(|&&vertex| vertex != surest).map(|&vertex| visited.at(vertex));
            Some((Sum::inside(&self.graph, &piece) - Sum::of(others)).at_most(0))
        };
        let pieces = candidate.roundings().into_iter().flat_map(|set| set.parts());
        Ok(pieces.filter_map(without_cycle).filter(|row| candidate.violates(row)).collect())
    }
}
