//! Which vertices are on the frontier at each level, and where each is kept in a state.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::graph::index_type;
use crate::{EdgeId, Graph, Universe, VertexId};

index_type! {
    /// A place in the state. A vertex keeps one while it is on the frontier; a later vertex reuses it.
    Slot
}

/// A vertex as one step meets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct End {
    /// The vertex.
    pub vertex: VertexId,
    /// Its place in the state.
    pub slot: Slot,
    /// No earlier step met it, so its cells are 0.
    pub enters: bool,
    /// No later step meets it. Its cells are cleared after this one.
    pub leaves: bool,
    /// How many later steps meet it.
    pub remaining: u32,
}

/// One level of the search: the edge or vertex to take or skip, and the vertices that it meets.
#[derive(Clone, Debug)]
pub struct Step {
    /// Above 0, and unlike that of any step of another layout.
    pub(super) serial: u64,
    level: usize,
    item: u32,
    ends: Vec<End>,
}

impl Step {
    /// Its place in the order, from 0.
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.level
    }

    /// The edge to decide, where solutions are sets of edges.
    #[inline(always)]
    pub fn edge(&self) -> EdgeId {
        EdgeId(self.item)
    }

    /// The vertex to decide, where solutions are sets of vertices.
    #[inline(always)]
    pub fn vertex(&self) -> VertexId {
        VertexId(self.item)
    }

    /// The vertices that it meets, each once: an edge's ends (one for a loop), or a vertex and then
    /// its neighbours that came earlier.
    #[inline(always)]
    pub fn ends(&self) -> &[End] {
        &self.ends
    }

    /// An edge's two ends; the same twice for a loop.
    #[inline(always)]
    pub fn pair(&self) -> [End; 2] {
        [self.ends[0], self.ends[self.ends.len() - 1]]
    }
}

/// The steps along `order`, and how many slots they use. `watches` says which ends of an edge count.
pub(crate) fn plan(
    graph: &Graph,
    universe: Universe,
    order: &[u32],
    watches: &dyn Fn(EdgeId) -> [bool; 2],
) -> (Vec<Step>, usize) {
    let mut decided = vec![false; graph.vertex_count()];
    let mut met_by = |item: u32| -> Vec<VertexId> {
        if universe == Universe::Edges {
            let ends = graph.ends(EdgeId(item)).into_iter().zip(watches(EdgeId(item)));
            let mut met: Vec<VertexId> =
                ends.filter_map(|(vertex, watched)| watched.then_some(vertex)).collect();
            met.dedup();
            return met;
        }
        let neighbours = graph.incident(VertexId(item)).iter().map(|&(_, other)| other);
        let mut met: Vec<VertexId> = neighbours.filter(|other| decided[other.index()]).collect();
        met.sort_unstable();
        met.dedup();
        met.insert(0, VertexId(item));
        decided[item as usize] = true;
        met
    };
    let met: Vec<Vec<VertexId>> = order.iter().map(|&item| met_by(item)).collect();

    let mut remaining = vec![0; graph.vertex_count()];
    met.iter().flatten().for_each(|vertex| remaining[vertex.index()] += 1);
    let mut slot_of: Vec<Option<Slot>> = vec![None; graph.vertex_count()];
    let mut free = BinaryHeap::new();
    let mut slots = 0;
    static NEXT_SERIAL: AtomicU64 = AtomicU64::new(1);
    let first_serial = NEXT_SERIAL.fetch_add(order.len() as u64, Ordering::Relaxed);
    let mut steps = Vec::with_capacity(order.len());
    for (level, (&item, met)) in order.iter().zip(met).enumerate() {
        let mut ends = Vec::with_capacity(met.len());
        for vertex in met {
            let enters = slot_of[vertex.index()].is_none();
            let slot = *slot_of[vertex.index()].get_or_insert_with(|| {
                free.pop().map(|Reverse(slot)| slot).unwrap_or_else(|| {
                    slots += 1;
                    Slot(slots - 1)
                })
            });
            remaining[vertex.index()] -= 1;
            let remaining = remaining[vertex.index()];
            ends.push(End { vertex, slot, enters, leaves: remaining == 0, remaining });
        }
        free.extend(ends.iter().filter(|end| end.leaves).map(|end| Reverse(end.slot)));
        steps.push(Step { serial: first_serial + level as u64, level, item, ends });
    }
    (steps, slots as usize)
}
