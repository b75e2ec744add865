//! First solutions from the steps: a sweep that keeps only so many states of each level.

use frontis_sdk::Result;

use super::scene::{Scene, Tactic};
use crate::sweep::beam::{self, Beam};
use crate::sweep::machines::Machines;

const FIRST_WIDTH: usize = 16;
/// The states over all levels of the widest beam. Each takes four bytes until the end.
const MOST_STATES: usize = 1 << 26;
/// How many of a beam's solutions to try. Constraints without steps may refuse the best.
const TRIED: usize = 8;

pub(super) struct Beams {
    machines: Machines,
    order: Vec<u32>,
    width: usize,
}

impl Beams {
    pub fn start(scene: &mut Scene) -> Result<Box<dyn Tactic>> {
        let machines = Machines::new(scene.task.instance, false, scene.run)?;
        Ok(Box::new(Self { order: machines.quick_order(scene.run)?.items, machines, width: FIRST_WIDTH }))
    }
}

impl Tactic for Beams {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        if self.width * self.order.len().max(1) > MOST_STATES {
            return Ok(false);
        }
        let (search, prices) =
            (self.machines.search(&self.order)?, beam::prices(scene.task.costs, &self.order));
        let mut beam = Beam::new(self.width, search.words(), scene.random.u64(..));
        for (_, items) in search.cheapest(&prices, &mut beam, scene.run)?.solutions(&self.order).take(TRIED) {
            scene.propose(&items)?;
        }
        self.width = if beam.has_dropped { 2 * self.width } else { MOST_STATES + 1 };
        Ok(true)
    }
}
