//! One row for each vertex. They are so few that all are there from the start.

use frontis_sdk::Result;
use frontis_sdk::mip::{Candidate, Cuts, Model, Program, Row, Sum};

use crate::Degree;

impl Model for Degree {
    fn model(&self, program: &mut Program) -> Result<()> {
        let (min, max) = (Some(self.min.into()), self.max.map(i128::from));
        program.extend(self.graph.vertices().map(|vertex| Sum::degree(&self.graph, vertex).within(min, max)));
        Ok(())
    }
}

impl Cuts for Degree {
    fn start(&self, program: &mut Program) -> Result<()> {
        self.model(program)
    }

    fn cuts(&self, _: &Candidate) -> Result<Vec<Row>> {
        Ok(Vec::new())
    }
}
