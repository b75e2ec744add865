//! Every way in which a vertex can hang on a parent. Those of one shelter form no cycle.

use std::collections::HashMap;
use std::ops::Range;

use frontis_sdk::{EdgeId, VertexId};

use crate::Sspf;

#[derive(Clone, Copy)]
pub(super) struct Way {
    pub child: VertexId,
    pub parent: VertexId,
    pub edge: EdgeId,
    pub shelter: u32,
}

pub(crate) struct Ways {
    /// By their children.
    pub(super) all: Vec<Way>,
    first: Vec<u32>,
    /// Those of the vertices that have a choice.
    pub(super) open: Vec<u32>,
    /// All, the nearest to their shelter first, so that a parent's come before its children's.
    pub(super) outwards: Vec<u32>,
}

impl Ways {
    pub(super) fn of(&self, child: VertexId) -> Range<u32> {
        self.first[child.index()]..self.first[child.index() + 1]
    }
}

impl Sspf {
    pub(super) fn all_ways(&self) -> &Ways {
        self.ways.get_or_init(|| {
            let mut found = Vec::new();
            (0..self.shelters.len()).for_each(|shelter| self.ways_to(shelter, &mut found));
            found.sort_by_key(|(way, _)| way.child);
            let mut outwards: Vec<u32> = (0..found.len() as u32).collect();
            outwards.sort_by_key(|&way| found[way as usize].1);
            let first = (0..=self.graph.vertex_count())
                .map(|vertex| found.partition_point(|(way, _)| way.child.index() < vertex) as u32);
            let mut ways = Ways {
                first: first.collect(),
                all: found.iter().map(|&(way, _)| way).collect(),
                open: Vec::new(),
                outwards,
            };
            ways.open = self
                .graph
                .vertices()
                .map(|vertex| ways.of(vertex))
                .filter(|own| own.len() > 1)
                .flatten()
                .collect();
            ways
        })
    }

    /// Each with its child's distance and rank. An edge of length zero is used only towards the lower rank.
    fn ways_to(&self, shelter: usize, found: &mut Vec<(Way, (Option<i128>, usize))>) {
        let (routes, root) = (self.routes(), self.shelters[shelter]);
        let (mut queue, mut ranks) = (vec![root], HashMap::from([(root, 0)]));
        for place in 0.. {
            let Some(&parent) = queue.get(place) else { break };
            for &(edge, child) in self.graph.incident(parent) {
                let own = routes.by_edge[edge.index()].iter().find(|route| route.shelter == shelter);
                if own
                    .is_none_or(|route| route.child.is_some_and(|side| self.graph.ends(edge)[side] != child))
                {
                    continue;
                }
                let rank = *ranks.entry(child).or_insert_with(|| {
                    queue.push(child);
                    queue.len() - 1
                });
                if rank > place || self.lengths[edge] > 0 {
                    found.push((
                        Way { child, parent, edge, shelter: shelter as u32 },
                        (self.distances[shelter][child.index()], rank),
                    ));
                }
            }
        }
    }
}
