//! Local search that needs only the plain checks: it flips one item, then some near it.

use frontis_sdk::Result;

use super::scene::{Scene, Tactic};

/// How many items around a vertex one attempt may flip.
const NEAR: usize = 20;

#[derive(Default)]
pub(super) struct Flips {
    /// How many sets it has tried while there was no solution to start from.
    guesses: usize,
}

fn flipped(items: &[u32], item: u32) -> Vec<u32> {
    let mut items = items.to_vec();
    match items.binary_search(&item) {
        Ok(place) => drop(items.remove(place)),
        Err(place) => items.insert(place, item),
    }
    items
}

impl Tactic for Flips {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        let (costs, count) = (scene.task.costs, scene.task.instance.item_count() as u32);
        let Some((_, items)) = scene.current().filter(|_| count > 0) else {
            // Nothing, everything, and then random sets.
            let share = [0.0, 1.0].get(self.guesses).copied().unwrap_or_else(|| scene.random.f64());
            self.guesses += 1;
            let guess: Vec<u32> = (0..count).filter(|_| scene.random.f64() < share).collect();
            return scene.propose(&guess).map(|_| true);
        };
        let centre = scene.random_vertex();
        let mut near = scene.items_around(centre, NEAR);
        scene.random.shuffle(&mut near);
        near.truncate(NEAR);
        let Some(first) = near.pop() else { return scene.run.spend(1).map(|()| true) };
        // The first flip may cost more or break a constraint. The others must mend that, or gain.
        let mut items = flipped(&items, first);
        let mut cost = scene.propose(&items)?;
        for item in near {
            let next = flipped(&items, item);
            if costs.of_item().is_some() && cost.is_some() && Some(costs.of(&next)?) >= cost {
                continue;
            }
            if let Some(next_cost) = scene.propose(&next)?.filter(|&next| cost.is_none_or(|cost| next < cost))
            {
                (items, cost) = (next, Some(next_cost));
            }
        }
        Ok(true)
    }
}
