//! Classes of graphs, selections and arcs, in every engine, against definitions that no plugin shares.

mod arcs;
mod classes;
mod reductions;
mod selections;

use frontis::{EdgeId, Engine, Graph, Objective, Universe};
use frontis_tests::random::{Sets, members, on, problem};

/// The ends of some edges, as positions.
type Ends = [[usize; 2]];

fn ends(graph: &Graph, set: &[usize]) -> Vec<[usize; 2]> {
    set.iter().map(|&edge| graph.ends(EdgeId(edge as u32)).map(usize::from)).collect()
}

fn subsets(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1_u32 << count).map(move |bits| (0..count).filter(|item| bits >> item & 1 == 1).collect())
}

fn edge_sets(graph: &Graph, holds: impl Fn(&Ends) -> bool) -> Sets {
    subsets(graph.edge_count()).filter(|set| holds(&ends(graph, set))).collect()
}

/// For each vertex, the least one that these edges connect it to.
fn components(count: usize, edges: &Ends) -> Vec<usize> {
    let mut least: Vec<usize> = (0..count).collect();
    for &[u, v] in edges.iter().cycle().take(count * edges.len()) {
        (least[u], least[v]) = (least[u].min(least[v]), least[u].min(least[v]));
    }
    least
}

fn is_one_piece(count: usize, edges: &Ends) -> bool {
    let of = components(count, edges);
    !edges.is_empty() && edges.iter().all(|&[u, _]| of[u] == of[edges[0][0]])
}

fn is_forest(count: usize, edges: &Ends) -> bool {
    (0..edges.len()).all(|last| {
        let of = components(count, &edges[..last]);
        of[edges[last][0]] != of[edges[last][1]]
    })
}

/// Each of `engines`, and brute force, must find these sets, or the cheapest of them.
#[track_caller]
fn agrees(graph: &Graph, constraints: &[&str], expected: &Sets, engines: &[Engine]) {
    let edges: Vec<_> = graph.edges().map(|edge| graph.edge_name(edge)).collect();
    let posed = problem(graph, constraints);
    let universe: Universe = posed.universe().unwrap();
    let costs = graph.amounts(universe, "cost").unwrap();
    let values = || expected.iter().map(|set| costs.number(costs.sum(set)));
    for &engine in [Engine::Brute, Engine::Auto].iter().chain(engines) {
        let case = format!("{engine}: {constraints:?} on {} vertices with {edges:?}", graph.vertex_count());
        if !matches!(engine, Engine::Cuts | Engine::Compact) {
            assert_eq!(members(&posed.family(&on(engine)).unwrap()), *expected, "{case}");
            assert_eq!(posed.count(&on(engine)).unwrap(), expected.len().into(), "{case}");
        }
        let goals = [
            (Objective::minimize("sum:cost"), values().min()),
            (Objective::maximize("sum:cost"), values().max()),
        ];
        for (objective, best) in goals.into_iter().filter(|_| engine != Engine::Brute) {
            let optimum = posed.optimize(&objective.unwrap(), 1, &on(engine)).unwrap();
            assert_eq!(optimum.value(), best.as_ref(), "{case}");
        }
    }
}
