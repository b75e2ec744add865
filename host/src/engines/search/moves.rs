//! A plugin's own moves.

use frontis_sdk::Result;
use frontis_sdk::client::{ConstraintHandle, MovesRequest};

use super::scene::{Scene, Tactic};

/// The work that one call may take, and more for each item, as all cross the ABI each time.
const EFFORT: u64 = 40_000;
const EFFORT_PER_ITEM: u64 = 5;
/// Now and then a call gets this much, to leave a plan that small changes cannot improve.
const LONG_EFFORT: u64 = 250_000;

pub(super) struct OwnMoves {
    constraint: ConstraintHandle,
    /// Without a solution, it goes on from its own last proposal.
    request: MovesRequest,
}

impl OwnMoves {
    pub fn start(constraint: &ConstraintHandle, scene: &mut Scene) -> Result<Box<dyn Tactic>> {
        let (instance, costs) = (scene.task.instance, scene.task.costs.of_item().unwrap_or_default());
        let request = MovesRequest {
            from: scene
                .run
                .options()
                .start
                .as_ref()
                .map(|start| start.items().map(|item| item as u32).collect()),
            costs: costs.iter().map(|&cost| cost as f64).collect(),
            bounds: instance.part_bounds()?,
            seed: 0,
            effort: EFFORT + EFFORT_PER_ITEM * instance.item_count() as u64,
        };
        Ok(Box::new(Self { constraint: constraint.clone(), request }))
    }
}

impl Tactic for OwnMoves {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        self.request.seed = scene.random.u64(..);
        if let Some((_, items)) = scene.current() {
            let usual = EFFORT + EFFORT_PER_ITEM * scene.task.instance.item_count() as u64;
            self.request.effort = if scene.random.u8(..4) == 0 { usual.max(LONG_EFFORT) } else { usual };
            self.request.from = Some(items.to_vec());
        }
        let proposal = self.constraint.moved(scene.task.instance.universe, &self.request)?;
        scene.run.spend(self.request.effort as usize)?;
        proposal.as_ref().map(|items| scene.propose(items)).transpose()?;
        self.request.from = proposal;
        Ok(true)
    }
}
