//! Has an exact engine solve the items around a vertex again, with all others as they are.

use frontis_sdk::Result;

use super::scene::{Reach, Scene, Tactic};
use crate::engines::interface::{Window, Windows};

/// The work that one window may take, and more for each item, as the fixed ones are gone through too.
const EFFORT: u64 = 60_000;
const EFFORT_PER_ITEM: u64 = 10;

pub(super) struct Resolving<'a> {
    windows: Box<dyn Windows + 'a>,
    reach: Reach,
}

impl<'a> Resolving<'a> {
    pub fn new(windows: Box<dyn Windows + 'a>) -> Self {
        Self { windows, reach: Reach::new(60.0) }
    }
}

impl Tactic for Resolving<'_> {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        let Some((cost, around)) = scene.current() else { return Ok(false) };
        let (count, centre) = (scene.task.instance.item_count(), scene.random_vertex());
        let mut is_free = vec![false; count];
        scene
            .items_around(centre, self.reach.size())
            .into_iter()
            .for_each(|item| is_free[item as usize] = true);
        let effort = EFFORT + EFFORT_PER_ITEM * count as u64;
        let window = Window { around: &around, is_free: &is_free, cutoff: Some(cost), effort };
        let resolved = self.windows.resolve(window, &scene.run.within(2 * effort));
        let resolved = scene.unless_spent(resolved)?.unwrap_or_default();
        self.reach.adapt(resolved.is_complete, count);
        resolved.best.map(|items| scene.propose(&items)).transpose().map(|_| true)
    }
}
