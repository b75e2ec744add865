//! Seeded random problems, and their solutions by brute force.

use std::collections::BTreeSet;

use frontis::{Engine, Family, Graph, Options, Plugins, Problem, Universe};
use proptest::test_runner::{Config, RngSeed};

/// A family as plain sets of items.
pub type Sets = BTreeSet<Vec<usize>>;

/// Proptest's settings for this many cases, the same on every run. `PROPTEST_CASES` asks for more.
pub fn cases(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|text| text.parse().ok()).unwrap_or(cases);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

/// A small multigraph with ties, loops, parallel edges, lone vertices and zeros. Vertices have `weight`,
/// `limit` and `cost`; edges have `length` and `cost`. Costs may be negative.
pub fn graph(random: &mut fastrand::Rng, most_vertices: usize, most_edges: usize) -> Graph {
    let count = random.usize(1..=most_vertices).max(random.usize(1..=most_vertices));
    let mut edges: Vec<(usize, usize)> = Vec::new();
    if random.u8(..4) > 0 {
        edges.extend((1..count).map(|vertex| (random.usize(..vertex), vertex)).take(most_edges));
    }
    let (simple, room) = (random.bool(), most_edges - edges.len());
    for _ in 0..random.usize(0..=room).max(random.usize(0..=room)) {
        let (u, v) = (random.usize(..count), random.usize(..count));
        if !simple || (u != v && !edges.contains(&(u, v)) && !edges.contains(&(v, u))) {
            edges.push((u, v));
        }
    }
    random.shuffle(&mut edges);
    let mut graph =
        Graph::new((0..count).map(|vertex| format!("v{vertex}")), edges).expect("the edges are in range");
    let lengths: &[&str] =
        [&["1"][..], &["1", "1", "2"], &["0", "1", "1"], &["0.1", "0.2", "0.3", "0"]][random.usize(..4)];
    let weights: &[&str] =
        [&["1"][..], &["0", "1", "2", "3"], &["0.5", "1", "1.5", "0.7", "2.3"]][random.usize(..3)];
    let costs: &[&str] = &["-1.5", "0", "1", "1", "2", "3.25"];
    let attributes = [
        (Universe::Edges, "length", lengths),
        (Universe::Edges, "cost", costs),
        (Universe::Vertices, "weight", weights),
        (Universe::Vertices, "limit", &["2", "3", "4.5", "6"]),
        (Universe::Vertices, "cost", costs),
    ];
    for (on, name, values) in attributes {
        let drawn: Vec<&str> =
            (0..graph.item_count(on)).map(|_| values[random.usize(..values.len())]).collect();
        graph = graph.with_attribute(on, name, drawn);
    }
    graph
}

/// A shipped plugin's name, with settings that it proposes for this graph.
pub fn example(plugin: &str, graph: &Graph, random: &mut fastrand::Rng) -> String {
    let words = Plugins::shipped().and_then(|all| all.get(plugin)?.example(graph, random.u64(..)));
    format!("{plugin} {}", words.expect("a shipped plugin").join(" "))
}

/// The problem of these constraints, each a shipped plugin's name with its settings.
pub fn problem<S: AsRef<str>>(graph: &Graph, constraints: &[S]) -> Problem {
    let (plugins, mut problem) =
        (Plugins::shipped().expect("the shipped plugins load"), Problem::new(graph.clone()));
    for constraint in constraints {
        let words: Vec<&str> = constraint.as_ref().split_whitespace().collect();
        problem.constrain(&plugins, words[0], &words[1..]).expect("a shipped plugin");
    }
    problem
}

/// The options for one engine on one thread.
pub fn on(engine: Engine) -> Options {
    let mut options = Options::default();
    (options.engine, options.threads) = (engine, Some(1));
    options
}

/// Every member of a family. It fails if one is listed twice.
pub fn members(family: &Family) -> Sets {
    let listed: Vec<Vec<usize>> =
        family.solutions().map(|one| one.expect("a valid solution").items().collect()).collect();
    let sets: Sets = listed.iter().cloned().collect();
    assert_eq!(sets.len(), listed.len(), "a solution is listed twice");
    sets
}

/// The sets that pass the plain checks.
pub fn brute_force(problem: &Problem) -> Sets {
    members(&problem.family(&on(Engine::Brute)).expect("brute force succeeds"))
}
