//! New partitions: from nothing, from one, and from two.
//!
//! Each anneals on a contracted map first, where a move shifts a whole neighbourhood, and then on ever finer ones.

use fastrand::Rng;
use frontis_sdk::Result;

use super::anneal::{Schedule, anneal};
use super::map::{Clusters, Ladder, Map, NONE};
use super::regions;
use crate::model::Run;

/// The temperatures at which a new partition starts, and one that is only to be mended.
const HOT: f64 = 1.2;
const WARM: f64 = 0.5;
/// On the map itself, and on contracted ones, whose vertices are too heavy to balance exactly.
const FINE: Schedule = Schedule { temperature: [WARM, 0.25], penalty: [0.15, 1.0], sweeps: 300 };
const COARSE: Schedule = Schedule { penalty: [0.2, 0.6], sweeps: 100, ..FINE };
const FEWEST_CLUSTERS_PER_PART: f64 = 10.0;

pub(super) struct Breeder<'a> {
    pub random: &'a mut Rng,
    pub run: &'a Run,
}

/// Some neighbouring parts of a partition, as a map of their own.
pub(super) struct Excerpt {
    pub map: Map,
    pub part_of: Vec<u32>,
    /// Their numbers in the whole.
    pub parts: Vec<u32>,
    vertices: Clusters,
}

impl Excerpt {
    /// Up to `most` parts, around the part of one vertex.
    pub fn new(map: &Map, part_of: &[u32], around: u32, most: usize, random: &mut Rng) -> Self {
        let borders: Vec<[u32; 2]> = map
            .edges()
            .map(|(ends, _)| ends.map(|end| part_of[end as usize]))
            .filter(|[a, b]| a != b)
            .collect();
        let mut parts = vec![part_of[around as usize]];
        while parts.len() < most {
            let leaving = borders.iter().filter(|[a, b]| parts.contains(a) != parts.contains(b));
            let Some(&[a, b]) = random.choice(leaving.collect::<Vec<_>>()) else { break };
            parts.push(if parts.contains(&a) { b } else { a });
        }
        let vertices = Clusters::selecting(part_of.iter().map(|part| parts.contains(part)));
        let own_number =
            |part: u32| parts.iter().position(|&own| own == part).map_or(NONE, |place| place as u32);
        let part_of = vertices.gather(part_of).into_iter().map(own_number).collect();
        Self { map: map.contracted(&vertices), part_of, parts, vertices }
    }

    /// The whole partition, with these parts drawn anew.
    pub fn replacing(&self, whole: &[u32], redrawn: &[u32]) -> Vec<u32> {
        let pick = |(own, &old): (u32, &u32)| self.parts.get(own as usize).copied().unwrap_or(old);
        self.vertices.spread(redrawn).into_iter().zip(whole).map(pick).collect()
    }
}

impl Breeder<'_> {
    /// `None` if the map has no partition into so many connected parts.
    pub fn fresh(&mut self, map: &Map, parts: usize) -> Result<Option<Vec<u32>>> {
        let ladder = self.ladder(map, vec![0; map.len()], parts)?;
        let Some(part_of) = regions::grow(ladder.coarsest(map), parts, self.random) else { return Ok(None) };
        self.descend(map, &ladder, part_of, parts, HOT).map(Some)
    }

    /// A partition near one, in which what it and another both keep together moves as one at first.
    pub fn cross(&mut self, map: &Map, own: &[u32], other: &[u32], parts: usize) -> Result<Vec<u32>> {
        let kinds =
            own.iter().zip(other).map(|(&own, &other)| other.wrapping_mul(parts as u32).wrapping_add(own));
        let ladder = self.ladder(map, kinds.collect(), parts)?;
        let heat = WARM * (0.6 + self.random.f64());
        self.descend(map, &ladder, ladder.gather(own), parts, heat)
    }

    /// A partition very near one.
    pub fn mend(&mut self, map: &Map, part_of: Vec<u32>, parts: usize) -> Result<Vec<u32>> {
        anneal(map, part_of, parts, FINE, self.random, self.run)
    }

    fn ladder(&mut self, map: &Map, kinds: Vec<u32>, parts: usize) -> Result<Ladder> {
        self.run.spend(map.len())?;
        // From a few clusters for each part up to no contraction at all, evenly in the logarithm.
        let fewest = FEWEST_CLUSTERS_PER_PART * parts as f64;
        let size = fewest * (map.len() as f64 / fewest).powf(self.random.f64());
        Ok(Ladder::new(map, kinds, size as usize, self.random))
    }

    fn descend(
        &mut self,
        map: &Map,
        ladder: &Ladder,
        mut part_of: Vec<u32>,
        parts: usize,
        mut heat: f64,
    ) -> Result<Vec<u32>> {
        for rung in (0..=ladder.0.len()).rev() {
            let heated = |usual: Schedule| Schedule { temperature: [heat, usual.temperature[1]], ..usual };
            part_of = match rung.checked_sub(1).map(|rung| &ladder.0[rung]) {
                None => anneal(map, part_of, parts, heated(FINE), self.random, self.run)?,
                Some((clusters, coarse)) => {
                    clusters.spread(&anneal(coarse, part_of, parts, heated(COARSE), self.random, self.run)?)
                }
            };
            heat = heat.min(WARM);
        }
        Ok(part_of)
    }
}
