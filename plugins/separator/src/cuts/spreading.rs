//! Rows for trees that are far too heavy, which one vertex of a cover would not mend.
//!
//! A separator must part at least a tree's excess weight from its root, and each of its vertices parts at
//! most the subtree that starts there. Covers alone are met by a small value on every vertex. These rows
//! make most vertices far from each other, so the bound grows with the graph as the optimum does.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frontis_sdk::VertexId;
use frontis_sdk::mip::{Candidate, Row, Sum};

use crate::Separator;

/// About how many vertices are visited in one call.
const EFFORT: usize = 8000;
const MOST_ROWS: usize = 12;
/// What a vertex adds to a way besides its value, so that shallow trees are preferred.
const LENGTH_OF_A_VERTEX: f64 = 0.001;
/// A tree's row is judged whenever its excess has grown by this factor.
const GROWTH: f64 = 1.5;
/// A row counts in such shares of the excess, rounded up.
const SHARES: i128 = 1 << 12;
const LEAST_SHORTFALL: f64 = 0.01;

pub(super) fn violated(separator: &Separator, candidate: &Candidate) -> Vec<Row> {
    let graph = &separator.graph;
    let mut random = fastrand::Rng::with_seed(candidate.seed());
    let values: Vec<f64> = graph.vertices().map(|vertex| candidate.value(vertex).max(0.0)).collect();
    let lengths = values.iter().map(|value| value + LENGTH_OF_A_VERTEX * (0.5 + random.f64())).collect();
    let mut roots: Vec<VertexId> = graph.vertices().filter(|root| values[root.index()] < 0.5).collect();
    random.shuffle(&mut roots);
    let mut trees = Trees {
        separator,
        most: separator.most_units(),
        values,
        lengths,
        is_reached: vec![false; graph.vertex_count()],
        is_covered: vec![false; graph.vertex_count()],
        visits: 0,
    };
    let mut rows = Vec::new();
    for root in roots {
        if trees.visits > EFFORT.max(8 * graph.vertex_count()) {
            break;
        }
        if !trees.is_covered[root.index()] {
            rows.extend(trees.deepest_row(root));
        }
    }
    rows.sort_by(|one, other| other.0.total_cmp(&one.0));
    rows.into_iter().take(MOST_ROWS).map(|(_, row)| row).collect()
}

/// A vertex of a tree, with the position of its parent. The root is its own.
type Arrival = (VertexId, usize);

struct Trees<'a> {
    separator: &'a Separator,
    most: i128,
    values: Vec<f64>,
    lengths: Vec<f64>,
    is_reached: Vec<bool>,
    /// Whether it is so near an earlier root that it would give much the same row.
    is_covered: Vec<bool>,
    visits: usize,
}

impl Trees<'_> {
    /// The shortest ways from a root to all vertices that are less than 1 away, nearest first.
    fn ball(&mut self, root: VertexId) -> Vec<Arrival> {
        let mut tree = Vec::new();
        // The bits of positive floats are in their order.
        let mut border = BinaryHeap::from([Reverse((self.lengths[root.index()].to_bits(), root, 0))]);
        self.is_reached.fill(false);
        self.is_reached[root.index()] = true;
        let mut distances = Vec::new();
        while let Some(Reverse((bits, vertex, parent))) = border.pop() {
            let distance = distances.get(parent).unwrap_or(&0.0) + self.values[vertex.index()];
            if distance >= 1.0 {
                continue;
            }
            self.is_covered[vertex.index()] |= distance <= self.values[root.index()] && tree.len() < 8;
            for &(_, next) in self.separator.graph.incident(vertex) {
                if !std::mem::replace(&mut self.is_reached[next.index()], true) {
                    let onward = f64::from_bits(bits) + self.lengths[next.index()];
                    border.push(Reverse((onward.to_bits(), next, tree.len())));
                }
            }
            tree.push((vertex, parent));
            distances.push(distance);
        }
        self.visits += tree.len() + self.is_reached.len() / 64;
        tree
    }

    /// Of the rows of the growing ball, the one that is farthest from the candidate, with that distance.
    fn deepest_row(&mut self, root: VertexId) -> Option<(f64, Row)> {
        let ball = self.ball(root);
        let (mut excess, mut due) = (-self.most, self.most as f64 / 32.0);
        let mut best: Option<(f64, usize, i128)> = None;
        for (last, &(vertex, _)) in ball.iter().enumerate() {
            excess += self.separator.weights[vertex];
            if excess <= 0 || ((excess as f64) < due && last + 1 < ball.len()) {
                continue;
            }
            due = excess as f64 * GROWTH;
            let (mut parted, mut squares) = (0.0, 0.0);
            for (below, vertex) in self.parted(&ball[..=last], excess) {
                let share = below as f64 / excess as f64;
                (parted, squares) = (parted + share * self.values[vertex.index()], squares + share * share);
            }
            let depth = (1.0 - parted) / squares.sqrt();
            if 1.0 - parted > LEAST_SHORTFALL && best.is_none_or(|(deepest, ..)| depth > deepest) {
                best = Some((depth, last, excess));
            }
        }
        let (depth, last, excess) = best?;
        let shares = |weight: i128| (weight + excess / SHARES) / (excess / SHARES + 1);
        let terms = self.parted(&ball[..=last], excess).map(|(below, vertex)| (shares(below), vertex));
        Some((depth, Sum::weighted(terms).at_least(shares(excess))))
    }

    /// How much of the excess each vertex of a tree would part from the root.
    fn parted(&self, tree: &[Arrival], excess: i128) -> impl Iterator<Item = (i128, VertexId)> {
        let mut below = vec![0; tree.len()];
        tree.iter().enumerate().rev().map(move |(position, &(vertex, parent))| {
            let own = below[position] + self.separator.weights[vertex];
            below[parent] += own;
            (own.min(excess), vertex)
        })
    }
}
