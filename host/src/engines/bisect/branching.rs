//! Lists the cuts that take one part off and cost at most so much, by branch and bound, depth first.

use super::flow::{Flow, Mark};
use super::network::{Arc, FREE, Network, Side};
use super::packing::Packing;

/// A side to try for a vertex, with how many vertices had a side before it, and the flow then.
struct Branch {
    vertex: u32,
    side: Side,
    decided: usize,
    mark: Mark,
}

pub(super) struct Tree<'a> {
    network: &'a Network,
    needs: [i64; 2],
    /// The most that a cut may cost.
    most: i64,
    pub sides: Vec<Side>,
    decided: Vec<u32>,
    /// The weight of each side, and of the free vertices.
    weights: [i64; 3],
    open: Vec<Branch>,
    flow: Flow,
    packing: Packing,
    queue: Vec<u32>,
    distances: Vec<u32>,
}

impl<'a> Tree<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (flow, count) = (Flow::none(network), network.weights.len());
        let busiest = network.all().max_by_key(|&vertex| {
            (network.arcs(vertex).len() as i128).pow(2) * i128::from(1 + network.weights[vertex as usize])
        });
        // Two parts can trade sides.
        let sides = if network.parts == 2 { 0..1 } else { 0..2 };
        let open = sides
            .filter_map(|side| Some(Branch { vertex: busiest?, side, decided: 0, mark: flow.mark() }))
            .collect();
        Self {
            needs: network.needs(),
            sides: vec![FREE; count],
            decided: Vec::new(),
            weights: [0, 0, network.weights.iter().sum()],
            packing: Packing::new(network),
            queue: Vec::new(),
            distances: vec![0; count],
            network,
            most: 0,
            open,
            flow,
        }
    }

    /// Visits one node. `None` once there is none left; with a cost if `sides` is now a whole cut. `most`
    /// must not rise from call to call.
    pub fn advance(&mut self, most: i64) -> Option<Option<i64>> {
        self.most = most;
        let Branch { vertex, side, decided, mark } = self.open.pop()?;
        self.flow.undo(mark);
        while let Some(vertex) = (self.decided.len() > decided).then(|| self.decided.pop()).flatten() {
            self.weigh(vertex, FREE);
        }
        if self.decide(vertex, side).and_then(|()| self.narrow()).is_none() {
            return Some(None);
        }
        let Some(vertex) = self.next_vertex() else { return Some(Some(self.flow.value)) };
        let (decided, mark) = (self.decided.len(), self.flow.mark());
        self.open.extend([0, 1].map(|side| Branch { vertex, side, decided, mark }));
        Some(None)
    }

    fn weigh(&mut self, vertex: u32, side: Side) {
        let weight = self.network.weights[vertex as usize];
        self.weights[usize::from(std::mem::replace(&mut self.sides[vertex as usize], side))] -= weight;
        self.weights[usize::from(side)] += weight;
    }

    /// `None` here and below if no cut of interest is left.
    fn decide(&mut self, vertex: u32, side: Side) -> Option<()> {
        self.weigh(vertex, side);
        self.decided.push(vertex);
        (self.spare(1 - side) >= 0).then_some(())?;
        self.flow.maximise(self.network, &self.sides, vertex, self.most);
        (self.flow.value <= self.most).then_some(())
    }

    /// How much of the free weight a side can do without.
    fn spare(&self, side: Side) -> i64 {
        self.weights[usize::from(side)] + self.weights[usize::from(FREE)] - self.needs[usize::from(side)]
    }

    /// Gives a side to every vertex that can have only one.
    fn narrow(&mut self) -> Option<()> {
        loop {
            while self.gains(Self::follow_pulls)? || self.gains(Self::keep_connected)? {}
            if self.decided.len() == self.sides.len() || !self.gains(Self::spare_the_trees)? {
                return Some(());
            }
        }
    }

    fn gains(&mut self, rule: fn(&mut Self) -> Option<()>) -> Option<bool> {
        let before = self.decided.len();
        rule(self).map(|()| self.decided.len() > before)
    }

    /// A vertex stays with a side that needs its weight, or whose arcs to it have more room than may be cut.
    fn follow_pulls(&mut self) -> Option<()> {
        for vertex in self.network.all() {
            if self.sides[vertex as usize] != FREE {
                continue;
            }
            let mut pulls = [0; 3];
            for &Arc { to, number } in self.network.arcs(vertex) {
                let side = self.sides[to as usize];
                pulls[usize::from(side)] += self.flow.room[(number ^ u32::from(side == 0)) as usize];
            }
            let is_held = |side: Side| {
                self.flow.value + pulls[usize::from(side)] > self.most
                    || self.network.weights[vertex as usize] > self.spare(side)
            };
            if let Some(side) = (0..2).find(|&side| is_held(side)) {
                self.decide(vertex, side)?;
            }
        }
        Some(())
    }

    /// What a side of one part cannot reach goes to the other.
    fn keep_connected(&mut self) -> Option<()> {
        for side in 0..if self.network.parts == 2 { 2 } else { 1 } {
            let Some(&first) = self.decided.iter().find(|&&vertex| self.sides[vertex as usize] == side)
            else {
                continue;
            };
            self.distances.fill(u32::MAX);
            self.queue.clear();
            self.queue.push(first);
            self.network.spread(&mut self.queue, &mut self.distances, |vertex| {
                self.sides[vertex as usize] != 1 - side
            });
            for vertex in self.network.all() {
                match (self.distances[vertex as usize], self.sides[vertex as usize]) {
                    (u32::MAX, FREE) => self.decide(vertex, 1 - side)?,
                    (u32::MAX, own) if own == side => return None,
                    _ => {}
                }
            }
        }
        Some(())
    }

    /// The other side cannot have a vertex whose trees would leave it too few to cut.
    fn spare_the_trees(&mut self) -> Option<()> {
        let (network, mut leaving) = (self.network, [0_i64; 3]);
        self.distances.fill(u32::MAX);
        self.queue.clone_from(&self.decided);
        network.spread(&mut self.queue, &mut self.distances, |_| true);
        for (edge, &(ends, _)) in network.edges.iter().enumerate() {
            let [u, v] = ends.map(|end| self.sides[end as usize]);
            leaving[usize::from(u.min(v))] += if u.max(v) == FREE { self.flow.unused(edge) } else { 0 };
        }
        // More trees leave each lighter, and more of them are cut if the other side lacks much.
        let promise = |side: usize| {
            i128::from(leaving[side]) * i128::from(self.needs[1 - side] - self.weights[1 - side])
        };
        let main = Side::from(promise(1) > promise(0));
        self.packing.pack(network, &self.sides, main, &self.flow, &self.distances);
        let (trees, need) = (
            ((self.most - self.flow.value) / self.packing.quantum) as usize,
            self.needs[usize::from(1 - main)],
        );
        (self.packing.most_taken(trees) >= need).then_some(())?;
        for vertex in network.all() {
            if self.sides[vertex as usize] == FREE
                && self.packing.most_taken_with(vertex, trees).is_none_or(|most| most < need)
            {
                self.decide(vertex, main)?;
            }
        }
        Some(())
    }

    /// One with many edges, far from the others and in heavy trees, raises both bounds the most.
    fn next_vertex(&self) -> Option<u32> {
        let score = |vertex: u32| {
            let degree: i64 = self
                .network
                .arcs(vertex)
                .iter()
                .map(|arc| self.network.edges[arc.number as usize / 2].1)
                .sum();
            let distance = self.distances[vertex as usize].min(self.sides.len() as u32);
            (degree as f64).powi(2)
                * (1.0 + f64::from(distance))
                * (1 + self.packing.weight_at(vertex)) as f64
        };
        let free = self.network.all().filter(|&vertex| self.sides[vertex as usize] == FREE);
        free.map(|vertex| (score(vertex), vertex))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, vertex)| vertex)
    }
}
