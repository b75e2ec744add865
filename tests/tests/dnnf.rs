//! The `dnnf` engine and the shipped joins, against brute force and against known counts.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use frontis::{BigUint, Engine, ErrorKind, Graph, Objective, Options, Plugins, Problem};
use frontis_sdk::client::parse_settings;
use frontis_sdk::joins::client::accepted_sets;
use frontis_tests::random::{self, brute_force, cases, members, on, problem};
use proptest::prelude::*;

const JOINING: [&str; 4] = ["path", "cycle", "degree", "partition"];

fn numbered(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Graph {
    Graph::new((0..vertices).map(|vertex| vertex.to_string()), edges).unwrap()
}

fn grid(rows: usize, columns: usize) -> Graph {
    let across = (0..rows * columns).filter(|vertex| vertex % columns > 0).map(|vertex| (vertex - 1, vertex));
    numbered(rows * columns, across.chain((columns..rows * columns).map(|vertex| (vertex - columns, vertex))))
}

fn complete(vertices: usize) -> Graph {
    numbered(vertices, (0..vertices).flat_map(|v| (0..v).map(move |u| (u, v))))
}

fn count(graph: &Graph, constraints: &[&str]) -> String {
    problem(graph, constraints).count(&on(Engine::Dnnf)).unwrap().to_string()
}

/// Up to three constraints on a small graph, most often one.
fn random_problem(seed: u64) -> (Problem, Vec<String>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let graph = random::graph(&mut random, 7, 11);
    let constraints: Vec<_> = (0..[0, 1, 1, 1, 1, 1, 2, 2, 2, 3][random.usize(..10)])
        .map(|_| random::example(JOINING[random.usize(..4)], &graph, &mut random))
        .collect();
    (problem(&graph, &constraints), constraints)
}

proptest! {
    #![proptest_config(cases(600))]

    #[test]
    fn joins_accept_the_solutions_along_any_vtree(seed: u64, plugin in 0..JOINING.len()) {
        let mut random = fastrand::Rng::with_seed(seed);
        let graph = random::graph(&mut random, 7, 10);
        let words = random::example(JOINING[plugin], &graph, &mut random);
        let plugin = Plugins::shipped()?.get(JOINING[plugin])?;
        let settings = parse_settings(words.split_whitespace().skip(1))?;
        let constraint = plugin.configure(&graph, &settings, &plugin.shape(&graph, &settings)?)?;
        let as_items = |set: &Vec<usize>| set.iter().map(|&edge| edge as u32).collect();
        let solutions: Vec<Vec<u32>> = brute_force(&problem(&graph, &[&words])).iter().map(as_items).collect();
        prop_assert_eq!(accepted_sets(&constraint, seed)?, solutions, "{}", words);
    }

    #[test]
    fn counts_and_lists_agree_with_brute_force(seed: u64) {
        let (problem, constraints) = random_problem(seed);
        let (solutions, family) = (brute_force(&problem), problem.family(&on(Engine::Dnnf))?);
        prop_assert_eq!(problem.count(&on(Engine::Dnnf))?, solutions.len().into(), "{:?}", constraints);
        prop_assert_eq!(family.count(), &solutions.len().into());
        prop_assert_eq!(members(&family), solutions);
    }

    #[test]
    fn the_best_agree_with_brute_force(seed: u64, top in 1..6_usize) {
        let (problem, _) = random_problem(seed);
        let values = |engine| {
            let best = problem.optimize(&Objective::minimize("sum:cost").unwrap(), top, &on(engine)).unwrap();
            best.solutions.into_iter().map(|(_, value)| value).collect::<Vec<_>>()
        };
        prop_assert_eq!(values(Engine::Dnnf), values(Engine::Brute));
    }
}

proptest! {
    #![proptest_config(cases(60))]

    /// Brute force cannot reach the sizes at which signatures decide what is tried.
    #[test]
    fn counts_agree_with_the_step_engine(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let graph = numbered(11, (0..32).map(|_| (random.usize(..11), random.usize(..11))));
        let mut constraints = vec![random::example(JOINING[random.usize(..4)], &graph, &mut random)];
        constraints.extend([None, None, Some("degree max=3"), Some("path max-edges=7")][random.usize(..4)].map(String::from));
        let problem = problem(&graph, &constraints);
        prop_assert_eq!(problem.count(&on(Engine::Dnnf))?, problem.count(&on(Engine::Zdd))?, "{:?}", constraints);
    }
}

#[test]
fn auto_joins_only_where_that_pays() {
    let joins = |graph: &Graph| {
        let (joined, mut options) = (Arc::new(AtomicBool::new(false)), on(Engine::Auto));
        let seen = joined.clone();
        options.on_progress = Some(Arc::new(move |now| _ = seen.fetch_or(now.stage == "joining", Relaxed)));
        let cycles = problem(graph, &["cycle"]).count(&options).unwrap();
        assert_eq!(cycles.to_string(), count(graph, &["cycle"]));
        joined.load(Relaxed)
    };
    // A binary tree whose every vertex is a path of three: its branchwidth does not grow with its depth.
    let rungs = (0..3 * 511).filter(|vertex| vertex % 3 > 0).map(|vertex| (vertex - 1, vertex));
    let rails = (3..3 * 511).map(|vertex| ((vertex / 3 - 1) / 2 * 3 + vertex % 3, vertex));
    assert!(joins(&numbered(3 * 511, rungs.chain(rails))));
    assert!(!joins(&grid(6, 6)));
}

#[test]
fn samples_are_uniform() {
    let paths = problem(&grid(3, 3), &["path from=0 to=8"]);
    let mut drawn = BTreeMap::<Vec<usize>, u32>::new();
    for solution in paths.family(&on(Engine::Dnnf)).unwrap().sample(12_000, 1, &Options::default()).unwrap() {
        *drawn.entry(solution.items().collect()).or_default() += 1;
    }
    assert!(drawn.keys().eq(&brute_force(&paths)));
    // Each of the 12 paths is expected 1000 times, with a standard deviation of 30.
    assert!(drawn.values().all(|times| (880..1120).contains(times)), "{drawn:?}");
}

/// These are large enough for signatures, shards and counts of several limbs.
#[test]
fn known_counts() {
    // OEIS A007764, A140517, A003763 and A004003.
    assert_eq!(count(&grid(10, 10), &["path from=0 to=99"]), "41044208702632496804");
    assert_eq!(count(&grid(7, 7), &["cycle"]), "487150371");
    assert_eq!(count(&grid(8, 8), &["cycle hamiltonian=true"]), "4638576");
    assert_eq!(count(&grid(8, 8), &["cycle", "degree min=2"]), "4638576");
    assert_eq!(count(&grid(8, 8), &["degree min=1 max=1"]), "12988816");
    // The shortest paths number 18 choose 9.
    assert_eq!(count(&grid(10, 10), &["path from=0 to=99 max-edges=18"]), "48620");
    // On 9 labelled vertices: Cayley's 9^7 trees, 3 * 9^5 forests with three roots, 9!/2 spanning
    // paths, 8!/2 spanning cycles, and the Stirling number of partitions into three.
    assert_eq!(count(&complete(9), &["partition parts=1 form=forest"]), "4782969");
    assert_eq!(count(&complete(9), &["partition roots=0,1,2 form=forest"]), "177147");
    assert_eq!(count(&complete(9), &["path", "partition parts=1 form=forest"]), "181440");
    assert_eq!(count(&complete(9), &["cycle hamiltonian=true"]), "20160");
    assert_eq!(count(&complete(9), &["partition parts=3"]), "3025");
}

#[test]
fn the_diagram_does_not_depend_on_the_threads() {
    let paths = problem(&grid(9, 9), &["path from=0 to=80"]);
    let draws = |threads| {
        let mut options = on(Engine::Dnnf);
        options.threads = Some(threads);
        let family = paths.family(&options).unwrap();
        assert_eq!(family.count().to_string(), "3266598486981642");
        let draws = family.sample(20, 7, &options).unwrap();
        draws.iter().map(|draw| draw.items().collect()).collect::<Vec<Vec<_>>>()
    };
    assert_eq!(draws(1), draws(3));
}

#[test]
fn a_diagram_has_no_dead_nodes() {
    // Only the whole ring is a cycle, so each of its joins is one node.
    let ring = numbered(30, (0..30).map(|vertex| (vertex, (vertex + 1) % 30)));
    assert_eq!(problem(&ring, &["cycle"]).family(&on(Engine::Dnnf)).unwrap().nodes(), 29);
}

#[test]
fn long_and_bushy_graphs_need_no_deep_stack() {
    // Each column but the last is left by the top or by the bottom.
    let ladder = problem(&grid(2, 5_000), &["path from=0 to=9999"]);
    let paths = BigUint::from(1_u8) << 4_999;
    assert_eq!(ladder.count(&on(Engine::Dnnf)).unwrap(), paths);
    assert_eq!(ladder.family(&on(Engine::Dnnf)).unwrap().count(), &paths);
    // In a tree, each pair of vertices has one path.
    for parent in [|vertex| (vertex - 1) / 2, |_| 0] as [fn(usize) -> usize; 2] {
        let tree = numbered(5_000, (1..5_000).map(|vertex| (parent(vertex), vertex)));
        assert_eq!(count(&tree, &["path"]), (5_000 * 4_999 / 2).to_string());
    }
}

#[test]
fn a_graph_without_vertices_has_only_the_empty_set() {
    let counts = JOINING.map(|plugin| count(&numbered(0, []), &[plugin]));
    assert_eq!(counts, ["0", "0", "1", "1"]);
}

#[test]
fn says_what_it_cannot_solve() {
    let error = problem(&grid(2, 2), &["capacity max=2"]).count(&on(Engine::Dnnf)).unwrap_err();
    assert!(error.to_string().contains("capacity does not offer"), "{error}");
    let mut narrowed = problem(&grid(2, 2), &["path"]).family(&on(Engine::Dnnf)).unwrap().problem().clone();
    narrowed.constrain(&Plugins::shipped().unwrap(), "degree", ["max=1"]).unwrap();
    assert!(narrowed.count(&on(Engine::Dnnf)).unwrap_err().to_string().contains("cannot narrow"));
}

#[test]
fn stops_at_a_limit() {
    let mut options = on(Engine::Dnnf);
    options.deadline = Some(std::time::Instant::now() + std::time::Duration::from_millis(100));
    assert_eq!(problem(&complete(30), &["cycle"]).count(&options).unwrap_err().kind(), ErrorKind::Limit);
}
