//! Backtracking with a cache, one level for each edge of the path.

use std::sync::{Arc, OnceLock};

use frontis_sdk::{Counted, Counter, FieldReader, Machine, Reduction, Ways};

use super::bits_for;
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
    degrees: Vec<u64>,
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
            degrees: neighbours
                .clone()
                .map(|own: Vec<(_, u32)>| own.iter().map(|&(_, count)| u64::from(count)).sum())
                .collect(),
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

    pub fn machine(&self, tightened: u32) -> Machine {
        let (limit, count) = (self.0.limit.saturating_sub(tightened) as u8, self.0.neighbours.len());
        let goal = self.0.network.terminals.get(1).copied();
        let to_goal = goal.map_or(vec![0; count], |goal| self.distances(goal).to_vec());
        Machine::counting(Walks { map: self.clone(), limit, goal, to_goal, vertex_bits: bits_for(count) })
    }

    fn edges_between(&self, u: usize, v: usize) -> u64 {
        let own = &self.0.neighbours[u];
        own.binary_search_by_key(&v, |&(other, _)| other).map_or(0, |place| own[place].1.into())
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
    goal: Option<usize>,
    /// All 0 where the path may end anywhere.
    to_goal: Vec<u8>,
    vertex_bits: u32,
}

impl Walks {
    #[inline(always)]
    fn go(&self, next: &mut Counted, vertices: impl IntoIterator<Item = usize>, count: u32) {
        next.push(Ways { count, length: 0, most: 0 }, |state| {
            vertices.into_iter().for_each(|own| state.put(own as u64 + 1, self.vertex_bits));
        });
    }

    /// In how many ways one more edge completes the path.
    fn last_edges(&self, here: usize, visited: &[usize]) -> u64 {
        if let Some(goal) = self.goal {
            return self.map.edges_between(here, goal);
        }
        let distances = self.map.distances(here);
        let beside = visited.iter().filter(|&&own| distances[own] == 1);
        self.map.0.degrees[here] - beside.map(|&own| self.map.edges_between(here, own)).sum::<u64>()
    }
}

impl Counter for Walks {
    type Scratch = Vec<usize>;

    fn bits(&self) -> usize {
        usize::from(self.limit) * self.vertex_bits as usize
    }

    fn successors(&self, level: usize, mut state: FieldReader, visited: &mut Vec<usize>, next: &mut Counted) {
        let Places { network, neighbours, .. } = &*self.map.0;
        if level == 0 {
            let starts = network.terminals.first().map_or(0..neighbours.len(), |&start| start..start + 1);
            return starts.filter(|_| self.limit > 0).for_each(|start| self.go(next, [start], 1));
        }
        let mut vertices = std::iter::from_fn(|| (state.take(self.vertex_bits) as usize).checked_sub(1));
        let Some(here) = vertices.next() else { return self.go(next, [], 1) };
        visited.clear();
        visited.extend(vertices);
        visited.insert(visited.partition_point(|&own| own < here), here);
        let (left, mut completed) = (self.limit - level as u8, 0);
        for &(onward, count) in &neighbours[here] {
            if self.to_goal[onward] > left || visited.contains(&onward) {
                continue;
            }
            if self.goal.is_none_or(|goal| goal == onward) {
                completed += u64::from(count);
            }
            match left {
                _ if self.goal == Some(onward) => {}
                0 => {}
                1 => completed += u64::from(count) * self.last_edges(onward, visited),
                _ => {
                    let distances = self.map.distances(onward);
                    let in_reach =
                        visited.iter().copied().filter(|&own| distances[own] + self.to_goal[own] <= left);
                    self.go(next, [onward].into_iter().chain(in_reach), count);
                }
            }
        }
        while completed > 0 {
            let count = completed.min(u32::MAX.into());
            self.go(next, [], count as u32);
            completed -= count;
        }
    }

    fn accepts(&self, mut state: FieldReader) -> bool {
        state.take(self.vertex_bits) == 0
    }
}
