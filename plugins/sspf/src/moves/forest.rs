//! A forest that is always a plan, though its trees may be out of bounds, and its moves.

use fastrand::Rng;
use frontis_sdk::{EdgeId, Graph, Outing, VertexId};

use super::ways::{Way, Ways};
use crate::Sspf;

/// In place of a way, for a shelter itself; and of a shelter, for a vertex that has none yet.
const NONE: u32 = u32::MAX;
/// A move may pull this many vertices along towards the new shelter, and change this many in all.
const LONGEST_CHAIN: usize = 8;
const MOST_CHANGES: usize = 150;
/// The charges, in usual costs for each usual weight: the least, the first and the most.
const CHARGES: [f64; 3] = [0.01, 0.3, 1e6];

/// One bound on the trees' weights, measured in usual weights.
struct Load {
    weights: Vec<f64>,
    limits: [f64; 2],
    unit: f64,
    sums: Vec<f64>,
}

impl Load {
    fn miss(&self, shelter: usize) -> f64 {
        (self.limits[0] - self.sums[shelter]).max(self.sums[shelter] - self.limits[1]).max(0.0) / self.unit
    }
}

pub(super) struct Forest<'a> {
    graph: &'a Graph,
    ways: &'a Ways,
    /// For each way, in usual costs.
    costs: Vec<f64>,
    loads: Vec<Load>,
    way_of: Vec<u32>,
    shelter_of: Vec<u32>,
    charges: Vec<f64>,
    /// The changes of the cost and of the charged misses since the start, and how many sums are out of bounds.
    cost: f64,
    charged: f64,
    misses: usize,
    /// The least cost within bounds, and the former way of each vertex that changed since.
    least_cost: Option<f64>,
    trail: Vec<u32>,
}

impl<'a> Forest<'a> {
    /// As much of the outing's set as is a plan, with each other vertex at the nearest shelter that it can reach.
    pub fn new(sspf: &'a Sspf, ways: &'a Ways, outing: &Outing) -> Option<Self> {
        let (graph, shelters) = (&sspf.graph, sspf.shelters.len());
        let usual = |values: &mut dyn ExactSizeIterator<Item = f64>| {
            let count = values.len() as f64;
            Some(values.sum::<f64>() / count).filter(|&mean| mean > 0.0).unwrap_or(1.0)
        };
        let (way_of, shelter_of) = [outing.from.as_ref(), None].into_iter().find_map(|from| {
            let (mut way_of, mut shelter_of) =
                (vec![NONE; graph.vertex_count()], vec![NONE; graph.vertex_count()]);
            sspf.shelters.iter().zip(0..).for_each(|(root, shelter)| shelter_of[root.index()] = shelter);
            for is_first_pass in [true, false] {
                for &way in &ways.outwards {
                    let Way { child, parent, edge, shelter } = ways.all[way as usize];
                    let is_wanted = !is_first_pass || from.is_some_and(|from| from.contains(edge));
                    if is_wanted && shelter_of[child.index()] == NONE && shelter_of[parent.index()] == shelter
                    {
                        (way_of[child.index()], shelter_of[child.index()]) = (way, shelter);
                    }
                }
            }
            (!shelter_of.contains(&NONE)).then_some((way_of, shelter_of))
        })?;
        let loads = outing.bounds.iter().map(|bound| {
            let (weights, mut sums) =
                (bound.weights.iter().map(|&weight| weight as f64).collect::<Vec<_>>(), vec![0.0; shelters]);
            weights.iter().zip(&shelter_of).for_each(|(weight, &shelter)| sums[shelter as usize] += weight);
            let mut limits =
                [bound.min.map_or(f64::MIN, |min| min as f64), bound.max.map_or(f64::MAX, |max| max as f64)];
            if let Some((above, below)) = bound.ratio {
                // One of the ranges that are within the ratio.
                let (mean, spread) =
                    (sums.iter().sum::<f64>() / shelters as f64, (above as f64 / below as f64).sqrt());
                limits = [limits[0].max(mean / spread), limits[1].min(mean * spread)];
            }
            Load { unit: usual(&mut weights.iter().map(|weight| weight.max(0.0))), weights, limits, sums }
        });
        let loads: Vec<Load> = loads.collect();
        let misses =
            loads.iter().map(|load| (0..shelters).filter(|&shelter| load.miss(shelter) > 0.0).count()).sum();
        let unit = usual(&mut outing.costs.iter().map(|cost| cost.abs()));
        Some(Self {
            costs: ways.all.iter().map(|way| outing.costs[way.edge.index()] / unit).collect(),
            charges: vec![CHARGES[1]; shelters],
            least_cost: (misses == 0).then_some(0.0),
            cost: 0.0,
            charged: 0.0,
            trail: Vec::new(),
            graph,
            ways,
            loads,
            way_of,
            shelter_of,
            misses,
        })
    }

    pub fn is_within_bounds(&self) -> bool {
        self.misses == 0
    }

    pub fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.way_of.iter().filter_map(|&way| Some(self.ways.all.get(way as usize)?.edge))
    }

    /// Whether a way's parent is in the way's tree, so that its child could take it as things are.
    fn is_ready(&self, way: u32) -> bool {
        let Way { parent, shelter, .. } = self.ways.all[way as usize];
        self.shelter_of[parent.index()] == shelter
    }

    pub fn crosses_a_border(&self, way: u32) -> bool {
        let Way { child, shelter, .. } = self.ways.all[way as usize];
        self.is_ready(way) && self.shelter_of[child.index()] != shelter
    }

    fn cheapest_ready(&self, ways: impl Iterator<Item = u32>) -> Option<u32> {
        ways.filter(|&way| self.is_ready(way))
            .min_by(|&a, &b| self.costs[a as usize].total_cmp(&self.costs[b as usize]))
    }

    /// Gives a way's child that way, and returns its former one.
    fn take(&mut self, way: u32) -> u32 {
        let Way { child, shelter, .. } = self.ways.all[way as usize];
        let former = std::mem::replace(&mut self.way_of[child.index()], way);
        let left = std::mem::replace(&mut self.shelter_of[child.index()], shelter);
        self.cost += self.costs[way as usize] - self.costs[former as usize];
        for load in self.loads.iter_mut().filter(|_| left != shelter) {
            for (own, weight) in [
                (left as usize, -load.weights[child.index()]),
                (shelter as usize, load.weights[child.index()]),
            ] {
                let before = load.miss(own);
                load.sums[own] += weight;
                self.charged += self.charges[own] * (load.miss(own) - before);
                self.misses = self.misses + usize::from(load.miss(own) > 0.0) - usize::from(before > 0.0);
            }
        }
        former
    }

    fn take_noted(&mut self, way: u32) {
        let former = self.take(way);
        self.trail.push(former);
    }

    fn undo_to(&mut self, length: usize) {
        while let Some(way) = (self.trail.len() > length).then(|| self.trail.pop()).flatten() {
            self.take(way);
        }
    }

    pub fn try_move(&mut self, way: u32, temperature: f64, random: &mut Rng) {
        let is_taken = self.way_of[self.ways.all[way as usize].child.index()] == way;
        // A way that is not ready is seldom worth its chain.
        if is_taken || (!self.is_ready(way) && random.u8(..4) > 0) {
            return;
        }
        let (length, before) = (self.trail.len(), self.cost + self.charged);
        let is_whole = self.hang(way, random).and_then(|()| self.mend_children(length)).is_some();
        let change = self.cost + self.charged - before;
        if !is_whole || (change > 0.0 && change > -temperature * f64::from(random.f32().ln())) {
            return self.undo_to(length);
        }
        // A move that costs nothing counts, so that the plan drifts among equals.
        if self.misses == 0 && self.least_cost.is_none_or(|least| self.cost <= least + 1e-9) {
            self.least_cost = Some(self.cost);
            self.trail.clear();
        } else if self.least_cost.is_none() {
            self.trail.clear();
        }
    }

    /// Takes a way, and pulls its parent and further ones over to its shelter where they are not there yet.
    fn hang(&mut self, way: u32, random: &mut Rng) -> Option<()> {
        let (mut chain, mut length) = ([way; LONGEST_CHAIN], 1);
        while !self.is_ready(chain[length - 1]) {
            let Way { parent, shelter, .. } = self.ways.all[chain[length - 1] as usize];
            let onward =
                || self.ways.of(parent).filter(|&way| self.ways.all[way as usize].shelter == shelter);
            let next = self
                .cheapest_ready(onward())
                .or_else(|| onward().nth(random.usize(..onward().count().max(1))))?;
            *chain.get_mut(length)? = next;
            length += 1;
        }
        chain[..length].iter().rev().for_each(|&way| self.take_noted(way));
        Some(())
    }

    /// Finds new parents for the children of the vertices that changed their shelter since the trail had this length.
    fn mend_children(&mut self, length: usize) -> Option<()> {
        for place in length.. {
            let Some(&former) = self.trail.get(place) else { break };
            let Way { child: moved, shelter, .. } = self.ways.all[former as usize];
            if self.shelter_of[moved.index()] == shelter {
                continue;
            }
            for &(_, child) in self.graph.incident(moved) {
                if self.is_orphan(child) {
                    // It stays with its shelter if it can, as its own children then need not move.
                    let own = self
                        .ways
                        .of(child)
                        .filter(|&way| self.ways.all[way as usize].shelter == self.shelter_of[child.index()]);
                    let way =
                        self.cheapest_ready(own).or_else(|| self.cheapest_ready(self.ways.of(child)))?;
                    self.take_noted(way);
                }
            }
            (self.trail.len() - length <= MOST_CHANGES).then_some(())?;
        }
        Some(())
    }

    fn is_orphan(&self, vertex: VertexId) -> bool {
        self.way_of[vertex.index()] != NONE && !self.is_ready(self.way_of[vertex.index()])
    }

    pub fn adapt_charges(&mut self) {
        for (shelter, charge) in self.charges.iter_mut().enumerate() {
            let is_out = self.loads.iter().any(|load| load.miss(shelter) > 0.0);
            *charge = (*charge * if is_out { 1.15 } else { 0.97 }).clamp(CHARGES[0], CHARGES[2]);
        }
    }

    /// Goes back to the cheapest forest within bounds, if there was one.
    pub fn return_to_best(&mut self) {
        self.undo_to(0);
        self.charged = 0.0;
    }
}
