//! The `cuts` and `compact` engines against brute force, and the cross-check.

mod branching;
mod large_numbers;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use fastrand::Rng;
use frontis::{Engine, Graph, Number, Objective, Optimum, Plugins, Problem, Progress, Status, Universe};
use frontis_sdk::mip::{Model, Program, Sum};
use frontis_sdk::{Constraint, Definition, Exported, Solution};
use frontis_tests::command::{Ran, answer, command, frontis};
use frontis_tests::random::{self, cases, on};
use proptest::prelude::*;

const ENGINES: [Engine; 2] = [Engine::Cuts, Engine::Compact];

fn values(optimum: &Optimum) -> Vec<Number> {
    optimum.solutions.iter().map(|(_, value)| value.clone()).collect()
}

#[track_caller]
fn assert_as_brute_force(problem: &Problem, objective: &Objective, engines: &[Engine], about: &str) {
    assert_top_as_brute_force(problem, objective, 3, engines, about);
}

#[track_caller]
fn assert_top_as_brute_force(
    problem: &Problem,
    objective: &Objective,
    top: usize,
    engines: &[Engine],
    about: &str,
) {
    let expected = problem.optimize(objective, top, &on(Engine::Brute)).unwrap();
    for &engine in engines {
        let found = problem.optimize(objective, top, &on(engine)).unwrap();
        let about = format!("{engine} on {about}, {objective:?}, {:?}", found.stopped);
        assert_eq!((found.status, values(&found)), (expected.status, values(&expected)), "{about}");
        let sets: random::Sets = found.solutions.iter().map(|(set, _)| set.items().collect()).collect();
        assert_eq!(sets.len(), found.solutions.len(), "{about}");
    }
}

fn either_way(measure: &str, random: &mut Rng) -> Objective {
    if random.bool() { Objective::minimize(measure) } else { Objective::maximize(measure) }.unwrap()
}

/// Draws settings for each bare plugin name, and a vertex for each `{}`.
fn assert_random_problem(seed: u64, plugins: &[&str]) {
    let random = &mut Rng::with_seed(seed);
    let graph = random::graph(random, 6, 9);
    let mut pose = |plugin: &&str| {
        if !plugin.contains(' ') {
            return Some(random::example(plugin, &graph, random));
        }
        let pieces = plugin.split("{}").map(str::to_owned);
        pieces.reduce(|before, after| format!("{before}v{}{after}", random.usize(..graph.vertex_count())))
    };
    let constraints: Vec<String> = plugins.iter().filter_map(&mut pose).collect();
    let objective = either_way(["size", "sum:cost", "sum:cost"][random.usize(..3)], random);
    let about = format!("seed {seed}: {constraints:?}");
    assert_as_brute_force(&random::problem(&graph, &constraints), &objective, &ENGINES, &about);
}

macro_rules! as_brute_force {
    ($($name:ident: $plugins:expr,)*) => {
        proptest! {
            #![proptest_config(cases(20))]
            $(#[test] fn $name(seed: u64) { assert_random_problem(seed, &$plugins) })*
        }
    };
}

as_brute_force! {
    balance: ["balance"],
    capacity: ["capacity"],
    cycle: ["cycle"],
    degree: ["degree"],
    lower_bound: ["lower-bound"],
    partition: ["partition"],
    path: ["path"],
    require: ["require"],
    separator: ["separator"],
    sspf: ["sspf"],
    evacuation: ["sspf", "capacity weight=weight limit=limit factor=1.5"],
    districts: ["partition parts=2", "balance weight=weight tolerance=0.4", "capacity weight=limit max=14"],
    bounded_parts: ["partition", "capacity", "lower-bound"],
    balanced_parts: ["partition", "balance", "require"],
    different_roots: ["sspf shelters={},{}", "partition form=forest roots={},{}", "lower-bound"],
    separated_vertices: ["separator", "require together={},{} apart={},{},{}"],
}

/// Decimals that differ in digits which a float loses.
fn long_decimals(random: &mut Rng, count: usize) -> Vec<String> {
    (0..count).map(|_| format!("{}.{:012}{:012}", random.u8(1..=2), random.u8(..2), random.u8(..4))).collect()
}

proptest! {
    #![proptest_config(cases(15))]

    #[test]
    fn costs_and_weights_beyond_floats_stay_exact(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 6, 8);
        let (vertices, edges) = (graph.vertex_count(), graph.edge_count());
        let graph = graph
            .with_attribute(Universe::Vertices, "fine", long_decimals(random, vertices))
            .with_attribute(Universe::Edges, "fine", long_decimals(random, edges));
        let problems: [&[&str]; 4] = [
            &["separator weight=fine max=3.000000000001000000000003"],
            &["partition parts=2 form=forest", "capacity weight=fine max=5.000000000002"],
            &["partition", "balance weight=fine ratio=1.5"],
            &["cycle"],
        ];
        let constraints = problems[random.usize(..problems.len())];
        let (problem, about) = (random::problem(&graph, constraints), format!("seed {seed}: {constraints:?}"));
        assert_as_brute_force(&problem, &either_way("sum:fine", random), &ENGINES, &about);
    }

    #[test]
    fn a_plain_check_or_a_loose_model_is_enough(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (graph, objective) = (random::graph(random, 5, 5), either_way("sum:cost", random));
        assert_as_brute_force(&with_own(&graph, matching(1).export()), &objective, &[Engine::Cuts], "a check");
        assert_as_brute_force(&with_own(&graph, matching(2).model().export()), &objective, &ENGINES, "a model");
    }
}

#[test]
fn separators_at_the_edge_of_the_limit() {
    let chain = Graph::new(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3)]).unwrap();
    let chain = chain.with_attribute(Universe::Vertices, "weight", ["0.1", "0.2", "5", "0.3"]);
    for (max, size) in [("5.6", 0), ("5.59", 1), ("4.9", 1), ("0.3", 1), ("0.299", 3), ("0", 4)] {
        let problem = random::problem(&chain, &[format!("separator weight=weight max={max}")]);
        for engine in ENGINES {
            let found = problem.optimize(&Objective::minimize("size").unwrap(), 1, &on(engine)).unwrap();
            assert_eq!(
                (found.status, found.value()),
                (Status::Optimal, Some(&size.into())),
                "{engine} at {max}"
            );
        }
    }
}

/// Matchings. Its model is right if `most` is 1.
struct Matching {
    graph: Graph,
    most: i128,
}

impl Constraint for Matching {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let is_matching = self.graph.vertices().all(|vertex| solution.degree(vertex) <= 1);
        if is_matching { Ok(()) } else { Err("two edges meet".to_owned()) }
    }
}

impl Model for Matching {
    fn model(&self, program: &mut Program) -> frontis::Result<()> {
        program
            .extend(self.graph.vertices().map(|vertex| Sum::degree(&self.graph, vertex).at_most(self.most)));
        Ok(())
    }
}

fn matching(most: i128) -> Definition<Matching> {
    Definition::new("own", Universe::Edges, move |setup| Ok(Matching { graph: setup.graph.clone(), most }))
}

fn with_own(graph: &Graph, plugin: Exported) -> Problem {
    let (mut plugins, mut problem) = (Plugins::default(), Problem::new(graph.clone()));
    plugins.add(plugin).unwrap();
    problem.constrain(&plugins, "own", [""; 0]).unwrap();
    problem
}

fn grid(side: usize) -> Graph {
    let across = (0..side * side).filter(|vertex| vertex % side > 0).map(|vertex| (vertex - 1, vertex));
    let down = (side..side * side).map(|vertex| (vertex - side, vertex));
    Graph::new((0..side * side).map(|vertex| vertex.to_string()), across.chain(down)).unwrap()
}

#[test]
fn engines_say_why_they_do_not_apply() {
    let refusal = |problem: &Problem, engine| {
        problem.optimize(&Objective::minimize("size").unwrap(), 1, &on(engine)).unwrap_err().to_string()
    };
    assert!(refusal(&with_own(&grid(2), matching(1).export()), Engine::Compact).contains("own has none"));
    let family = random::problem(&grid(2), &["cycle"]).family(&on(Engine::Brute)).unwrap();
    assert!(refusal(family.problem(), Engine::Cuts).contains("saved diagram"));
}

#[test]
fn an_interrupted_search_keeps_its_incumbent_and_its_bound() {
    let problem = random::problem(&grid(12), &["separator alpha=0.15"]);
    let mut options = on(Engine::Cuts);
    let interrupt = options.interrupt.clone();
    options.on_progress = Some(Arc::new(move |progress: &Progress| {
        interrupt.fetch_or(progress.stage == "searching" && !progress.detail.contains("none"), Relaxed);
    }));
    let found = problem.optimize(&Objective::minimize("size").unwrap(), 1, &options).unwrap();
    assert_eq!(found.status, Status::Limit);
    let (bound, value) = (found.bound.as_ref().unwrap(), found.value().unwrap());
    assert!(Number::from(0) < *bound && bound < value, "{bound} and {value}");
}

#[test]
fn a_model_file_has_the_users_objective_and_every_row() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("chain.txt"), "a b\nb c\n").unwrap();
    let write = |file: &str| {
        let words =
            "optimize chain.txt -c degree max=1 --maximize cut --engine compact --write-model".split(' ');
        Ran::of(command().current_dir(folder.path()).args(words).arg(file))
    };
    let lp = ["Maximize\n value: 2 one - 1 x0 - 1 x1\n", ": + 1 x0 + 1 x1 <= 1\n", "General\n x0\n x1\nEnd"];
    let mps = ["* the objective is negated", " one value -2\n", " x1 value 1\n"];
    for (file, expected) in [("model.lp", lp), ("model.mps", mps)] {
        assert_eq!(write(file).status, 0);
        let text = std::fs::read_to_string(folder.path().join(file)).unwrap();
        assert!(expected.iter().all(|piece| text.contains(piece)), "{text}");
    }
    write("model.txt").assert_fails(2, &["model.txt", ".lp or .mps"]);
    write("missing/model.lp").assert_fails(2, &["missing/model.lp", "cannot write"]);
}

#[test]
fn a_crosscheck_catches_a_wrong_model_and_solves_again_without_presolve() {
    let crosscheck = |most| {
        let problem = with_own(&grid(3), matching(most).model().export());
        problem.crosscheck(Some(&Objective::maximize("size").unwrap()), &on(Engine::Auto)).unwrap()
    };
    assert!(crosscheck(1).agree());
    let wrong = crosscheck(0);
    let expected =
        "cuts (no presolve) says that no solution is better than 0, but brute found one of value 4";
    assert!(!wrong.agree() && wrong.disagreements.iter().any(|one| one == expected), "{wrong:?}");
}

#[test]
fn runs_that_are_out_of_time_have_not_agreed() {
    let mut options = on(Engine::Auto);
    options.deadline = Some(Instant::now());
    let problem = random::problem(&grid(3), &["cycle"]);
    let outcome = problem.crosscheck(Some(&Objective::maximize("size").unwrap()), &options).unwrap();
    assert!(outcome.runs.len() > 2 && outcome.runs.iter().all(|run| run.status == Some(Status::Limit)));
    assert!(!outcome.agree() && outcome.disagreements.is_empty());
    frontis("crosscheck instances/grid-6x6.txt -c cycle --time-limit 0").assert_fails(3, &["time limit"]);
}

#[test]
fn a_crosscheck_runs_each_method() {
    let folder = tempfile::tempdir().unwrap();
    let square = folder.path().join("square.txt");
    std::fs::write(&square, "a b\nb c\nc d\nd a\n").unwrap();
    let json = answer(&format!("crosscheck {} -c partition -c lower-bound min=2", square.display()));
    let runs = json["runs"].as_array().unwrap();
    assert!(json["agree"] == true && runs.iter().all(|run| run["count"] == "3"), "{json}");
    for method in ["lower-bound=tally", "lower-bound=tdd"] {
        assert!(runs.iter().any(|run| run["method"] == method), "{json}");
    }
}
