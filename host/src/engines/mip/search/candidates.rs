//! The solver's values as sets, and as candidates for the constraints to cut off or repair.

use frontis_sdk::Result;
use frontis_sdk::mip::client::Point;

use super::floats::FloatRow;
use super::stage::Stage;
use crate::engines::mip::program::renumbered;

/// A value this close to an integer is taken to be it.
const INTEGRAL: f64 = 1e-5;

impl Stage<'_, '_> {
    fn items<'v>(&self, values: &'v [f64]) -> &'v [f64] {
        &values[..self.search.task.instance.item_count()]
    }

    pub fn rounded(&self, values: &[f64]) -> Vec<u32> {
        (0..).zip(self.items(values)).filter(|&(_, &value)| value > 0.5).map(|(item, _)| item).collect()
    }

    /// The set that these values stand for, unless an item is fractional.
    pub fn set_in(&self, values: &[f64]) -> Option<Vec<u32>> {
        self.items(values).iter().all(|&value| snapped(value).fract() == 0.0).then(|| self.rounded(values))
    }

    fn point(&mut self, cutter: usize, values: &[f64]) -> Point {
        self.search.seed += 1;
        let cutter = &self.search.program.cutters[cutter];
        let own = cutter.variables.iter().map(|variable| variable.index());
        Point {
            values: own.map(|column| snapped(values[column] * self.columns[column].unit)).collect(),
            costs: self
                .search
                .task
                .costs
                .of_item()
                .unwrap_or_default()
                .iter()
                .map(|&cost| cost as f64)
                .collect(),
            blocks: cutter.blocks.clone(),
            seed: self.search.seed,
        }
    }

    /// Asks the constraints for cuts, and gives those that the values violate.
    pub fn cuts(&mut self, values: &[f64]) -> Result<Vec<FloatRow>> {
        let mut violated = Vec::new();
        for cutter in 0..self.search.program.cutters.len() {
            self.search.run.check()?;
            let point = self.point(cutter, values);
            for row in self.search.program.cutters[cutter].constraint.cuts(&point)? {
                let row = renumbered(&row, &self.search.program.cutters[cutter].variables);
                let position = self.search.program.add(row);
                violated.extend((self.cut(position).violation(values) > 1e-4).then_some(position));
            }
        }
        violated.sort_unstable();
        violated.dedup();
        Ok(violated.into_iter().map(|position| self.cut(position)).collect())
    }

    /// Asks the constraints for solutions near these values.
    pub fn repair(&mut self, values: &[f64]) -> Result<()> {
        for cutter in 0..self.search.program.cutters.len() {
            self.search.run.check()?;
            let (point, universe) = (self.point(cutter, values), self.search.task.instance.universe);
            if let Some(items) = self.search.program.cutters[cutter].constraint.repair(universe, &point)? {
                self.offer(items)?;
            }
        }
        Ok(())
    }
}

fn snapped(value: f64) -> f64 {
    // Adding zero turns a negative zero into a plain one.
    if (value - value.round()).abs() <= INTEGRAL { value.round() + 0.0 } else { value }
}
