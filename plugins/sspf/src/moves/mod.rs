//! Annealing on forests. A move hangs a vertex on another parent, and its subtree follows or finds new parents.
//!
//! Each shelter has its own charge for being overfull, which rises while it is. So a full shelter passes
//! people on through its full neighbours to one with room.

mod forest;
mod ways;

use fastrand::Rng;
use frontis_sdk::{Moves, Outing, Solution, Universe, VertexId};

use crate::Sspf;
use forest::Forest;
pub(crate) use ways::Ways;

/// About how many moves are proposed in a microsecond.
const MOVES_PER_MICROSECOND: u64 = 20;
/// The temperature and the charges change in this many stages.
const STAGES: u64 = 200;
/// How often each way of a region is proposed, at the least and at the most.
const SWEEPS: [f64; 2] = [300.0, 3000.0];
/// In usual costs of an edge: the range of the first temperature, and the last.
const HOT: [f64; 2] = [0.1, 0.6];
const COLD: f64 = 0.02;

impl Moves for Sspf {
    fn moved(&self, outing: &Outing) -> Option<Solution> {
        let (ways, mut random) = (self.all_ways(), Rng::with_seed(outing.seed));
        let mut forest = Forest::new(self, ways, outing)?;
        let mut left = outing.effort * MOVES_PER_MICROSECOND;
        let between = |[least, most]: [f64; 2], random: &mut Rng| least * (most / least).powf(random.f64());
        while left > 0 && !ways.open.is_empty() {
            // Until all bounds are met, everything moves, and without heat.
            let (region, moves, heat) = if forest.is_within_bounds() {
                let sweeps = between(SWEEPS, &mut random);
                let size = between([50.0, (left as f64 / sweeps).max(50.0)], &mut random);
                let region = self.region(&forest, size as usize, &mut random);
                let moves = (region.len() as f64 * sweeps) as u64;
                (region, moves, between(HOT, &mut random))
            } else {
                (ways.open.clone(), left, COLD)
            };
            left = left.saturating_sub(moves.max(STAGES));
            for stage in 0..STAGES {
                let temperature = heat * (COLD / heat).powf(stage as f64 / (STAGES - 1) as f64);
                for _ in 0..moves / STAGES {
                    forest.try_move(region[random.usize(..region.len())], temperature, &mut random);
                }
                forest.adapt_charges();
            }
            forest.return_to_best();
        }
        Some(Solution::new(&self.graph, Universe::Edges, forest.edges()))
    }
}

impl Sspf {
    /// About `size` ways near a random one: mostly one across a border, where there is the most to gain.
    fn region(&self, forest: &Forest, size: usize, random: &mut Rng) -> Vec<u32> {
        let ways = self.all_ways();
        let mut drawn = std::iter::repeat_with(|| ways.open[random.usize(..ways.open.len())]);
        let first = drawn.next().unwrap_or_default();
        let centre = ways.all
            [drawn.take(200).find(|&way| forest.crosses_a_border(way)).unwrap_or(first) as usize]
            .child;
        let (mut region, mut queue, mut is_seen) = (Vec::new(), vec![centre], self.graph.mark(&[centre]));
        for place in 0.. {
            let Some(&vertex): Option<&VertexId> = queue.get(place).filter(|_| region.len() < size) else {
                break;
            };
            region.extend(Some(ways.of(vertex)).filter(|own| own.len() > 1).into_iter().flatten());
            let neighbours = self.graph.incident(vertex).iter().map(|&(_, other)| other);
            queue.extend(neighbours.filter(|other| !std::mem::replace(&mut is_seen[other.index()], true)));
        }
        region
    }
}
