//! Trees that grow from one side through the free vertices, and share no capacity.
//!
//! Each vertex's weight is spread over its trees. The other side can take weight from a tree only by cutting
//! it, so it must cut at least as many trees as the heaviest take to give it what it needs.

use super::flow::Flow;
use super::network::{Arc, FREE, Network, Side};

/// How often each vertex's weight is spread anew.
const PASSES: usize = 2;
/// An edge far dearer than the others is not filled with trees.
const MOST_TREES_ON_AN_EDGE: i64 = 16;

/// Its buffers are reused from node to node.
#[derive(Default)]
pub(super) struct Packing {
    /// The capacity that one tree takes of each of its edges.
    pub quantum: i64,
    /// For each edge, how many more trees it can hold.
    room: Vec<u8>,
    /// For each vertex, its trees, each with its share of the vertex's weight.
    shares: Vec<Vec<(u32, i64)>>,
    /// For each vertex, a bit for each of its trees, by their numbers' last bits.
    held: Vec<u64>,
    /// For each tree, the vertices from which it may still grow.
    tips: Vec<Vec<u32>>,
    growing: Vec<u32>,
    weights: Vec<i64>,
    /// For each number of trees that are cut, the most weight that the other side can have.
    takings: Vec<i64>,
}

impl Packing {
    pub fn new(network: &Network) -> Self {
        let mean =
            network.edges.iter().map(|&(_, cost)| cost).sum::<i64>() / network.edges.len().max(1) as i64;
        let vertices = network.weights.len();
        Self {
            quantum: (mean / 2).max(1),
            shares: vec![Vec::new(); vertices],
            held: vec![0; vertices],
            ..Self::default()
        }
    }

    /// `distances` are those from the vertices that have a side.
    pub fn pack(&mut self, network: &Network, sides: &[Side], main: Side, flow: &Flow, distances: &[u32]) {
        self.grow(network, sides, main, flow, distances);
        self.spread(network);
        let is_beyond_trees = |&vertex: &usize| sides[vertex] != main && self.held[vertex] == 0;
        let mut sum: i64 =
            (0..sides.len()).filter(is_beyond_trees).map(|vertex| network.weights[vertex]).sum();
        self.takings.clear();
        self.takings.push(0);
        self.takings.extend(&self.weights);
        self.takings[1..].sort_unstable_by(|a, b| b.cmp(a));
        for taking in &mut self.takings {
            sum += *taking;
            *taking = sum;
        }
    }

    /// The most weight that the other side can have if it cuts at most so many trees.
    pub fn most_taken(&self, trees: usize) -> i64 {
        self.takings[trees.min(self.weights.len())]
    }

    /// The same if it has this vertex, which cuts all of the vertex's trees; `None` if those are too many.
    pub fn most_taken_with(&self, vertex: u32, trees: usize) -> Option<i64> {
        let own = &self.shares[vertex as usize];
        let others = self.most_taken(trees.checked_sub(own.len())?);
        Some(others + own.iter().map(|&(tree, _)| self.weights[tree as usize]).sum::<i64>())
    }

    /// The weight of the heaviest tree at a vertex, or of all if none reaches it.
    pub fn weight_at(&self, vertex: u32) -> i64 {
        let own = self.shares[vertex as usize].iter().map(|&(tree, _)| self.weights[tree as usize]);
        own.max().unwrap_or_else(|| self.most_taken(1) - self.most_taken(0))
    }

    /// Each tree takes one edge in turn, as a path that heads for far and empty places, so that none is walled in.
    fn grow(&mut self, network: &Network, sides: &[Side], main: Side, flow: &Flow, distances: &[u32]) {
        let Self { quantum, room, shares, held, tips, growing, .. } = self;
        let trees_in = |unused: i64| {
            if *quantum == 1 { unused } else { unused / *quantum }.min(MOST_TREES_ON_AN_EDGE) as u8
        };
        room.clear();
        room.extend((0..network.edges.len()).map(|edge| trees_in(flow.unused(edge))));
        shares.iter_mut().for_each(Vec::clear);
        held.fill(0);
        for vertex in network.all().filter(|&vertex| sides[vertex as usize] == main) {
            for &Arc { to, number } in
                network.arcs(vertex).iter().filter(|arc| sides[arc.to as usize] == FREE)
            {
                for _ in 0..room[number as usize / 2] {
                    let tree = growing.len();
                    tips.resize_with(tips.len().max(tree + 1), Vec::new);
                    tips[tree].push(to);
                    // Trees that share a bit may both start here. They only keep out of each other's way later.
                    held[to as usize] |= 1 << (tree % 64);
                    shares[to as usize].push((tree as u32, 0));
                    growing.push(tree as u32);
                }
            }
        }
        self.weights.clear();
        self.weights.resize(growing.len(), 0);
        while !growing.is_empty() {
            growing.retain(|&tree| {
                let (tips, bit) = (&mut tips[tree as usize], 1 << (tree % 64));
                while let Some(&tip) = tips.last() {
                    let (mut least, mut best) = (u64::MAX, Arc { to: 0, number: 0 });
                    for &arc in network.arcs(tip) {
                        let to = arc.to as usize;
                        let is_open =
                            (room[arc.number as usize / 2] > 0) & (sides[to] == FREE) & (held[to] & bit == 0);
                        let crowding = if is_open {
                            (shares[to].len() as u64) << 32 | u64::from(!distances[to])
                        } else {
                            u64::MAX
                        };
                        (least, best) = if crowding < least { (crowding, arc) } else { (least, best) };
                    }
                    if least < u64::MAX {
                        room[best.number as usize / 2] -= 1;
                        held[best.to as usize] |= bit;
                        shares[best.to as usize].push((tree, 0));
                        tips.push(best.to);
                        return true;
                    }
                    tips.pop();
                }
                false
            });
        }
    }

    /// Pours each vertex's weight into its lightest trees.
    fn spread(&mut self, network: &Network) {
        let weights = &mut self.weights;
        for (shares, &weight) in
            self.shares.iter_mut().zip(&network.weights).filter(|(shares, _)| shares.len() == 1)
        {
            weights[shares[0].0 as usize] += weight;
        }
        for _ in 0..PASSES {
            for (shares, &weight) in
                self.shares.iter_mut().zip(&network.weights).filter(|(shares, _)| shares.len() > 1)
            {
                shares.iter().for_each(|&(tree, share)| weights[tree as usize] -= share);
                shares.sort_unstable_by_key(|&(tree, _)| weights[tree as usize]);
                let (mut filled, mut total) = (0, weight);
                while shares
                    .get(filled)
                    .is_some_and(|&(tree, _)| weights[tree as usize] * filled as i64 <= total)
                {
                    total += weights[shares[filled].0 as usize];
                    filled += 1;
                }
                let (level, odd) = (total / filled as i64, total % filled as i64);
                for (place, (tree, share)) in shares.iter_mut().enumerate() {
                    *share = if place < filled {
                        level + i64::from((place as i64) < odd) - weights[*tree as usize]
                    } else {
                        0
                    };
                    weights[*tree as usize] += *share;
                }
            }
        }
    }
}
