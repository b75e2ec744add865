//! Rows that make a set of edges cut a graph into light parts.
//!
//! If a tree weighs more than a part may, its missing edges must part at least the excess from its root,
//! and each parts at most the subtree below it (Ferreira, Martin, de Souza, Weismantel and Wolsey,
//! Formulations and valid inequalities for the node capacitated graph partitioning problem).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::candidate::Candidate;
use super::row::{Row, Sum};
use crate::{Amounts, EdgeId, Graph, VertexId};

/// What an edge that parts a whole excess counts in a row. Smaller shares are rounded up.
const WHOLE: f64 = (1 << 20) as f64;
/// About how many vertices the packing of trees visits at most.
const EFFORT: usize = 6_000_000;
/// How fast an edge lengthens with its load. The packing ends once one has been filled this often.
const GROWTH: f64 = 0.25;
const FILLINGS: f64 = 200.0;

/// A row for solutions that are sets of edges, and whose parts weigh at most `most`.
///
/// It sums the rows of many trees that together load each edge by what leaving it out costs, so it alone
/// bounds the cost of the cut nearly as all of them would. That takes up to a second: ask for it only if the
/// candidate [is the first](Candidate::is_first). `None` if no cut is needed, or none costs anything.
pub fn spreading_row(candidate: &Candidate, weights: &Amounts, most: i128) -> Option<Row> {
    let graph = candidate.graph();
    let dearest =
        graph.edges().map(|edge| -candidate.cost(edge)).reduce(f64::max).filter(|&cost| cost > 0.0)?;
    let rooms: Vec<f64> = graph.edges().map(|edge| (-candidate.cost(edge) / dearest).max(0.0)).collect();
    let lengths = rooms.iter().map(|room| 1.0 / room).collect();
    let arrivals = vec![None; graph.vertex_count()];
    let mut trees =
        Trees { graph, weights, most, lengths, arrivals, below: vec![0; graph.vertex_count()], visits: 0 };

    // Lengths only grow, so a root's last price is a bound on its next. The bits of positive floats are in order.
    let spacing = 1 + graph.vertex_count().pow(2) / (EFFORT / 8);
    let mut roots: BinaryHeap<_> = graph.vertices().step_by(spacing).map(|root| Reverse((0, root))).collect();
    // The early trees know nothing of the loads, so only the two latest and longest periods count.
    let mut periods = [(); 2].map(|()| (vec![0_i128; graph.edge_count()], 0_i128));
    let (mut packed, mut fullest) = (0_usize, 1.0_f64);
    while let Some(Reverse((_, root))) = roots.pop() {
        let Some((price, shares)) = trees.cheapest(root) else { continue };
        if roots.peek().is_none_or(|Reverse((next, _))| price <= f64::from_bits(*next) * (1.0 + GROWTH / 2.0))
        {
            let amount = shares.iter().map(|&(edge, share)| rooms[edge.index()] / share).fold(16.0, f64::min);
            let (loads, total) = &mut periods[1];
            let times = (amount * WHOLE).ceil();
            *total += times as i128;
            for (edge, share) in shares.into_iter().map(|(edge, share)| (edge.index(), share)) {
                loads[edge] += (share * times * (1.0 + 1e-12)).ceil() as i128;
                trees.lengths[edge] *= 1.0 + GROWTH * amount * share / rooms[edge];
                fullest = fullest.max(trees.lengths[edge] * rooms[edge]);
            }
            packed += 1;
            if packed.is_power_of_two() {
                periods.swap(0, 1);
                periods[1] = (vec![0; graph.edge_count()], 0);
            }
        }
        if trees.visits > EFFORT || fullest.ln() > GROWTH * FILLINGS {
            break;
        }
        roots.push(Reverse((price.to_bits(), root)));
    }
    let [(earlier, earlier_total), (later, later_total)] = periods;
    let loads: Vec<i128> = earlier.iter().zip(later).map(|(one, other)| one + other).collect();
    let chosen = loads.iter().sum::<i128>() - earlier_total - later_total;
    (packed > 0).then(|| Sum::weighted(loads.into_iter().zip(graph.edges())).at_most(chosen))
}

/// A vertex's distance from the root, and its edge and parent.
type Arrival = (f64, Option<(EdgeId, VertexId)>);

struct Trees<'a> {
    graph: &'a Graph,
    weights: &'a Amounts,
    most: i128,
    /// Infinite for an edge that no tree may use.
    lengths: Vec<f64>,
    /// For each vertex that the growing tree has seen.
    arrivals: Vec<Option<Arrival>>,
    below: Vec<i128>,
    visits: usize,
}

impl Trees<'_> {
    /// The tree of shortest paths whose weight travels least for its excess: that ratio, and for each of its
    /// edges the share of the excess that it can part. `None` if the root reaches too little weight.
    fn cheapest(&mut self, root: VertexId) -> Option<(f64, Vec<(EdgeId, f64)>)> {
        let (mut tree, mut excess, mut travel) = (Vec::new(), -self.most, 0.0);
        let mut border = BinaryHeap::from([Reverse((0, root))]);
        self.arrivals.fill(None);
        self.arrivals[root.index()] = Some((0.0, None));
        while let Some(Reverse((bits, vertex))) = border.pop() {
            let distance = f64::from_bits(bits);
            if excess > 0 && distance * excess as f64 >= travel {
                break;
            }
            if self.arrivals[vertex.index()].is_some_and(|(least, _)| least < distance) {
                continue;
            }
            tree.push(vertex);
            self.below[vertex.index()] = self.weights[vertex];
            (excess, travel) =
                (excess + self.weights[vertex], travel + distance * self.weights[vertex] as f64);
            for &(edge, next) in self.graph.incident(vertex) {
                let onward = distance + self.lengths[edge.index()];
                if onward < self.arrivals[next.index()].map_or(f64::INFINITY, |(least, _)| least) {
                    self.arrivals[next.index()] = Some((onward, Some((edge, vertex))));
                    border.push(Reverse((onward.to_bits(), next)));
                }
            }
        }
        self.visits += 1 + tree.len() + self.arrivals.len() / 64;
        let mut shares = Vec::new();
        for vertex in tree.into_iter().rev().filter(|_| excess > 0) {
            if let (Some((_, Some((edge, parent)))), below @ 1..) =
                (self.arrivals[vertex.index()], self.below[vertex.index()])
            {
                self.below[parent.index()] += below;
                shares.push((edge, below.min(excess) as f64 / excess as f64));
            }
        }
        (!shares.is_empty()).then(|| (travel / excess as f64, shares))
    }
}
