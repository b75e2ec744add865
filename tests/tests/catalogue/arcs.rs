use fastrand::Rng;
use frontis::Engine::{Compact, Cuts, Dnnf, Zdd};
use frontis::{Engine, Graph, Universe};
use frontis_tests::command::{answer, frontis};
use frontis_tests::random::{self, Sets, cases, on, problem};
use proptest::prelude::*;

use crate::{Ends, agrees, components, edge_sets, ends, is_forest, is_one_piece, subsets};

const ENGINES: [Engine; 4] = [Zdd, Dnnf, Cuts, Compact];

/// A random graph with its edges turned at random.
fn digraph(random: &mut Rng) -> Graph {
    let plain = random::graph(random, 6, 10);
    let arcs = plain.edges().map(|edge| plain.ends(edge).map(usize::from));
    let arcs = arcs.map(|[u, v]| if random.bool() { (u, v) } else { (v, u) });
    let mut graph = Graph::new(plain.vertices().map(|vertex| plain.name(vertex)), arcs).unwrap().directed();
    for (on, name) in [(Universe::Edges, "cost"), (Universe::Edges, "length")] {
        graph = graph.with_attribute(on, name, plain.texts(on, name).unwrap());
    }
    graph
}

/// How many arcs have their tail (side 0) or their head at a vertex.
fn at(arcs: &Ends, side: usize, vertex: usize) -> usize {
    arcs.iter().filter(|arc| arc[side] == vertex).count()
}

/// The length of a shortest way from each vertex to `target` along some arcs.
fn distances(graph: &Graph, set: &[usize], target: usize) -> Vec<Option<i128>> {
    let lengths = graph.amounts(Universe::Edges, "length").unwrap();
    let mut to: Vec<_> = (0..graph.vertex_count()).map(|vertex| (vertex == target).then_some(0)).collect();
    for (&arc, [u, v]) in set.iter().zip(ends(graph, set)).cycle().take(to.len() * set.len()) {
        to[u] = to[u].into_iter().chain(to[v].map(|way| way + lengths.units()[arc])).min();
    }
    to
}

proptest! {
    #![proptest_config(cases(30))]

    #[test]
    fn paths_and_cycles(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = digraph(random);
        let count = graph.vertex_count();
        let is_string = |arcs: &Ends| is_one_piece(count, arcs) && (0..count).all(|v| at(arcs, 0, v).max(at(arcs, 1, v)) < 2);
        let cycles = edge_sets(&graph, |arcs| is_string(arcs) && !is_forest(count, arcs));
        agrees(&graph, &["cycle"], &cycles, &ENGINES);
        let tours = cycles.into_iter().filter(|cycle| cycle.len() == count).collect();
        agrees(&graph, &["cycle hamiltonian=true"], &tours, &ENGINES);

        let (from, to, most) = (random.bool().then_some(0), (random.bool() && count > 1).then_some(count - 1), random.usize(1..7));
        let is_end = |arcs: &Ends, side, end: Option<usize>| end.is_none_or(|v| at(arcs, side, v) > at(arcs, 1 - side, v));
        let paths = edge_sets(&graph, |arcs| {
            is_string(arcs) && is_forest(count, arcs) && arcs.len() <= most && is_end(arcs, 0, from) && is_end(arcs, 1, to)
        });
        let [from, to] = [("from", from), ("to", to)].map(|(key, end)| end.map(|v| format!("{key}=v{v}")).unwrap_or_default());
        agrees(&graph, &[&format!("path {from} {to} max-edges={most}")], &paths, &ENGINES);
    }

    #[test]
    fn degrees_in_and_out(seed: u64) {
        let graph = digraph(&mut Rng::with_seed(seed));
        let expected = edge_sets(&graph, |arcs| (0..graph.vertex_count()).all(|v| at(arcs, 1, v) < 2 && at(arcs, 0, v) != 1));
        agrees(&graph, &["degree arcs=in max=1", "degree arcs=out in=0,2,3,4,5,6,7,8,9,10"], &expected, &ENGINES);
    }

    #[test]
    fn rooted_forests(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (graph, inward) = (digraph(random), random.bool());
        let (count, child) = (graph.vertex_count(), usize::from(!inward));
        let any = edge_sets(&graph, |arcs| is_forest(count, arcs) && (0..count).all(|v| at(arcs, child, v) < 2));
        let forest = format!("partition form=forest inward={inward}");
        agrees(&graph, &[&forest], &any, &ENGINES);
        let root = random.usize(..count);
        let holding = |holds: &dyn Fn(&Ends) -> bool| any.iter().filter(|set| holds(&ends(&graph, set))).cloned().collect::<Sets>();
        let rooted = holding(&|arcs| (0..count).all(|v| (at(arcs, child, v) == 0) == (v == 0 || v == root)));
        agrees(&graph, &[&format!("{forest} roots=v0,v{root}")], &rooted, &ENGINES);
        let trees = holding(&|arcs| is_one_piece(count, arcs) && at(arcs, child, root) == 0 && at(arcs, 1 - child, root) > 0);
        let (tree, top) = (format!("connected weak=true terminals=v{root}"), ["out", "in"][child]);
        agrees(&graph, &[&forest, &tree, &format!("degree at=v{root} arcs={top} max=0")], &trees, &[Zdd, Cuts, Compact]);
        let light = holding(&|arcs| {
            let of = components(count, arcs);
            of.iter().all(|own| of.iter().filter(|&other| other == own).count() <= 3)
        });
        agrees(&graph, &[&forest, "capacity max=3"], &light, &[Zdd, Cuts, Compact]);
    }

    #[test]
    fn people_travel_along_arcs(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = digraph(random);
        let (count, all) = (graph.vertex_count(), (0..graph.edge_count()).collect::<Vec<_>>());
        let mut shelters: Vec<usize> = (0..3).map(|_| random.usize(..count)).collect();
        shelters.sort_unstable();
        shelters.dedup();
        let shortest: Vec<_> = shelters.iter().map(|&shelter| distances(&graph, &all, shelter)).collect();
        let is_plan = |set: &Vec<usize>| {
            let arcs = ends(&graph, set);
            (0..count).all(|v| at(&arcs, 0, v) == usize::from(!shelters.contains(&v)))
                && (0..count).all(|v| {
                    shelters.iter().zip(&shortest).any(|(&s, to)| to[v].is_some() && distances(&graph, set, s)[v] == to[v])
                })
        };
        let ids: Vec<String> = shelters.iter().map(|shelter| format!("v{shelter}")).collect();
        let plans = subsets(all.len()).filter(is_plan).collect();
        agrees(&graph, &[&format!("sspf shelters={}", ids.join(","))], &plans, &[Zdd, Cuts, Compact]);
    }
}

#[test]
fn a_plugin_that_does_not_declare_arcs_is_refused_by_name() {
    let graph = Graph::new(["a", "b"], [(0, 1)]).unwrap().directed();
    let refusal =
        |constraint: &str| problem(&graph, &[constraint]).count(&on(Engine::Auto)).unwrap_err().to_string();
    assert_eq!(refusal("acyclic"), "acyclic does not take directed graphs");
    assert_eq!(refusal("partition parts=1"), "partition: a directed graph needs form=forest");
    assert!(refusal("connected").starts_with("connected: a directed graph needs weak=true"));
    assert!(refusal("require with=b-a").contains("there is no edge"));
}

#[test]
fn direction_holds_in_problem_files_saved_diagrams_and_plans() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    };
    let (ring, saved) = (write("ring.txt", "a b\nb c\nc d\nd a\na c\n"), write("paths.frontis", ""));
    let file = write("ring.toml", "graph = 'ring.txt'\ndirected = true\n");
    let count =
        |input: &str| answer(&format!("count {input} -c path from=a to=c max-edges=2"))["count"].clone();
    answer(&format!("build {ring} --directed -c degree arcs=out max=1 -o {saved}"));
    assert_eq!(
        [&ring, &format!("{ring} --directed"), &file, &saved].map(|input| count(input)),
        ["3", "2", "2", "2"]
    );
    assert_eq!(std::fs::read(&saved).unwrap()[8], 2, "a release without arcs would open it");
    frontis(&format!("count {saved} -c acyclic")).assert_fails(2, &["acyclic does not take directed graphs"]);

    let check = |plan: &str| {
        frontis(&format!("check {file} -c sspf shelters=c --solution {}", write("plan.json", plan)))
    };
    assert_eq!(check(r#"{"parts": [["a", "b", "c", "d"]]}"#).status, 0);
    assert_eq!(
        check(r#"{"edges": [["b", "c"], ["d", "a"], ["a", "c"]], "edge_indices": [1, 3, 4]}"#).status,
        0
    );
    check(r#"{"edges": [["c", "b"], ["d", "a"], ["a", "c"]], "edge_indices": [1, 3, 4]}"#)
        .assert_fails(2, &["another edge"]);
}
