//! Annealing for sets of vertices whose removal leaves light parts.
//!
//! The other vertices lie in bins, between which there is no edge, so a part weighs no more than its bin.
//! A move puts a vertex of the set into a bin, and its neighbours from other bins into the set.

use frontis_sdk::Result;

use super::breed::Breeder;
use super::map::{Map, NONE};
use super::setting::Setting;
use crate::engines::search::scene::{Scene, Tactic};

const STAGES: usize = 32;
/// In usual costs of a vertex: at the start of a new set, at that of a known one, and at the end.
const HOT: f64 = 0.5;
const WARM: f64 = 0.35;
const COLD: f64 = 0.12;
/// In usual costs for each usual vertex of overweight, at the start and at the end.
const PENALTY: [f64; 2] = [0.1, 2.0];
/// The moves proposed for each vertex of the set, and in one unit of a run's work.
const SWEEPS: usize = 1000;
const MOVES_PER_UNIT: usize = 20;

pub(crate) struct Separation {
    setting: Setting,
    /// Each vertex's cost, with a mean of 1.
    costs: Vec<f64>,
    /// The cost of the best set so far, each vertex's bin in it, and the number of bins.
    best: Option<(i128, Vec<u32>, usize)>,
}

impl Separation {
    pub fn start(scene: &mut Scene) -> Result<Box<dyn Tactic>> {
        let setting = Setting::new(scene.task, &mut scene.random)?;
        let of_item = scene.task.costs.of_item().filter(|of_item| of_item.iter().any(|&cost| cost > 0));
        let cost = |vertex: usize| of_item.map_or(1.0, |of_item| of_item[vertex].max(0) as f64);
        let mean = (0..setting.map.len()).map(cost).sum::<f64>() / setting.map.len() as f64;
        Ok(Box::new(Self {
            costs: (0..setting.map.len()).map(|vertex| cost(vertex) / mean).collect(),
            setting,
            best: None,
        }))
    }

    /// Bins from a partition, of each of whose cut edges one end goes into the set.
    fn fresh(&self, scene: &mut Scene) -> Result<(Vec<u32>, usize)> {
        let (map, [fewest, most]) = (&self.setting.map, self.setting.part_counts());
        let bins = (fewest + scene.random.usize(..=1 + fewest / 3)).min(most);
        let partition = Breeder { random: &mut scene.random, run: scene.run }.fresh(map, bins)?;
        let mut bin_of = partition.unwrap_or_else(|| vec![NONE; map.len()]);
        for ([u, v], _) in map.edges() {
            if bin_of[u as usize] != bin_of[v as usize] && bin_of[u as usize] != NONE {
                bin_of[v as usize] = NONE;
            }
        }
        Ok((bin_of, bins))
    }
}

impl Tactic for Separation {
    fn attempt(&mut self, scene: &mut Scene) -> Result<bool> {
        let (heat, (bin_of, bins)) = match &self.best {
            Some((_, bin_of, bins)) if scene.random.u8(..3) == 0 => (WARM, (bin_of.clone(), *bins)),
            _ => (HOT, self.fresh(scene)?),
        };
        let (map, random) = (&self.setting.map, &mut scene.random);
        let sums = map.loads.iter().map(|load| load.sums(&bin_of, bins)).collect();
        let set = (0..map.len() as u32).filter(|&vertex| bin_of[vertex as usize] == NONE).collect();
        let mut own = Bins { map, costs: &self.costs, bin_of, sums, set };
        let (mut cost, mut best) = (0.0, None);
        for stage in 0..STAGES {
            let along =
                |[start, end]: [f64; 2]| start * (end / start).powf(stage as f64 / (STAGES - 1) as f64);
            let (temperature, penalty, moves) =
                (along([heat, COLD]), along(PENALTY), (1 + own.set.len()) * SWEEPS / STAGES);
            scene.run.spend(1 + moves / MOVES_PER_UNIT)?;
            for _ in 0..moves {
                let allowed = -temperature * f64::from(random.f32()).ln();
                let Some(change) = own.try_move(random, bins, allowed, penalty) else { continue };
                cost += change;
                if stage >= STAGES / 2
                    && best.as_ref().is_none_or(|&(least, _)| cost < least)
                    && own.overweight() == 0.0
                {
                    best = Some((cost, own.bin_of.clone()));
                }
            }
        }
        let bin_of = best.map_or(own.bin_of, |(_, bin_of)| bin_of);
        if let Some(cost) = scene.propose(&self.setting.items(&bin_of))?
            && self.best.as_ref().is_none_or(|&(least, ..)| cost <= least)
        {
            self.best = Some((cost, bin_of, bins));
        }
        Ok(true)
    }
}

struct Bins<'a> {
    map: &'a Map,
    costs: &'a [f64],
    bin_of: Vec<u32>,
    /// For each load and bin.
    sums: Vec<Vec<f64>>,
    set: Vec<u32>,
}

impl Bins<'_> {
    fn overweight(&self) -> f64 {
        let loads = self.map.loads.iter().zip(&self.sums);
        loads.flat_map(|(load, sums)| sums.iter().map(|sum| (sum - load.max).max(0.0) / load.unit)).sum()
    }

    /// Adds a vertex's weights to a bin, or takes them away, and gives the change of the overweight.
    fn weigh(&mut self, vertex: u32, bin: u32, sign: f64) -> f64 {
        let mut change = 0.0;
        for (load, sums) in self.map.loads.iter().zip(&mut self.sums) {
            let sum = &mut sums[bin as usize];
            change -= (*sum - load.max).max(0.0) / load.unit;
            *sum += sign * load.weights[vertex as usize];
            change += (*sum - load.max).max(0.0) / load.unit;
        }
        change
    }

    /// Makes a random move if it costs less than allowed, and gives the change of the set's cost.
    fn try_move(
        &mut self,
        random: &mut fastrand::Rng,
        bins: usize,
        allowed: f64,
        penalty: f64,
    ) -> Option<f64> {
        let (map, place) = (self.map, random.usize(..=self.set.len()));
        let Some(&vertex) = self.set.get(place) else {
            return self.try_joining(random.u32(..map.len() as u32), allowed, penalty);
        };
        let beside = random.choice(map.ties(vertex)).map(|&(other, _)| self.bin_of[other as usize]);
        let bin = beside.filter(|&bin| bin != NONE).unwrap_or_else(|| random.u32(..bins as u32));
        let strangers =
            |bin_of: &[u32], &(other, _): &(u32, f32)| ![NONE, bin].contains(&bin_of[other as usize]);
        let (mut change, mut overweight) = (-self.costs[vertex as usize], self.weigh(vertex, bin, 1.0));
        for tie in map.ties(vertex) {
            if strangers(&self.bin_of, tie) {
                change += self.costs[tie.0 as usize];
                overweight += self.weigh(tie.0, self.bin_of[tie.0 as usize], -1.0);
            }
        }
        let is_taken = change + penalty * overweight <= allowed;
        for tie in map.ties(vertex) {
            if strangers(&self.bin_of, tie) && is_taken {
                self.bin_of[tie.0 as usize] = NONE;
                self.set.push(tie.0);
            } else if strangers(&self.bin_of, tie) {
                self.weigh(tie.0, self.bin_of[tie.0 as usize], 1.0);
            }
        }
        if is_taken {
            self.bin_of[self.set.swap_remove(place) as usize] = bin;
        } else {
            self.weigh(vertex, bin, -1.0);
        }
        is_taken.then_some(change)
    }

    /// The only way for a bin that touches no other to lose weight.
    fn try_joining(&mut self, vertex: u32, allowed: f64, penalty: f64) -> Option<f64> {
        let bin = Some(self.bin_of[vertex as usize]).filter(|&bin| bin != NONE)?;
        if self.costs[vertex as usize] + penalty * self.weigh(vertex, bin, -1.0) > allowed {
            self.weigh(vertex, bin, 1.0);
            return None;
        }
        self.bin_of[vertex as usize] = NONE;
        self.set.push(vertex);
        Some(self.costs[vertex as usize])
    }
}
