//! A separator as a hitting set: it holds a vertex of every connected set that is too heavy, a *cover*
//! (Borndörfer, Schwartz and Surau, Finding minimum balanced separators).

mod covers;
mod flow_model;
mod repair;
mod spreading;

use frontis_sdk::mip::{Candidate, Cuts, Program, Row, Sum};
use frontis_sdk::{Result, Solution};

use crate::Separator;

impl Separator {
    fn size_row(&self) -> Option<Row> {
        self.max_size.map(|most| Sum::of(self.graph.vertices()).at_most(most as i128))
    }
}

impl Cuts for Separator {
    fn start(&self, program: &mut Program) -> Result<()> {
        let heavy = self.graph.vertices().filter(|&vertex| self.weights[vertex] > self.most_units());
        program.extend(heavy.map(|vertex| Sum::of([vertex]).at_least(1)).chain(self.size_row()));
        Ok(())
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let mut rows = spreading::violated(self, candidate);
        if rows.is_empty() || candidate.set().is_some() {
            rows.extend(covers::violated(self, candidate));
        }
        Ok(rows)
    }

    fn repair(&self, candidate: &Candidate) -> Option<Solution> {
        Some(repair::near(self, candidate))
    }
}
