//! A vertex guesses its shelter as it enters, and must then take exactly one edge to a parent that
//! guessed the same. Parents are nearer to the shelter, so no cycle can form, except along edges of
//! length zero: there, connected vertices share one parent edge, and arcs are kept from closing one.

use std::sync::Arc;

use frontis_sdk::{
    Branching, Cells, Choice, Components, EdgeId, End, Graph, Layout, Machine, Next, PartMove, Result, State,
    Step, Steps, Verdict,
};

use crate::Sspf;
use crate::routes::{Route, Routes};

impl Steps for Sspf {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let routes = self.routes().clone();
        let has_zero_edges = routes.by_edge.iter().flatten().any(|route| route.child.is_none());
        let most_shelters = routes.shelters.iter().map(Vec::len).max().unwrap_or(0);
        let level_arcs: Vec<bool> = self.graph.edges().map(|edge| self.is_level_arc(edge)).collect();
        let forest = Forest {
            graph: self.graph.clone(),
            shelter_count: self.shelters.len(),
            outlook: outlook(&layout, &routes),
            status: layout.per_vertex(2 * most_shelters as u64),
            clusters: has_zero_edges.then(|| Components::new(&mut layout)),
            level_arcs: level_arcs.contains(&true).then(|| (level_arcs, Components::new(&mut layout))),
            routes,
        };
        Ok(layout.branching(forest))
    }

    /// A vertex with only one possible shelter matters to an edge only as its child.
    fn watches(&self, edge: EdgeId) -> [bool; 2] {
        let (routes, ends) = (self.routes(), self.graph.ends(edge));
        [0, 1].map(|side| {
            let matters = routes.shelters[ends[side].index()].len() > 1 || self.is_level_arc(edge);
            routes.by_edge[edge.index()].iter().any(|route| matters || route.child != Some(1 - side))
        })
    }

    fn labels_parts(&self) -> bool {
        true
    }
}

impl Sspf {
    fn is_level_arc(&self, edge: EdgeId) -> bool {
        self.lengths[edge] == 0 && self.graph.is_directed()
    }
}

/// What the edges after a step can still do for one of its ends, under one shelter.
#[derive(Clone, Copy, Default)]
struct Outlook {
    finds_parent: bool,
    finds_child: bool,
}

/// For each level and end, the outlook under each of the vertex's shelters.
fn outlook(layout: &Layout, routes: &Routes) -> Vec<Vec<Vec<Outlook>>> {
    let mut later: Vec<Vec<Outlook>> =
        routes.shelters.iter().map(|own| vec![Outlook::default(); own.len()]).collect();
    let mut by_level = Vec::new();
    for step in layout.steps().iter().rev() {
        by_level.push(step.ends().iter().map(|end| later[end.vertex.index()].clone()).collect());
        let sides = layout.graph().ends(step.edge());
        for route in &routes.by_edge[step.edge().index()] {
            for (side, vertex) in sides.iter().enumerate() {
                let guess =
                    routes.shelters[vertex.index()].partition_point(|&shelter| shelter < route.shelter);
                let outlook = &mut later[vertex.index()][guess];
                outlook.finds_parent |= route.child != Some(1 - side);
                outlook.finds_child |= route.child != Some(side);
            }
        }
    }
    by_level.reverse();
    by_level
}

/// The state holds, for each frontier vertex, its shelter and whether it has a parent. A vertex that
/// has one and can get no more children is forgotten, as its shelter no longer matters.
struct Forest {
    graph: Graph,
    routes: Arc<Routes>,
    shelter_count: usize,
    outlook: Vec<Vec<Vec<Outlook>>>,
    /// 0 once forgotten, else 1 + twice the place of its shelter among its own, + 1 with a parent.
    status: Cells,
    /// The vertices joined by edges of length zero. They all say whether one of them has a parent.
    clusters: Option<Components>,
    /// Which arcs have length zero, and the vertices that the taken ones join.
    level_arcs: Option<(Vec<bool>, Components)>,
}

impl Forest {
    fn guess(&self, state: &State, end: &End) -> Option<usize> {
        state.get(self.status[end.slot]).checked_sub(1).map(|status| status as usize / 2)
    }

    fn has_parent(&self, state: &State, end: &End) -> bool {
        state.get(self.status[end.slot]).is_multiple_of(2)
    }

    /// Gives a parent to a vertex that has none, and to the rest of its cluster.
    fn adopt(&self, state: &mut State, end: &End) {
        let cluster =
            self.clusters.as_ref().and_then(|clusters| Some((clusters, clusters.find(state, end.slot)?)));
        for (slot, cell) in self.status.iter() {
            if slot == end.slot
                || cluster.is_some_and(|(clusters, own)| clusters.find(state, slot) == Some(own))
            {
                state.set(cell, state.get(cell) + 1);
            }
        }
    }

    fn take(&self, at: &Step, state: &mut State, route: Route) -> Option<()> {
        let shelter_of = |end: &End| Some(self.routes.shelters[end.vertex.index()][self.guess(state, end)?]);
        at.ends().iter().all(|end| shelter_of(end) == Some(route.shelter)).then_some(())?;
        if let Some(side) = route.child {
            let child = self.graph.ends(at.edge())[side];
            let child = at.ends().iter().find(|end| end.vertex == child && !self.has_parent(state, end))?;
            self.adopt(state, child);
            let level_arc = self.level_arcs.as_ref().filter(|(is_level, _)| is_level[at.edge().index()]);
            return level_arc.map_or(Some(()), |(_, joined)| unite(joined, at, state));
        }
        let ([a, b], clusters) = (at.pair(), self.clusters.as_ref()?);
        match (self.has_parent(state, &a), self.has_parent(state, &b)) {
            (true, true) => return None,
            (true, false) => self.adopt(state, &b),
            (false, true) => self.adopt(state, &a),
            (false, false) => {}
        }
        unite(clusters, at, state)
    }

    /// Rejects a vertex that can no longer get a parent, and forgets what no longer matters.
    fn look_ahead(&self, at: &Step, state: &mut State) -> Option<()> {
        for (end, outlook) in at.ends().iter().zip(&self.outlook[at.level()]) {
            if let (Some((_, joined)), true) = (&self.level_arcs, end.leaves) {
                joined.remove(state, end.slot);
            }
            let Some(guess) = self.guess(state, end) else { continue };
            let (outlook, has_parent) = (outlook[guess], self.has_parent(state, end));
            let mut relies_on_cluster = false;
            if let Some(clusters) =
                self.clusters.as_ref().filter(|clusters| clusters.find(state, end.slot).is_some())
            {
                // With a parent the cluster is of no more use: two that both have one are never joined.
                let done = has_parent || !outlook.finds_parent;
                let alone = clusters.members(state, end.slot).count() == 1;
                relies_on_cluster = (done || alone) && !clusters.remove(state, end.slot) && !has_parent;
                if relies_on_cluster {
                    // The others will find the parent. This vertex may still get children.
                    state.set(self.status[end.slot], state.get(self.status[end.slot]) + 1);
                }
            }
            (has_parent || relies_on_cluster || outlook.finds_parent).then_some(())?;
            if self.has_parent(state, end) && !outlook.finds_child {
                state.set(self.status[end.slot], 0);
            }
        }
        Some(())
    }
}

/// Joins the ends of a step's edge, unless that closes a cycle.
fn unite(components: &Components, at: &Step, state: &mut State) -> Option<()> {
    let [a, b] = at.pair();
    components.add(state, a.slot);
    components.add(state, b.slot);
    components.unite(state, a.slot, b.slot).then_some(())
}

impl Branching for Forest {
    fn start(&self, _: &mut State) -> Verdict {
        Verdict::keep_if(self.routes.shelters.iter().all(|own| !own.is_empty()))
    }

    fn successors(&self, at: &Step, _: &State, next: &mut Next) {
        let options = |index: usize| {
            let entering = at.ends().get(index).filter(|end| end.enters);
            entering.map_or(1, |end| self.routes.shelters[end.vertex.index()].len())
        };
        let routes = self.routes.by_edge[at.edge().index()].iter().copied().map(Some);
        for guesses in (0..options(0)).flat_map(|first| (0..options(1)).map(move |second| [first, second])) {
            for route in [None].into_iter().chain(routes.clone()) {
                next.push_labelled(if route.is_some() { Choice::Take } else { Choice::Skip }, |state| {
                    for (end, guess) in at.ends().iter().zip(guesses).filter(|(end, _)| end.enters) {
                        let is_shelter = self.routes.is_shelter[end.vertex.index()];
                        state.set(self.status[end.slot], 1 + 2 * guess as u64 + u64::from(is_shelter));
                    }
                    route.map_or(Some(()), |route| self.take(at, state, route))?;
                    self.look_ahead(at, state)?;
                    Some((guesses[1] as u64) << 32 | guesses[0] as u64)
                });
            }
        }
    }

    /// There is one part for each shelter, open from first to last.
    fn part_move(&self, at: Option<&Step>, code: u64) -> PartMove {
        let shelters = |vertex: frontis_sdk::VertexId| &self.routes.shelters[vertex.index()];
        let joins = match at {
            None => self
                .graph
                .vertices()
                .filter(|&v| shelters(v).len() == 1)
                .map(|v| (v, shelters(v)[0] as u32))
                .collect(),
            Some(at) => {
                let guessed = at.ends().iter().zip([code as u32, (code >> 32) as u32]);
                let guessed = guessed.filter(|(end, _)| end.enters && shelters(end.vertex).len() > 1);
                guessed
                    .map(|(end, guess)| (end.vertex, shelters(end.vertex)[guess as usize] as u32))
                    .collect()
            }
        };
        PartMove { joins, becomes: (0..self.shelter_count as u32).map(Some).collect() }
    }
}
