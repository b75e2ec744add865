//! A population of partitions, which annealing starts, crosses and redraws in part.

use frontis_sdk::Result;

use super::breed::{Breeder, Excerpt};
use super::population::{Member, Merit, Population};
use super::setting::Setting;
use crate::engines::search::scene::{Scene, Tactic};

/// The population's size.
const ROOM: usize = 12;
/// The chances, in percent, that a child is new, or has some of its parts drawn anew. The rest are crossed.
const FRESH: u8 = 20;
const REDRAWN: u8 = 40;
/// A redrawn partition is mended as a whole if it cuts at most this many usual ties more.
const PROMISING: f64 = 4.0;
/// What a usual vertex of imbalance counts, in usual ties, among partitions that are no solutions.
const IMBALANCE: f64 = 2.0;
/// The population starts over after this many children in vain, or as many as its best took.
const PATIENCE: usize = 4000;

pub(crate) struct Evolution {
    setting: Setting,
    population: Population,
    children: usize,
    children_until_best: usize,
}

impl Evolution {
    pub fn start(scene: &mut Scene) -> Result<Box<dyn Tactic>> {
        let setting = Setting::new(scene.task, &mut scene.random)?;
        let mut own =
            Self { setting, population: Population::default(), children: 0, children_until_best: 0 };
        if let Some(start) = &scene.run.options().start {
            let ((part_of, parts), [fewest, most]) =
                (own.setting.parts_of(start.items()), own.setting.part_counts());
            if (fewest..=most).contains(&parts) {
                own.setting.vary(Some(&part_of), parts, &mut scene.random);
                let mended = breeder(scene).mend(&own.setting.map, part_of.clone(), parts)?;
                [part_of, mended].into_iter().try_for_each(|part_of| own.admit(part_of, parts, scene))?;
            }
        }
        Ok(Box::new(own))
    }

    /// Where the number of parts is open: one near the best so far, or near the end that the costs favour.
    fn part_count(&self, scene: &mut Scene) -> usize {
        let [fewest, most] = self.setting.part_counts();
        let offset = ((most - fewest + 2) as f64).powf(scene.random.f64()) as usize - 1;
        let count = match self.population.0.first() {
            Some(Member { parts, merit: Merit::Valid(_), .. }) if scene.random.bool() => {
                parts + scene.random.usize(..3) - 1
            }
            _ if self.setting.map.edges().map(|(_, cost)| cost).sum::<f32>() >= 0.0 => fewest + offset,
            _ => most.saturating_sub(offset),
        };
        count.clamp(fewest, most)
    }

    fn redraw(&self, Member { part_of, parts, .. }: Member, scene: &mut Scene) -> Result<Vec<u32>> {
        let (map, random) = (&self.setting.map, &mut scene.random);
        let excerpt = Excerpt::new(
            map,
            &part_of,
            random.u32(..map.len() as u32),
            random.usize(2..=3).min(parts - 1),
            random,
        );
        let Some(redrawn) = breeder(scene).fresh(&excerpt.map, excerpt.parts.len())? else {
            return Ok(part_of);
        };
        let (whole, loss) = (
            excerpt.replacing(&part_of, &redrawn),
            excerpt.map.cut(&redrawn) - excerpt.map.cut(&excerpt.part_of),
        );
        // Among many parts, mending them all would cost far more than redrawing a few.
        let is_promising = loss != 0.0 && loss < PROMISING * map.unit && scene.random.usize(..parts) < ROOM;
        if is_promising { breeder(scene).mend(map, whole, parts) } else { Ok(whole) }
    }

    fn admit(&mut self, part_of: Vec<u32>, parts: usize, scene: &mut Scene) -> Result<()> {
        let map = &self.setting.map;
        let (imbalance, items) = (map.imbalance(&part_of, parts), self.setting.items(&part_of));
        let merit = match scene.propose(&items)? {
            Some(cost) => Merit::Valid(cost),
            None => {
                Merit::Invalid(scene.excess(&items)?, map.cut(&part_of) / map.unit + IMBALANCE * imbalance)
            }
        };
        if self.population.add(Member::new(map, part_of, parts, merit), ROOM) {
            self.children_until_best = self.children;
        }
        Ok(())
    }
}

fn breeder<'a>(scene: &'a mut Scene) -> Breeder<'a> {
    Breeder { random: &mut scene.random, run: scene.run }
}

impl Tactic for Evolution {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        self.children += 1;
        if self.children > self.children_until_best + PATIENCE.max(self.children_until_best) {
            (self.population, self.children, self.children_until_best) = (Population::default(), 0, 0);
        }
        let dice = scene.random.u8(..100);
        // Where parts are many, whole partitions are dear and all alike, so most children are redrawn.
        let is_mostly_local =
            self.population.0.first().is_some_and(|best| scene.random.usize(..best.parts) >= ROOM);
        if self.population.0.is_empty() || !is_mostly_local && (self.children < ROOM || dice < FRESH) {
            let parts = self.part_count(scene);
            self.setting.vary(None, parts, &mut scene.random);
            let fresh = breeder(scene).fresh(&self.setting.map, parts)?;
            return fresh.map_or(Ok(()), |part_of| self.admit(part_of, parts, scene)).map(|()| true);
        }
        let parent = self.population.pick(&mut scene.random).clone();
        let parts = parent.parts;
        self.setting.vary(Some(&parent.part_of), parts, &mut scene.random);
        let child = if parts > 2 && (is_mostly_local || dice < FRESH + REDRAWN) {
            self.redraw(parent, scene)?
        } else {
            let other = if scene.random.bool() { self.population.pick(&mut scene.random) } else { &parent };
            breeder(scene).cross(&self.setting.map, &parent.part_of, &other.part_of, parts)?
        };
        self.admit(child, parts, scene).map(|()| true)
    }
}
