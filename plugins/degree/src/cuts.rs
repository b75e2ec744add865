//! One row for each vertex. They are so few that all are there from the start.

use frontis_sdk::Result;
use frontis_sdk::mip::{Candidate, Cuts, Model, Program, Row, Sum};

use crate::{Allowed, Degree};

impl Model for Degree {
    fn model(&self, program: &mut Program) -> Result<()> {
        let runs = Allowed::new(self.min, self.max, self.listed.as_deref()).runs;
        // Where the degrees allowed have gaps, each vertex picks one run of them.
        let picks = (runs.len() != 1).then(|| program.integers("runs", self.at.len() * runs.len(), 0..=1));
        for (place, &vertex) in self.at.iter().enumerate() {
            let edges = self.graph.incident(vertex).iter();
            let degree = Sum::weighted(edges.map(|&(edge, _)| (self.gain(edge, vertex).into(), edge)));
            let Some(picks) = picks else {
                let (min, max) = runs[0];
                program.add(degree.within(Some(min.into()), (max < u64::MAX).then_some(max.into())));
                continue;
            };
            // Runs beyond reach get small coefficients, which keeps the rows well scaled.
            let beyond = self.fullest(vertex) + 1;
            let picked = |value: fn(&(u64, u64)) -> u64| {
                let own = (place * runs.len()..).map(|at| picks.at(at));
                Sum::weighted(runs.iter().map(|run| i128::from(value(run).min(beyond))).zip(own))
            };
            program.add(picked(|_| 1).equals(1));
            program.add((degree.clone() - picked(|run| run.0)).at_least(0));
            program.add((degree - picked(|run| run.1)).at_most(0));
        }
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
