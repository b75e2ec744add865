//! The stages of a count that keeps a journal: with checkpoints, on disk, or among ranks.

use frontis_sdk::client::{MachineHandle, StepsRequest};
use frontis_sdk::{Layout, Result, Verdict};

use super::stages::Stages;
use super::tally;
use crate::model::Run;
use crate::sweep::spill::{Totals, key_of};

impl Stages {
    /// The number of solutions, by the sum of `of_item` over each if that is given. `None` without a journal,
    /// or where the answer takes the whole diagram.
    pub(super) fn totals(&self, of_item: Option<&[i128]>, run: &Run) -> Result<Option<Totals>> {
        let reach =
            of_item.into_iter().flatten().fold(0_i128, |sum, cost| sum.saturating_add(cost.saturating_abs()));
        let Some(place) =
            run.journal().filter(|_| self.counts_without_a_diagram() && reach <= i32::MAX.into())
        else {
            return Ok(None);
        };
        if !self.bounds.is_empty() {
            return tally::count_in(place, self.skeleton(run)?, &self.bounds, of_item, run).map(Some);
        }
        let (order, mut search) = (&self.order.items, self.machines.search(&self.order.items)?);
        let word = search.machines.iter().map(MachineHandle::words).sum::<usize>();
        if let Some(of_item) = of_item {
            search.machines.push(self.summing(of_item)?);
        }
        let value_of = |state: &[u64]| of_item.map_or(0, |_| i64::from(state[word] as i32));
        search
            .count_in(place, key_of(("steps", order, of_item)), &self.order.leaves, &value_of, run)
            .map(Some)
    }

    /// The machine whose state is the sum so far, as an `i32`.
    fn summing(&self, of_item: &[i128]) -> Result<MachineHandle> {
        let (instance, order) = (self.instance(), &self.order.items);
        let mut layout =
            Layout::new(&instance.graph, instance.universe, order, &|_| [false; 2], StepsRequest::default());
        let costs: Vec<u32> = order.iter().map(|&item| of_item[item as usize] as u32).collect();
        let sum = layout.counter(u32::MAX.into());
        let machine = layout.stepping(move |at, state, take| {
            state.set(sum, (state.get(sum) as u32).wrapping_add(costs[at.level()] * u32::from(take)).into());
            Verdict::Continue
        });
        MachineHandle::of("sum", machine, false)
    }
}
