//! The graph with what each edge costs when it is cut, and the weight that each side of a cut must have.

use std::ops::Range;

/// A vertex's side. The first is one part, and the second all others.
pub(super) type Side = u8;
pub(super) const FREE: Side = 2;

/// One direction of an edge. The other has the same number but for its last bit.
#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub to: u32,
    pub number: u32,
}

pub(super) struct Network {
    /// Where each vertex's arcs start.
    first: Vec<u32>,
    arcs: Vec<Arc>,
    /// The ends of each edge, and what cutting it costs at the least.
    pub edges: Vec<([u32; 2], i64)>,
    /// Each vertex's number in the whole graph.
    pub vertices: Vec<u32>,
    pub weights: Vec<i64>,
    pub parts: usize,
    /// The least and the greatest weight of a part.
    pub limits: [i64; 2],
}

impl Network {
    pub fn new(edges: Vec<([u32; 2], i64)>, weights: Vec<i64>, parts: usize, limits: [i64; 2]) -> Self {
        let both = |(&([u, v], _), edge): (&([u32; 2], i64), u32)| {
            [(u, Arc { to: v, number: 2 * edge }), (v, Arc { to: u, number: 2 * edge + 1 })]
        };
        let mut arcs: Vec<(u32, Arc)> =
            edges.iter().zip(0..).flat_map(both).filter(|(from, arc)| *from != arc.to).collect();
        arcs.sort_by_key(|&(from, _)| from);
        let first = (0..=weights.len() as u32)
            .map(|vertex| arcs.partition_point(|&(from, _)| from < vertex) as u32)
            .collect();
        let (arcs, vertices) =
            (arcs.into_iter().map(|(_, arc)| arc).collect(), (0..weights.len() as u32).collect());
        Self { first, arcs, edges, vertices, weights, parts, limits }
    }

    pub fn all(&self) -> Range<u32> {
        0..self.weights.len() as u32
    }

    #[inline]
    pub fn arcs(&self, from: u32) -> &[Arc] {
        &self.arcs[self.first[from as usize] as usize..self.first[from as usize + 1] as usize]
    }

    /// The least weight of each side.
    pub fn needs(&self) -> [i64; 2] {
        let (total, others) = (self.weights.iter().sum::<i64>(), self.parts as i64 - 1);
        let [least, most] = self.limits;
        [least.max(total - most.saturating_mul(others)), least.saturating_mul(others).max(total - most)]
    }

    /// Extends `queue` by the vertices that can be reached from it and are not marked, and marks them with
    /// their distance.
    pub fn spread(&self, queue: &mut Vec<u32>, distances: &mut [u32], is_allowed: impl Fn(u32) -> bool) {
        queue.iter().for_each(|&vertex| distances[vertex as usize] = 0);
        let mut visited = 0;
        while let Some(&vertex) = queue.get(visited) {
            visited += 1;
            for &Arc { to, .. } in self.arcs(vertex) {
                if distances[to as usize] == u32::MAX && is_allowed(to) {
                    distances[to as usize] = distances[vertex as usize] + 1;
                    queue.push(to);
                }
            }
        }
    }

    /// Whether the pieces that some vertices form can be so many parts, by their weights.
    pub fn can_be_parts(&self, parts: usize, is_among: impl Fn(u32) -> bool) -> bool {
        let ([least, most], mut distances, mut needed) = (self.limits, vec![u32::MAX; self.weights.len()], 0);
        for vertex in self.all() {
            if is_among(vertex) && distances[vertex as usize] == u32::MAX {
                let mut piece = vec![vertex];
                self.spread(&mut piece, &mut distances, &is_among);
                let weight: i64 = piece.iter().map(|&vertex| self.weights[vertex as usize]).sum();
                let fewest = ((weight + most - 1) / most.max(1)).max(1);
                needed += if fewest.saturating_mul(least) <= weight { fewest as usize } else { parts + 1 };
            }
        }
        (1..=parts).contains(&needed)
    }

    /// The second side, to be divided into the other parts.
    pub fn rest(&self, sides: &[Side]) -> Self {
        let kept: Vec<u32> = self.all().filter(|&vertex| sides[vertex as usize] == 1).collect();
        let place = |vertex: u32| kept.binary_search(&vertex).ok().map(|place| place as u32);
        let edges =
            self.edges.iter().filter_map(|&([u, v], cost)| Some(([place(u)?, place(v)?], cost))).collect();
        let weights = kept.iter().map(|&vertex| self.weights[vertex as usize]).collect();
        let vertices = kept.iter().map(|&vertex| self.vertices[vertex as usize]).collect();
        Self { vertices, ..Self::new(edges, weights, self.parts - 1, self.limits) }
    }
}
