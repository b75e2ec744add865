//! Rows for the weight of each part; or, where parts are many, cuts on the lightest and the heaviest.

use frontis_sdk::mip::{Candidate, Cuts, Model, Parts, Program, Row, Sum, Tree};
use frontis_sdk::{Error, Result, Solution, VertexId};

use crate::Balance;

impl Balance {
    /// The least and the greatest weight of a part that `tolerance` allows.
    fn range_in_units(&self) -> Option<(i128, i128)> {
        let ((least, most), total) = (self.range.as_ref()?, self.weights.total());
        Some((self.weights.in_units(least).ceil().max(0), self.weights.in_units(most).floor().min(total)))
    }

    fn cuts_of(&self, set: &Solution) -> Vec<Row> {
        let parts = set.parts();
        // Added to the edges that leave a light part: at least one of them, or a gap in a heavy tree.
        let broken = |leaving: Sum, most: i128, part: &[VertexId]| {
            let tree = Tree::heavier_than(most, &self.weights, set, part[0])?;
            Some((leaving - Sum::of(tree.edges())).at_least(1 - tree.edges().len() as i128))
        };
        let heaviest = parts.iter().max_by_key(|part| self.weights.sum(part));
        let mut rows = Vec::new();
        for part in &parts {
            let (weight, leaving) = (self.weights.sum(part), Sum::leaving(&self.graph, part));
            if let Some((least, most)) = self.range_in_units() {
                rows.extend((weight < least).then(|| leaving.clone().at_least(1)));
                rows.extend(broken(Sum::default(), most, part));
            }
            if let Some((ratio, heaviest)) = self.ratio.as_ref().zip(heaviest) {
                let most = (ratio * &weight.into()).floor();
                rows.extend(
                    (self.weights.sum(heaviest) > most).then(|| broken(leaving, most, heaviest)).flatten(),
                );
            }
        }
        rows
    }
}

impl Model for Balance {
    fn model(&self, program: &mut Program) -> Result<()> {
        let parts = Parts::weighing(program, &self.weights)?;
        let weight = |part| parts.weight(part, &self.weights);
        if let Some((least, most)) = self.range_in_units() {
            program.extend(parts.numbers().map(|part| weight(part).within(Some(least), Some(most))));
        }
        let Some(ratio) = &self.ratio else { return Ok(()) };
        let (above, below) = ratio.to_fraction().ok_or_else(|| Error::input("ratio has too many digits"))?;
        let total = self.weights.total();
        let extremes = program.reals("extremes", 2, 0..=total);
        let (lightest, heaviest) = (extremes.at(0_usize), extremes.at(1_usize));
        program.add(Sum::weighted([(below.into(), heaviest), (-i128::from(above), lightest)]).at_most(0));
        // A part that does not exist weighs nothing, and must not count as the lightest.
        let waived = if self.parts.is_some() { 0 } else { total };
        for part in parts.numbers() {
            program.add(weight(part).plus(-1, heaviest).at_most(0));
            program.add((weight(part) - parts.exists(part) * waived).plus(-1, lightest).at_least(-waived));
        }
        Ok(())
    }
}

impl Cuts for Balance {
    fn start(&self, program: &mut Program) -> Result<()> {
        if Parts::are_few(&self.graph, program.shape()) { self.model(program) } else { Ok(()) }
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let rows = candidate.roundings().into_iter().flat_map(|set| self.cuts_of(&set));
        Ok(rows.filter(|row| candidate.violates(row)).collect())
    }
}
