//! A row for the weight of each part; or, where parts are many, an edge out of each light set.

use frontis_sdk::mip::{Candidate, Cuts, Model, Parts, Program, Row, Sum};
use frontis_sdk::{Result, VertexId};

use crate::LowerBound;

impl LowerBound {
    fn way_out(&self, vertices: &[VertexId]) -> Option<Row> {
        let is_light = self.weights.sum(vertices) < self.least_units();
        is_light.then(|| Sum::leaving(&self.graph, vertices).at_least(1))
    }
}

impl Model for LowerBound {
    fn model(&self, program: &mut Program) -> Result<()> {
        let parts = Parts::weighing(program, &self.weights)?;
        for part in parts.numbers() {
            program.add(
                (parts.weight(part, &self.weights) - parts.exists(part) * self.least_units()).at_least(0),
            );
        }
        Ok(())
    }
}

impl Cuts for LowerBound {
    fn start(&self, program: &mut Program) -> Result<()> {
        program.extend(self.graph.vertices().filter_map(|vertex| self.way_out(&[vertex])));
        if Parts::suit(program) { self.model(program) } else { Ok(()) }
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let parts = candidate.roundings().into_iter().flat_map(|set| set.parts());
        Ok(parts.filter_map(|part| self.way_out(&part)).filter(|row| candidate.violates(row)).collect())
    }
}
