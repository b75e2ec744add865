//! Minimal covers that a candidate hits too little.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frontis_sdk::mip::{Candidate, Row, Sum};
use frontis_sdk::{Graph, VertexId};

use crate::Separator;

/// About how many vertices are visited in one call.
const EFFORT: usize = 4000;
const MOST_ROWS: usize = 40;
/// What a vertex costs besides its value, so that small covers are preferred.
const PRICE_OF_A_VERTEX: f64 = 0.003;

pub(super) fn violated(separator: &Separator, candidate: &Candidate) -> Vec<Row> {
    let graph = &separator.graph;
    let mut search = Search {
        graph,
        weights: separator.weights.units(),
        most: separator.most_units(),
        values: graph.vertices().map(|vertex| candidate.value(vertex)).collect(),
        random: fastrand::Rng::with_seed(candidate.seed()),
        parents: vec![None; graph.vertex_count()],
        children: vec![0; graph.vertex_count()],
        visits: 0,
    };
    let heavy_parts = candidate
        .set()
        .map(|set| set.parts().into_iter().filter(|part| separator.weights.sum(part) > search.most));
    let mut seeds: Vec<VertexId> = match heavy_parts {
        Some(parts) => parts.flatten().collect(),
        None => graph.vertices().filter(|vertex| search.values[vertex.index()] < 0.5).collect(),
    };
    search.random.shuffle(&mut seeds);
    let mut covers: Vec<(f64, Vec<VertexId>)> = Vec::new();
    for seed in seeds {
        if search.visits > EFFORT.max(4 * graph.vertex_count()) {
            break;
        }
        if let Some(cover) = search.cover_from(seed) {
            let shortfall = 1.0 - cover.iter().map(|vertex| search.values[vertex.index()]).sum::<f64>();
            covers.extend((shortfall > 0.02).then(|| (shortfall / (cover.len() as f64).sqrt(), cover)));
        }
    }
    covers.sort_by(|one, other| other.0.total_cmp(&one.0));
    diverse(covers.into_iter().map(|(_, cover)| cover))
        .into_iter()
        .map(|cover| Sum::of(cover).at_least(1))
        .collect()
}

/// Leaves out each cover that is nearly an earlier one.
fn diverse(covers: impl Iterator<Item = Vec<VertexId>>) -> Vec<Vec<VertexId>> {
    let mut kept: Vec<Vec<VertexId>> = Vec::new();
    for mut cover in covers {
        cover.sort_unstable();
        let shared =
            |other: &Vec<VertexId>| other.iter().filter(|vertex| cover.binary_search(vertex).is_ok()).count();
        if kept.len() < MOST_ROWS && kept.iter().all(|other| shared(other) * 10 < cover.len() * 8) {
            kept.push(cover);
        }
    }
    kept
}

struct Search<'a> {
    graph: &'a Graph,
    weights: &'a [i128],
    most: i128,
    values: Vec<f64>,
    random: fastrand::Rng,
    /// For each vertex that the growing tree has reached, where from. The seed is its own parent.
    parents: Vec<Option<VertexId>>,
    children: Vec<u32>,
    visits: usize,
}

impl Search<'_> {
    /// Grows a tree by the vertices of least value for their weight, until it is too heavy.
    fn cover_from(&mut self, seed: VertexId) -> Option<Vec<VertexId>> {
        let (mut tree, mut weight, mut reached) = (Vec::new(), 0, vec![seed]);
        let mut border = BinaryHeap::from([Reverse((0, seed))]);
        self.parents[seed.index()] = Some(seed);
        while weight <= self.most
            && let Some(Reverse((_, vertex))) = border.pop()
        {
            tree.push(vertex);
            weight += self.weights[vertex.index()];
            for &(_, next) in self.graph.incident(vertex) {
                if self.parents[next.index()].is_none() && self.values[next.index()] < 1.0 {
                    self.parents[next.index()] = Some(vertex);
                    reached.push(next);
                    let price =
                        self.values[next.index()].max(0.0) + PRICE_OF_A_VERTEX * (0.5 + self.random.f64());
                    // The bits of positive floats are in their order.
                    border
                        .push(Reverse(((price / (self.weights[next.index()] as f64 + 0.1)).to_bits(), next)));
                }
            }
        }
        self.visits += tree.len();
        let cover = (weight > self.most).then(|| self.pruned(tree, weight));
        reached
            .iter()
            .for_each(|vertex| (self.parents[vertex.index()], self.children[vertex.index()]) = (None, 0));
        cover
    }

    /// Takes leaves off a tree while it stays too heavy.
    fn pruned(&mut self, mut tree: Vec<VertexId>, mut weight: i128) -> Vec<VertexId> {
        let seed = tree[0];
        for parent in tree[1..].iter().filter_map(|vertex| self.parents[vertex.index()]) {
            self.children[parent.index()] += 1;
        }
        loop {
            let can_go = |&at: &usize| {
                let vertex = tree[at].index();
                tree[at] != seed && self.children[vertex] == 0 && weight - self.weights[vertex] > self.most
            };
            let worth = |at: usize| (self.values[tree[at].index()], -self.weights[tree[at].index()]);
            let dearest = (0..tree.len())
                .filter(can_go)
                .reduce(|one, other| if worth(one) < worth(other) { other } else { one });
            let Some(leaf) = dearest.map(|at| tree.swap_remove(at)) else { return tree };
            weight -= self.weights[leaf.index()];
            self.parents[leaf.index()].inspect(|parent| self.children[parent.index()] -= 1);
        }
    }
}
