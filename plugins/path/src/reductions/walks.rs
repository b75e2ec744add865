//! Backtracking with a cache, one level for each edge of the path.

use std::sync::{Arc, OnceLock};

use frontis_sdk::{Branching, Cell, Layout, Machine, Next, Reduction, State, Step, Ways};

use super::network::Network;

/// Longer paths are too many to follow, and more vertices too many for a table of distances.
const LONGEST: u32 = 40;
const MOST_VERTICES: usize = 8000;
const FAR: u8 = 100;

/// For each vertex, its neighbours with the number of edges to each, and its distances once they are needed.
#[derive(Clone)]
pub(super) struct Map(Arc<Places>);

struct Places {
    network: Network,
    limit: u32,
    neighbours: Vec<Vec<(usize, u32)>>,
    distances: Vec<OnceLock<Vec<u8>>>,
}

impl Map {
    /// `network` is not contracted.
    pub fn new(network: &Network) -> Option<Self> {
        let limit =
            network.limit.filter(|&limit| limit <= LONGEST && network.links.len() <= MOST_VERTICES)?;
        let neighbours = network.links.iter().map(|own| {
            own.iter().map(|(&other, link)| (other, link.iter().map(|term| term.count).sum())).collect()
        });
        let distances = vec![OnceLock::new(); network.links.len()];
        Some(Self(Arc::new(Places {
            network: network.clone(),
            limit,
            neighbours: neighbours.collect(),
            distances,
        })))
    }

    /// Its vertices are only the levels: one for the start, and one for each edge.
    pub fn reduction(&self) -> Reduction {
        let mut reduction = Reduction::new(self.0.limit as usize + 1, Vec::new());
        reduction.slack = self.0.network.slack();
        reduction.times_counted = if self.0.network.terminals.is_empty() { 2 } else { 1 };
        reduction
    }

    pub fn machine(&self, tightened: u32, mut layout: Layout) -> Machine {
        let (limit, count) = (self.0.limit.saturating_sub(tightened), self.0.neighbours.len() as u64);
        let here = layout.counter(count);
        let visited = (0..limit).map(|_| layout.counter(count)).collect();
        let to_goal = self
            .0
            .network
            .terminals
            .get(1)
            .map_or(vec![0; count as usize], |&goal| self.distances(goal).to_vec());
        layout.branching(Walks { map: self.clone(), limit: limit as u8, to_goal, here, visited })
    }

    fn distances(&self, source: usize) -> &[u8] {
        self.0.distances[source].get_or_init(|| {
            let mut distances = vec![FAR; self.0.neighbours.len()];
            self.0
                .network
                .nearest_first(source)
                .into_iter()
                .for_each(|(own, distance)| distances[own] = distance as u8);
            distances
        })
    }
}

/// The state holds where the path is, and those of its vertices that it could still run into, sorted. Each
/// is stored plus 1. After the first level, a path that is nowhere is complete.
struct Walks {
    map: Map,
    limit: u8,
    /// All 0 where the path may end anywhere.
    to_goal: Vec<u8>,
    here: Cell,
    visited: Vec<Cell>,
}

impl Walks {
    #[inline(always)]
    fn go(&self, next: &mut Next, place: Option<usize>, visited: impl Iterator<Item = usize>, count: u32) {
        next.push_counted(|state| {
            state.set(self.here, place.map_or(0, |place| place as u64 + 1));
            let stored = visited.map(|own| own as u64 + 1).chain(std::iter::repeat(0));
            self.visited.iter().zip(stored).for_each(|(&cell, own)| state.set(cell, own));
            Some(Ways { count, length: 0, most: 0 })
        });
    }
}

impl Branching for Walks {
    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        let (Places { network, neighbours, .. }, none) = (&*self.map.0, std::iter::empty);
        if at.level() == 0 {
            let starts = network.terminals.first().map_or(0..neighbours.len(), |&start| start..start + 1);
            return starts.filter(|_| self.limit > 0).for_each(|start| self.go(next, Some(start), none(), 1));
        }
        let Some(here) = (state.get(self.here) as usize).checked_sub(1) else {
            return self.go(next, None, none(), 1);
        };
        let (mut visited, mut count) = ([0; LONGEST as usize + 1], 0);
        for own in
            self.visited.iter().map_while(|&cell| (state.get(cell) as usize).checked_sub(1)).chain([here])
        {
            (visited[count], count) = (own, count + 1);
        }
        let visited = &mut visited[..count];
        visited.sort_unstable();
        let (left, goal) = (self.limit - at.level() as u8, network.terminals.get(1));
        let mut completed = 0;
        for &(onward, count) in &neighbours[here] {
            if self.to_goal[onward] > left || visited.contains(&onward) {
                continue;
            }
            if goal.is_none_or(|&goal| goal == onward) {
                completed += count;
            }
            if left > 0 && goal != Some(&onward) {
                let distances = self.map.distances(onward);
                let in_reach =
                    visited.iter().copied().filter(|&own| distances[own] + self.to_goal[own] <= left);
                self.go(next, Some(onward), in_reach, count);
            }
        }
        if completed > 0 {
            self.go(next, None, none(), completed);
        }
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.here) == 0
    }
}
