//! Forests: the chosen edges hold no cycle. A loop is one, and so are two parallel edges.

use frontis_sdk::mip::{Candidate, Cuts, Flow, Model, Program, Row, Sum};
use frontis_sdk::{
    Components, Constraint, EdgeId, Graph, Layout, Machine, Plugin, Result, Setup, Solution, Steps, Verdict,
    VertexId,
};

frontis_sdk::export!(Acyclic as acyclic: steps, cuts, model);

/// Nested rows can each be as long as the graph, so one call gives only so many.
const MOST_ROWS: usize = 200;

struct Acyclic(Graph);

impl Plugin for Acyclic {
    const NAME: &str = "acyclic";
    const ABOUT: &str = "Forests: the chosen edges hold no cycle";
    type Params = ();

    fn configure((): (), setup: &Setup) -> Result<Self> {
        Ok(Self(setup.graph.clone()))
    }
}

impl Constraint for Acyclic {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let edges = |part: &[VertexId]| part.iter().map(|&vertex| solution.degree(vertex)).sum::<usize>() / 2;
        match solution.parts().iter().find(|part| edges(part) >= part.len()) {
            Some(part) => Err(format!("the component of {} holds a cycle", self.0.name(part[0]))),
            None => Ok(()),
        }
    }
}

impl Steps for Acyclic {
    /// The state holds which frontier vertices are in one tree.
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let trees = Components::new(&mut layout);
        Ok(layout.stepping(
            #[inline(always)]
            move |at, state, take| {
                let [a, b] = at.pair();
                trees.add(state, a.slot);
                trees.add(state, b.slot);
                let closes_cycle = take && !trees.unite(state, a.slot, b.slot);
                for end in at.ends().iter().filter(|end| end.leaves) {
                    trees.remove(state, end.slot);
                }
                Verdict::keep_if(!closes_cycle)
            },
        ))
    }
}

impl Model for Acyclic {
    /// Each component has a root that feeds it. Only forests have as many edges and roots as vertices.
    fn model(&self, program: &mut Program) -> Result<()> {
        let count = self.0.vertex_count() as i128;
        let roots = program.integers("roots", self.0.vertex_count(), 0..=1);
        program.add((Sum::of(self.0.edges()) + Sum::of(roots.all())).equals(count));
        let flow = Flow::new(program, count);
        program
            .extend(self.0.vertices().map(|own| flow.taken_in(own).plus(count, roots.at(own)).at_least(1)));
        Ok(())
    }
}

impl Cuts for Acyclic {
    /// Among any vertices a forest has fewer edges than vertices. The sets tried are the components that
    /// grow as the edges are added, the surest and cheapest first.
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let graph = &self.0;
        let mut edges: Vec<EdgeId> = graph.edges().filter(|&edge| candidate.value(edge) > 0.0).collect();
        let rank = |edge: EdgeId| (-candidate.value(edge), candidate.cost(edge));
        edges.sort_by(|&a, &b| rank(a).0.total_cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
        let mut component_of: Vec<usize> = (0..graph.vertex_count()).collect();
        let mut components: Vec<(Vec<VertexId>, f64)> =
            graph.vertices().map(|own| (vec![own], 0.0)).collect();
        let mut rows = Vec::new();
        for edge in edges {
            let mut pair = graph.ends(edge).map(|end| component_of[end.index()]);
            pair.sort_by_key(|&component| components[component].0.len());
            let [small, large] = pair;
            let (moved, value) =
                if small == large { Default::default() } else { std::mem::take(&mut components[small]) };
            moved.iter().for_each(|vertex| component_of[vertex.index()] = large);
            let (members, inside) = &mut components[large];
            members.extend(moved);
            *inside += value + candidate.value(edge);
            if small == large && *inside > (members.len() - 1) as f64 + 1e-4 && rows.len() < MOST_ROWS {
                members.sort_unstable();
                rows.push(Sum::inside(graph, members).at_most(members.len() as i128 - 1));
            }
        }
        Ok(rows)
    }
}
