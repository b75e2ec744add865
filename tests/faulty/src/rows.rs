use frontis_sdk::mip::{Candidate, Cuts, Model, Program, Row, Sum};
use frontis_sdk::{Result, Solution};

use crate::Faulty;

impl Cuts for Faulty {
    fn start(&self, _: &mut Program) -> Result<()> {
        self.params.enter("starting-rows");
        Ok(())
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        self.params.enter("cuts");
        let most = if self.params.has("weak-cut") { 2 } else { 1 };
        let crowded = self.graph.vertices().map(|vertex| Sum::degree(&self.graph, vertex).at_most(most));
        let mut rows: Vec<Row> = crowded.filter(|row| candidate.violates(row)).collect();
        // Right for a star, but it forbids two edges that do not meet.
        if self.params.has("deep-cut") && !rows.is_empty() {
            rows.extend(candidate.set().map(|set| Sum::of(set.edges()).at_most(1)));
        }
        Ok(rows)
    }

    fn repair(&self, _: &Candidate) -> Option<Solution> {
        self.params.enter("repair");
        None
    }
}

impl Model for Faulty {
    /// A degree and its slack add up to 1, so that judging the model takes auxiliary values.
    fn model(&self, program: &mut Program) -> Result<()> {
        self.params.enter("model");
        let range = -i128::from(self.params.has("loose-model"))..=i128::from(!self.params.has("tight-model"));
        let slack = program.reals("slack", self.graph.vertex_count(), range);
        program.extend(
            self.graph.vertices().map(|v| Sum::degree(&self.graph, v).plus(1, slack.at(v)).equals(1)),
        );
        Ok(())
    }
}
