//! Which vertices each item's step needs, and the orders of items that follow from an order of vertices.

use frontis_sdk::{Graph, Universe};

use super::Order;

/// The graph of what the steps watch. An edge that is watched at one end or none ties nothing together.
pub(crate) struct Dependencies {
    pub universe: Universe,
    /// For each edge, its watched ends, each once.
    ends: Vec<Vec<u32>>,
    /// Without repeats.
    pub neighbours: Vec<Vec<u32>>,
    /// Each connected component, by breadth from a vertex at its rim.
    pub components: Vec<Vec<u32>>,
    /// The vertices by the value of their ids, where those are numbers.
    by_id: Option<Vec<u32>>,
}

/// By how much any frontier vertex multiplies the states, roughly.
pub(super) const WIDTH_FACTOR: f64 = 2.8;

/// By how much a frontier vertex multiplies the states, given its edges before and after. With a single
/// edge on either side it has fewer.
pub(super) fn vertex_factor(before: usize, after: usize) -> f64 {
    match before.min(after) {
        0 => 1.0,
        1 => 2.2,
        _ => 3.2,
    }
}

impl Dependencies {
    pub fn new(graph: &Graph, universe: Universe, watched: &[[bool; 2]]) -> Self {
        let mut neighbours = vec![Vec::new(); graph.vertex_count()];
        let ends_of = |(edge, watched): (_, &[bool; 2])| {
            let mut ends: Vec<u32> =
                graph.ends(edge).iter().zip(watched).filter(|(_, is)| **is).map(|(v, _)| v.0).collect();
            ends.dedup();
            if let [u, v] = ends[..] {
                neighbours[u as usize].push(v);
                neighbours[v as usize].push(u);
            }
            ends
        };
        let ends = graph.edges().zip(watched).map(ends_of).collect();
        for own in &mut neighbours {
            own.sort_unstable();
            own.dedup();
        }
        let ids: Option<Vec<i64>> = graph.vertices().map(|vertex| graph.name(vertex).parse().ok()).collect();
        let by_id = ids.map(|ids| {
            let mut vertices: Vec<u32> = (0..ids.len() as u32).collect();
            vertices.sort_by_key(|&vertex| ids[vertex as usize]);
            vertices
        });
        let mut all = Self { universe, ends, neighbours, components: Vec::new(), by_id };
        let (mut found, mut ordered) = (vec![false; all.neighbours.len()], vec![false; all.neighbours.len()]);
        for vertex in 0..all.neighbours.len() as u32 {
            if let Some(&rim) = all.by_breadth(vertex, &mut found).last() {
                all.components.push(all.by_breadth(rim, &mut ordered));
            }
        }
        all
    }

    fn by_breadth(&self, first: u32, seen: &mut [bool]) -> Vec<u32> {
        let mut is_new = |vertex: u32| !std::mem::replace(&mut seen[vertex as usize], true);
        let mut order: Vec<u32> = is_new(first).then_some(first).into_iter().collect();
        let mut visited = 0;
        while let Some(&vertex) = order.get(visited) {
            visited += 1;
            order.extend(self.neighbours[vertex as usize].iter().filter(|&&other| is_new(other)));
        }
        order
    }

    /// Vertex orders that take no search: by breadth, by depth, as in the input, and by id.
    pub fn traversals(&self) -> Vec<Vec<u32>> {
        let (mut by_depth, mut seen) = (Vec::new(), vec![false; self.neighbours.len()]);
        let mut waiting: Vec<u32> = self.components.iter().map(|component| component[0]).collect();
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut seen[vertex as usize], true) {
                by_depth.push(vertex);
                waiting
                    .extend(self.neighbours[vertex as usize].iter().filter(|&&other| !seen[other as usize]));
            }
        }
        let as_given = (0..self.neighbours.len() as u32).collect();
        [self.components.concat(), by_depth, as_given].into_iter().chain(self.by_id.clone()).collect()
    }

    pub(crate) fn input_order(&self) -> Order {
        let items = if self.universe == Universe::Edges { self.ends.len() } else { self.neighbours.len() };
        self.model((0..items as u32).collect())
    }

    /// Each edge at the later of its ends, or at the earlier; forwards and backwards.
    pub(super) fn orders_along(&self, vertices: &[u32]) -> Vec<Order> {
        let mut rank = vec![0; vertices.len()];
        vertices.iter().zip(0_u32..).for_each(|(&vertex, place)| rank[vertex as usize] = place);
        let sweep = |by_later_end: bool| {
            let mut edges: Vec<u32> = (0..self.ends.len() as u32).collect();
            edges.sort_by_cached_key(|&edge| {
                let ranks = self.ends[edge as usize].iter().map(|&vertex| rank[vertex as usize]);
                if by_later_end {
                    (ranks.clone().max(), ranks.min())
                } else {
                    (ranks.clone().min(), ranks.max())
                }
            });
            edges
        };
        let forwards = if self.universe == Universe::Edges {
            vec![sweep(true), sweep(false)]
        } else {
            vec![vertices.to_vec()]
        };
        let both_ways = forwards.into_iter().flat_map(|items| [items.iter().rev().copied().collect(), items]);
        both_ways.rev().map(|items| self.model(items)).collect()
    }

    pub(crate) fn model(&self, items: Vec<u32>) -> Order {
        let of_edges = self.universe == Universe::Edges;
        let mut after: Vec<usize> =
            self.neighbours.iter().map(|own| if of_edges { 0 } else { own.len() }).collect();
        self.ends.iter().flatten().filter(|_| of_edges).for_each(|&vertex| after[vertex as usize] += 1);
        let mut before = vec![0; after.len()];
        // How many frontier vertices have each of the two factors.
        let (mut light, mut heavy, mut frontier, mut by_width) = (0, 0, 0, 0.0);
        let (mut modelled, mut leaves) = (Vec::with_capacity(items.len()), Vec::with_capacity(items.len()));
        for &item in &items {
            let mut some_leave = false;
            let mut meet = |vertex: u32, more_before: usize, fewer_after: usize| {
                let (before, after) = (&mut before[vertex as usize], &mut after[vertex as usize]);
                let class = |before: usize, after: usize| before.min(after).min(2);
                let old = class(*before, *after);
                (*before, *after) = (*before + more_before, *after - fewer_after);
                let new = class(*before, *after);
                light += i32::from(new == 1) - i32::from(old == 1);
                heavy += i32::from(new == 2) - i32::from(old == 2);
                some_leave |= *before > 0 && *after == 0;
            };
            if of_edges {
                self.ends[item as usize].iter().for_each(|&vertex| meet(vertex, 1, 1));
            } else {
                meet(item, 2, 0);
                self.neighbours[item as usize].iter().for_each(|&other| meet(other, 0, 1));
            }
            frontier = frontier.max((light + heavy) as usize);
            modelled.push((vertex_factor(1, 1).powi(light) * vertex_factor(2, 2).powi(heavy)).min(1e200));
            by_width += WIDTH_FACTOR.powi(light + heavy).min(1e200);
            leaves.push(some_leave);
        }
        Order { items, states: modelled.iter().sum(), frontier, leaves, modelled, by_width }
    }
}
