//! Which shelters each vertex can belong to, and which edges can lead it there.

use std::sync::Arc;

use frontis_sdk::{EdgeId, Number, VertexId};

use crate::Sspf;

/// One way to use an edge: in the tree of `shelter`, from `child` towards it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub shelter: usize,
    /// Which of the edge's ends is farther from the shelter; `None` if it has length zero and is no arc.
    pub child: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Routes {
    /// For each vertex, the shelters that it can belong to, ascending.
    pub shelters: Vec<Vec<usize>>,
    pub is_shelter: Vec<bool>,
    pub by_edge: Vec<Vec<Route>>,
    /// The vertices that can belong to none.
    pub stranded: Vec<VertexId>,
}

impl Sspf {
    pub(crate) fn routes(&self) -> &Arc<Routes> {
        self.routes.get_or_init(|| Arc::new(self.find_routes()))
    }

    fn find_routes(&self) -> Routes {
        let is_shelter = self.graph.mark(&self.shelters);
        let mut shelters: Vec<Vec<usize>> = self.graph.vertices().map(|v| self.near_enough(v)).collect();
        for (own, shelter) in self.shelters.iter().enumerate() {
            shelters[shelter.index()].retain(|&other| other == own);
        }
        self.keep_reachable(&mut shelters);
        let stranded = self.graph.vertices().filter(|v| shelters[v.index()].is_empty()).collect();
        while self.fix_only_parents(&mut shelters, &is_shelter) {
            self.keep_reachable(&mut shelters);
        }
        let routes_of = |edge: EdgeId| {
            let [u, v] = self.graph.ends(edge);
            let shared = shelters[u.index()].iter().filter(|s| u != v && shelters[v.index()].contains(s));
            let route =
                |&shelter: &usize| match (self.leads(edge, u, v, shelter), self.leads(edge, v, u, shelter)) {
                    (true, true) => Some(Route { shelter, child: None }),
                    (true, false) => Some(Route { shelter, child: Some(0) }),
                    (false, true) => Some(Route { shelter, child: Some(1) }),
                    (false, false) => None,
                };
            shared.filter_map(route).collect()
        };
        let by_edge = self.graph.edges().map(routes_of).collect();
        Routes { shelters, is_shelter, by_edge, stranded }
    }

    fn near_enough(&self, vertex: VertexId) -> Vec<usize> {
        let ways = || self.distances.iter().map(|to| to[vertex.index()]);
        let nearest = Number::from(ways().flatten().min().unwrap_or(0));
        let by_distance = self.max_distance.as_ref().map(|most| self.lengths.in_units(most).floor());
        let by_ratio = self.max_ratio.as_ref().map(|most| (most * &nearest).floor());
        let longest = by_distance.into_iter().chain(by_ratio).min().unwrap_or(i128::MAX);
        ways().enumerate().filter(|(_, way)| way.is_some_and(|way| way <= longest)).map(|(s, _)| s).collect()
    }

    /// Whether a shortest path from `child` to the shelter can start along `edge`.
    pub(crate) fn leads(&self, edge: EdgeId, child: VertexId, parent: VertexId, shelter: usize) -> bool {
        let to = &self.distances[shelter];
        to[parent.index()].is_some_and(|way| Some(way + self.lengths[edge]) == to[child.index()])
            && (self.graph.ends(edge)[0] == child || !self.graph.is_directed())
    }

    /// A vertex can only belong to a shelter if a whole shortest path to it can.
    pub(crate) fn keep_reachable(&self, shelters: &mut Vec<Vec<usize>>) {
        let mut reached = vec![Vec::new(); shelters.len()];
        for (shelter, &root) in self.shelters.iter().enumerate() {
            let mut walk = vec![root];
            while let Some(vertex) = walk.pop() {
                if shelters[vertex.index()].contains(&shelter)
                    && reached[vertex.index()].last() != Some(&shelter)
                {
                    reached[vertex.index()].push(shelter);
                    let children = self
                        .graph
                        .incident(vertex)
                        .iter()
                        .filter(|&&(e, c)| self.leads(e, c, vertex, shelter));
                    walk.extend(children.map(|&(_, child)| child));
                }
            }
        }
        *shelters = reached;
    }

    /// A vertex with one shelter and one possible parent fixes that parent's shelter too. Says
    /// whether that changed anything.
    fn fix_only_parents(&self, shelters: &mut [Vec<usize>], is_shelter: &[bool]) -> bool {
        let mut changed = false;
        let mut waiting: Vec<VertexId> = self.graph.vertices().collect();
        while let Some(vertex) = waiting.pop() {
            let ([shelter], false) = (&shelters[vertex.index()][..], is_shelter[vertex.index()]) else {
                continue;
            };
            let shelter = *shelter;
            let mut parents = self.graph.incident(vertex).iter().filter(|&&(edge, parent)| {
                parent != vertex
                    && shelters[parent.index()].contains(&shelter)
                    && self.leads(edge, vertex, parent, shelter)
            });
            let Some(&(_, parent)) = parents.next() else { continue };
            if parents.all(|&(_, other)| other == parent) && shelters[parent.index()].len() > 1 {
                shelters[parent.index()] = vec![shelter];
                waiting.push(parent);
                changed = true;
            }
        }
        changed
    }
}
