//! Rows for the weight of each part; or, where parts are many, cuts on the lightest and the heaviest.

use frontis_sdk::mip::{Candidate, Cuts, Model, Parts, Program, Row, Sum, Tree, spreading_row};
use frontis_sdk::{Error, Result, Solution, VertexId};

use crate::Balance;

impl Balance {
    /// The least and the greatest weight of a part that `tolerance` allows.
    fn range_in_units(&self) -> Option<(i128, i128)> {
        let ((least, most), total) = (self.range.as_ref()?, self.weights.total());
        Some((self.weights.in_units(least).ceil().max(0), self.weights.in_units(most).floor().min(total)))
    }

    /// The greatest weight of a part, by `tolerance`, or by `ratio` if all other parts are the lightest.
    fn heaviest(&self) -> Option<i128> {
        let by_ratio = self.ratio.as_ref().zip(self.parts).map(|(ratio, parts)| {
            let shares = ratio + &(parts.max(1) as i128 - 1).into();
            (&(ratio * &self.weights.total().into()) / &shares).floor()
        });
        self.range_in_units().map(|(_, most)| most).into_iter().chain(by_ratio).min()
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
        if Parts::suit(program) { self.model(program) } else { Ok(()) }
    }

    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let is_implied = candidate.has_parts() && candidate.set().is_none();
        let sets = if is_implied { Vec::new() } else { candidate.roundings() };
        let most = self.heaviest().filter(|_| candidate.is_first());
        let spreading = most.and_then(|most| spreading_row(candidate, &self.weights, most));
        let rows = sets.iter().flat_map(|set| self.cuts_of(set)).chain(spreading);
        Ok(rows.filter(|row| candidate.violates(row)).collect())
    }
}
