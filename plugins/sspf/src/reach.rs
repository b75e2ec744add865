//! The model's presolve. A vertex that has only one way on goes wherever the next one goes, so the two
//! form a group that keeps only the shelters which both can reach. That closes ways for others in turn.

use frontis_sdk::mip::Reach;
use frontis_sdk::{EdgeId, VertexId};

use crate::Sspf;

impl Sspf {
    /// The edges on which a shortest path from `child` to a shelter can start, each with its other end.
    pub(crate) fn ways_on(
        &self,
        child: VertexId,
        shelter: usize,
    ) -> impl Iterator<Item = (EdgeId, VertexId)> {
        let ways = self.graph.incident(child).iter().copied();
        ways.filter(move |&(edge, parent)| parent != child && self.leads(edge, child, parent, shelter))
    }

    pub(crate) fn find_reach(&self) -> Reach {
        let mut shelters = self.routes().shelters.clone();
        let mut leaders: Vec<usize> = (0..shelters.len()).collect();
        while self.join_followers(&shelters, &mut leaders) | narrow_to_groups(&mut shelters, &mut leaders) {
            self.keep_reachable(&mut shelters);
        }
        let (mut numbers, mut parts) = (vec![0; leaders.len()], Vec::new());
        for vertex in (0..leaders.len()).filter(|&vertex| leaders[vertex] == vertex) {
            numbers[vertex] = parts.len() as u32;
            parts.push(shelters[vertex].iter().map(|&shelter| shelter as u32).collect());
        }
        let groups = (0..leaders.len()).map(|vertex| numbers[leader(&mut leaders, vertex)]).collect();
        Reach::new(self.shelters.clone(), groups, parts)
    }

    /// Joins each vertex whose possible parents are all of one group to that. Says whether any was new.
    fn join_followers(&self, shelters: &[Vec<usize>], leaders: &mut [usize]) -> bool {
        let mut has_joined = false;
        for child in self.graph.vertices().filter(|vertex| !self.routes().is_shelter[vertex.index()]) {
            let own = leader(leaders, child.index());
            let parents = shelters[child.index()].iter().flat_map(|shelter| {
                self.ways_on(child, *shelter).filter(|(_, parent)| shelters[parent.index()].contains(shelter))
            });
            let mut groups = parents.map(|(_, parent)| leader(leaders, parent.index()));
            if let Some(group) =
                groups.next().filter(|&first| first != own && groups.all(|next| next == first))
            {
                leaders[own] = group;
                has_joined = true;
            }
        }
        has_joined
    }
}

/// Leaves each vertex the shelters that its whole group has. Says whether any was lost.
fn narrow_to_groups(shelters: &mut [Vec<usize>], leaders: &mut [usize]) -> bool {
    let pairs = |shelters: &[Vec<usize>]| shelters.iter().map(Vec::len).sum::<usize>();
    let before = pairs(shelters);
    for is_upward in [true, false] {
        for vertex in 0..shelters.len() {
            if let Ok([own, leaders]) = shelters.get_disjoint_mut([vertex, leader(leaders, vertex)]) {
                let (narrowed, by) = if is_upward { (leaders, own) } else { (own, leaders) };
                narrowed.retain(|shelter| by.contains(shelter));
            }
        }
    }
    pairs(shelters) < before
}

fn leader(leaders: &mut [usize], mut vertex: usize) -> usize {
    while leaders[vertex] != vertex {
        leaders[vertex] = leaders[leaders[vertex]];
        vertex = leaders[vertex];
    }
    vertex
}
