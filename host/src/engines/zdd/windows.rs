//! Windows by the steps. The fixed items are decided first, so that states multiply only in the last levels.

use frontis_sdk::Result;

use crate::engines::interface::{Resolved, Window, Windows};
use crate::model::{Costs, Instance, Run};
use crate::sweep::beam::{self, Beam};
use crate::sweep::machines::Machines;

/// About how many states are made and ranked in one unit of a run's work.
const STATES_PER_UNIT: usize = 4;

pub(super) struct StepWindows<'a> {
    machines: Machines,
    order: Vec<u32>,
    costs: &'a Costs,
    seed: u64,
}

impl<'a> StepWindows<'a> {
    pub fn new(instance: &Instance, costs: &'a Costs, run: &Run) -> Result<Self> {
        let machines = Machines::new(instance, false, run)?;
        Ok(Self { order: machines.quick_order(run)?.items, machines, costs, seed: 0 })
    }
}

impl Windows for StepWindows<'_> {
    fn resolve(&mut self, Window { around, is_free, effort, .. }: Window, run: &Run) -> Result<Resolved> {
        let (mut order, free): (Vec<u32>, Vec<u32>) =
            self.order.iter().partition(|&&item| !is_free[item as usize]);
        let fixed = order.len();
        order.extend(&free);
        let mut prices = beam::prices(self.costs, &order);
        for (price, item) in prices.iter_mut().zip(&order[..fixed]) {
            price[usize::from(around.binary_search(item).is_err())] = None;
        }
        run.spend(1 + order.len())?;
        let search = self.machines.search(&order)?;
        self.seed += 1;
        let width = effort as usize * STATES_PER_UNIT / search.words() / (1 + free.len());
        let mut beam = Beam::new(width.max(16), search.words(), self.seed);
        let best = search.cheapest(&prices, &mut beam, run)?.solutions(&order).next().map(|(_, items)| items);
        Ok(Resolved { best, is_complete: !beam.has_dropped })
    }
}
