//! Lower bounds on the cost of each side of a node, from sweeps that merge tallies into safer ones.
//!
//! The ranges alone know little of what the rest of a path must cost, so a budget prunes late. Under a bound
//! with one end, several tallies can give way to one that is as cheap and as safe as any of them. Such a
//! sweep stays narrow and loses no solution, so its cheapest tally at a node bounds that side for the sweep
//! that comes the other way. This follows the relaxed diagrams of Andersen, Hadzic, Hooker and Tiedemann,
//! "A Constraint Store Based on Multivalued Decision Diagrams".

use frontis_sdk::Result;

use super::advance::Spare;
use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW};
use super::tallies::{Goal, Tallies};
use crate::model::Run;

/// The cost of a side that no solution within the budget has. Sums with it do not overflow.
const UNREACHED: i128 = i128::MAX / 4;

impl Ranges<'_> {
    /// A merged tally may be safer than any real one, so no test may turn a tally away for being too safe.
    pub fn can_be_relaxed(&self) -> bool {
        let is_plain = self.exact_ratio.is_none() && self.implied == self.demanded;
        is_plain && self.most_cost.is_some() && self.binds != [true, true]
    }

    /// Raises the costs of both sides by sweeps that keep 2^`depth` tallies for each node and cost.
    /// Returns their work.
    pub fn relax(&mut self, depth: u32, run: &Run) -> Result<usize> {
        let (stages, goal, mut work) = (self.skeleton.stages.len(), Goal::Bound(depth), 0);
        let mut spare = Spare::default();
        for side in [BELOW, ABOVE] {
            let level_after = |passed: usize| if side == ABOVE { passed } else { stages - passed };
            let mut tallies = Tallies::first(self, side, level_after(0), goal);
            for passed in 1..=stages {
                run.report("bounding the costs", passed, stages, format_args!("{} tallies", tallies.len()));
                let level = level_after(passed);
                tallies.advance(self, side, level, goal, &mut spare, run)?;
                work += tallies.len();
                let least = |node| tallies.costs[tallies.of_node(node)].iter().copied().min();
                let known = self.sides[side][level].costs.iter().enumerate();
                let costs = known.map(|(node, &known)| least(node).unwrap_or(UNREACHED).max(known));
                self.sides[side][level].costs = costs.collect::<Vec<_>>().into();
                run.shelve(&mut self.sides[side][level].costs)?;
                run.level_done();
            }
        }
        Ok(work)
    }
}
