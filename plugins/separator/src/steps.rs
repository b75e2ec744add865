//! The steps count the separator's vertices. The host traces the components between them and tallies
//! their weights; to optimise, it keeps only the tallies that no cheaper and lighter one dominates.

use frontis_sdk::{Layout, Machine, PartBound, PartBounds, Result, Steps, Verdict};

use crate::Separator;

impl Steps for Separator {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let most = self.max_size.filter(|&most| most < self.graph.vertex_count()).map(|most| most as u64);
        let size = layout.counter(most.unwrap_or(0));
        Ok(layout.stepping(move |_, state, take| {
            Verdict::keep_if(!take || most.is_none_or(|most| state.add(size, 1, most)))
        }))
    }
}

impl PartBounds for Separator {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        Ok(vec![PartBound::new(self.weights.units(), None, Some(self.most_units()))])
    }
}
