use frontis_sdk::{Cell, EdgeId, Layout, Machine, PartBound, PartBounds, Result, Steps, Universe, Verdict};

use crate::Require;

/// What `require` asks of one item.
#[derive(Clone, Copy, Default)]
struct Demand {
    forbidden: bool,
    /// The cell that says whether its group has an item yet, and whether it is the group's last.
    group: Option<(Cell, bool)>,
}

impl Steps for Require {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let mut level_of = vec![0; layout.steps().len()];
        layout.steps().iter().for_each(|step| level_of[step.edge().index()] = step.level());
        let mut demands = vec![Demand::default(); level_of.len()];
        // A vertex that is taken lies in no part.
        let kept =
            self.together.iter().filter(|_| self.universe == Universe::Vertices).map(|vertex| vertex.index());
        self.without.iter().copied().chain(kept).for_each(|item| demands[level_of[item]].forbidden = true);
        let shared = layout.counter(1);
        for group in &self.with {
            let met = if group.len() == 1 { shared } else { layout.counter(1) };
            let last = group.iter().map(|&item| level_of[item]).max();
            group
                .iter()
                .for_each(|&item| demands[level_of[item]].group = Some((met, Some(level_of[item]) == last)));
        }
        Ok(layout.stepping(move |at, state, take| {
            let demand = demands[at.level()];
            if let Some((met, is_last)) = demand.group {
                let is_met = take || state.get(met) == 1;
                if is_last && !is_met {
                    return Verdict::Reject;
                }
                state.set(met, u64::from(is_met && !is_last));
            }
            Verdict::keep_if(!(take && demand.forbidden))
        }))
    }

    fn watches(&self, _: EdgeId) -> [bool; 2] {
        [false, false]
    }
}

impl PartBounds for Require {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        let weights_of = |vertices| self.graph.mark(vertices).into_iter().map(i128::from).collect::<Vec<_>>();
        let mut bounds = Vec::new();
        if let [first, others @ ..] = &self.together[..] {
            // Only a part with all of them, or with none, sums to 0.
            let mut weights = weights_of(others);
            weights[first.index()] = -(others.len() as i128);
            bounds.push(PartBound::new(&weights, Some(0), Some(0)));
        }
        if self.apart.len() > 1 {
            bounds.push(PartBound::new(&weights_of(&self.apart), None, Some(1)));
        }
        Ok(bounds)
    }
}
