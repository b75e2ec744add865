//! A few good partitions that differ from each other.

use fastrand::Rng;

use super::map::Map;

/// How good a partition is; less is better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Merit {
    /// It is a solution, of this cost.
    Valid(i128),
    /// It is none: by how much its measures miss their budgets, and its cut with a charge for imbalance.
    Invalid(i128, f64),
}

#[derive(Clone)]
pub(super) struct Member {
    pub part_of: Vec<u32>,
    pub parts: usize,
    pub merit: Merit,
    /// The numbers of the ties that it cuts, ascending.
    cut: Vec<u32>,
}

impl Member {
    pub fn new(map: &Map, part_of: Vec<u32>, parts: usize, merit: Merit) -> Self {
        let cut = map.edges().zip(0..).filter(|&(([u, v], _), _)| part_of[u as usize] != part_of[v as usize]);
        Self { cut: cut.map(|(_, tie)| tie).collect(), part_of, parts, merit }
    }

    /// The share of its cut ties that the other does not cut.
    fn distance(&self, other: &Self) -> f64 {
        self.cut.iter().filter(|tie| other.cut.binary_search(tie).is_err()).count() as f64
            / self.cut.len().max(1) as f64
    }
}

/// Members nearer than this compete for one place.
const NICHE: f64 = 0.3;

/// The best comes first.
#[derive(Default)]
pub(super) struct Population(pub Vec<Member>);

impl Population {
    /// A member, the better ones more often.
    pub fn pick(&self, random: &mut Rng) -> &Member {
        &self.0[random.usize(..self.0.len()).min(random.usize(..self.0.len()))]
    }

    /// Says whether it is the best so far.
    pub fn add(&mut self, new: Member, room: usize) -> bool {
        let is_near = |old: &Member| new.distance(old) < NICHE;
        if self.0.iter().any(|old| old.merit < new.merit && is_near(old)) {
            return false;
        }
        let is_best = self.0.first().is_none_or(|best| new.merit < best.merit);
        self.0.retain(|old| !is_near(old));
        self.0.insert(self.0.partition_point(|old| old.merit < new.merit), new);
        self.0.truncate(room);
        is_best
    }
}
