//! A cheap separator near a candidate: rounding, then a local search that swaps vertices.

use frontis_sdk::mip::Candidate;
use frontis_sdk::{Graph, Solution, Universe, VertexId};

use crate::Separator;

/// About how many vertices and edges the local search visits.
const EFFORT: usize = 400_000;
const MOST_SWAPS_PER_VERTEX: usize = 8;

pub(super) fn near(separator: &Separator, candidate: &Candidate) -> Solution {
    let graph = &separator.graph;
    let costs: Vec<f64> = graph.vertices().map(|vertex| candidate.cost(vertex)).collect();
    let cost_of = |set: &[VertexId]| set.iter().map(|vertex| costs[vertex.index()]).sum::<f64>();
    let mut random = fastrand::Rng::with_seed(candidate.seed());
    let mut best = rounded(separator, candidate, &mut random);
    let (mut current, mut dropped) = (best.clone(), None);
    let swaps = EFFORT / (1 + graph.vertex_count() + graph.edge_count());
    for _ in 0..swaps.min(MOST_SWAPS_PER_VERTEX * graph.vertex_count()) {
        let removal = Removal::of(separator, &current);
        let budget = cost_of(&best) - cost_of(&current);
        if removal.excess == 0 && budget > 0.0 {
            best = current.clone();
        }
        let gain = |vertex: VertexId| removal.gains[vertex.index()] as f64 / costs[vertex.index()].max(1e-9);
        let affordable = graph
            .vertices()
            .filter(|&v| removal.gains[v.index()] > 0 && costs[v.index()] < budget && Some(v) != dropped);
        let mut scored: Vec<(f64, VertexId)> =
            affordable.map(|v| (gain(v) * (1.0 + 0.3 * random.f64()), v)).collect();
        scored.sort_by(|one, other| one.0.total_cmp(&other.0));
        match scored.pop() {
            Some((_, vertex)) => current.push(vertex),
            None if current.is_empty() => break,
            None => dropped = Some(current.swap_remove(random.usize(..current.len()))),
        }
    }
    Solution::new(graph, Universe::Vertices, best)
}

/// Puts the vertices back into the graph from the least value up, but for those that no longer fit.
fn rounded(separator: &Separator, candidate: &Candidate, random: &mut fastrand::Rng) -> Vec<VertexId> {
    let graph = &separator.graph;
    let mut order: Vec<VertexId> = graph.vertices().collect();
    random.shuffle(&mut order);
    order.sort_by(|&u, &v| candidate.value(u).total_cmp(&candidate.value(v)));
    let mut leaders: Vec<Option<usize>> = vec![None; graph.vertex_count()];
    let (mut weights, most) = (separator.weights.units().to_vec(), separator.most_units());
    order.retain(|&vertex| {
        let mut joined: Vec<usize> = graph
            .incident(vertex)
            .iter()
            .filter_map(|(_, other)| leader(&mut leaders, other.index()))
            .collect();
        joined.sort_unstable();
        joined.dedup();
        let weight = weights[vertex.index()] + joined.iter().map(|&leader| weights[leader]).sum::<i128>();
        if weight > most || candidate.cost(vertex) < 0.0 {
            return true;
        }
        weights[vertex.index()] = weight;
        joined.into_iter().chain([vertex.index()]).for_each(|led| leaders[led] = Some(vertex.index()));
        false
    });
    order
}

/// The vertex that stands for a vertex's component; `None` if it is not in the graph.
fn leader(leaders: &mut [Option<usize>], mut vertex: usize) -> Option<usize> {
    while leaders[vertex]? != vertex {
        leaders[vertex] = leaders[leaders[vertex]?];
        vertex = leaders[vertex]?;
    }
    Some(vertex)
}

/// What the components weigh too much once a set is removed, and how one more vertex would lower that.
struct Removal {
    excess: i128,
    gains: Vec<i128>,
}

/// A vertex in the depth-first search for cut vertices.
#[derive(Clone, Default)]
struct Visit {
    /// Its place in the search, from 1; and the least place that its subtree has an edge to.
    place: usize,
    low: usize,
    subtree_weight: i128,
    /// The weight and the excess of the subtrees that hang on it alone.
    hanging_weight: i128,
    hanging_excess: i128,
}

impl Removal {
    fn of(separator: &Separator, removed: &[VertexId]) -> Self {
        let (graph, most): (&Graph, i128) = (&separator.graph, separator.most_units());
        let excess_of = |weight: i128| (weight - most).max(0);
        let mut removal = Self { excess: 0, gains: vec![0; graph.vertex_count()] };
        let mut visits = vec![Visit::default(); graph.vertex_count()];
        removed.iter().for_each(|vertex| visits[vertex.index()].place = usize::MAX);
        let (mut component, mut path) = (Vec::new(), Vec::new());
        for root in graph.vertices() {
            let mut arriving = (visits[root.index()].place == 0).then_some(root);
            loop {
                if let Some(vertex) = arriving.take() {
                    component.push(vertex);
                    let (place, subtree_weight) = (component.len(), separator.weights[vertex]);
                    visits[vertex.index()] = Visit { place, low: place, subtree_weight, ..Visit::default() };
                    path.push((vertex, graph.incident(vertex).iter()));
                }
                let Some((vertex, edges)) = path.last_mut() else { break };
                let own = vertex.index();
                match edges.next().map(|&(_, other)| (other, visits[other.index()].place)) {
                    Some((other, 0)) => arriving = Some(other),
                    Some((_, place)) => visits[own].low = visits[own].low.min(place),
                    None => {
                        path.pop();
                        let Visit { low, subtree_weight, .. } = visits[own];
                        let Some(parent) = path.last().map(|(parent, _)| &mut visits[parent.index()]) else {
                            break;
                        };
                        (parent.low, parent.subtree_weight) =
                            (parent.low.min(low), parent.subtree_weight + subtree_weight);
                        if low >= parent.place {
                            parent.hanging_weight += subtree_weight;
                            parent.hanging_excess += excess_of(subtree_weight);
                        }
                    }
                }
            }
            let weight = if component.is_empty() { 0 } else { visits[root.index()].subtree_weight };
            removal.excess += excess_of(weight);
            for vertex in component.drain(..) {
                let Visit { hanging_weight, hanging_excess, .. } = visits[vertex.index()];
                let rest = weight - separator.weights[vertex] - hanging_weight;
                removal.gains[vertex.index()] = excess_of(weight) - hanging_excess - excess_of(rest);
            }
        }
        removal
    }
}
