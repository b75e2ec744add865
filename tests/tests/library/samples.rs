//! Samples by rejection, weighted samples and ensembles.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering;

use frontis::{Engine, Graph, Method, Options, Plugins, Problem, Sample, Universe};
use frontis_sdk::{Constraint, Definition, Solution};
use frontis_tests::command::{answer, frontis};
use frontis_tests::random::{self, Sets, brute_force, on, problem};
use proptest::prelude::*;

/// A grid whose vertices have an uneven `weight`.
pub fn grid(rows: usize, columns: usize) -> Graph {
    let vertices = 0..rows * columns;
    let across = vertices.clone().filter(|v| (v + 1) % columns != 0).map(|v| (v, v + 1));
    let down = (columns..rows * columns).map(|v| (v - columns, v));
    let weights: Vec<String> = vertices.clone().map(|v| (500 + v * v * 7919 % 1009).to_string()).collect();
    let graph = Graph::new(vertices.map(|v| (v + 1).to_string()), across.chain(down)).unwrap();
    graph.with_attribute(Universe::Vertices, "weight", weights)
}

fn draw(problem: &Problem, method: Method, n: usize, seed: u64, options: &Options) -> Vec<Sample> {
    let mut samples = Vec::new();
    let keep = |sample| {
        samples.push(sample);
        Ok(())
    };
    let drawn = problem.sampler(n, method, options).unwrap().draw(n, seed, options, keep).unwrap();
    assert!(drawn.stopped.is_none() && drawn.samples == samples.len());
    samples
}

fn items(samples: &[Sample]) -> Vec<Vec<usize>> {
    samples.iter().map(|sample| sample.solution.items().collect()).collect()
}

/// Pearson's test, with a limit that a uniform sampler passes about once in a million times.
fn looks_uniform(drawn: &[Vec<usize>], all: &Sets) -> bool {
    let mut times: BTreeMap<&Vec<usize>, f64> = all.iter().map(|set| (set, 0.0)).collect();
    drawn.iter().for_each(|set| *times.get_mut(set).expect("a solution") += 1.0);
    let (expected, freedom) = (drawn.len() as f64 / all.len() as f64, all.len() as f64 - 1.0);
    let statistic: f64 = times.values().map(|seen| (seen - expected).powi(2) / expected).sum();
    statistic < freedom + 5.0 * (2.0 * freedom).sqrt() + 15.0
}

#[test]
fn rejection_is_uniform_by_a_test_that_a_slight_bias_fails() {
    let problem = problem(&grid(3, 4), &["partition parts=3", "balance weight=weight tolerance=0.2"]);
    let all = brute_force(&problem);
    let drawn = items(&draw(&problem, Method::Rejection, 150 * all.len(), 1, &Options::default()));
    assert!(all.len() > 5 && looks_uniform(&drawn, &all));
    // This one loses every third of the samples that lie in one half of the solutions.
    let middle = all.iter().nth(all.len() / 2).unwrap();
    let biased = drawn.iter().enumerate().filter(|(place, set)| place % 3 > 0 || *set < middle);
    assert!(!looks_uniform(&biased.map(|(_, set)| set.clone()).collect::<Vec<_>>(), &all));
}

#[test]
fn coarse_tallies_tighten_a_superset_and_lose_no_solution() {
    let problem = problem(&grid(4, 4), &["partition parts=4", "balance weight=weight tolerance=0.1"]);
    let (all, options) = (random::members(&problem.family(&on(Engine::Zdd)).unwrap()), Options::default());
    let sampled = |planned: usize, n: usize| {
        let (sampler, mut sets) =
            (problem.sampler(planned, Method::Rejection, &options).unwrap(), Vec::new());
        let keep = |sample: Sample| {
            sets.push(sample.solution.items().collect());
            Ok(())
        };
        (sampler.draw(n, 1, &options, keep).unwrap().draws_for_one.unwrap(), sets)
    };
    let ((loose, _), (tight, sets)) = (sampled(1, 20), sampled(100_000_000, 100 * all.len()));
    assert!(tight < 3.0 && loose > 50.0, "{tight} and {loose} draws for one");
    assert!(looks_uniform(&sets, &all));
}

#[test]
fn a_seed_repeats_whatever_the_threads() {
    let problem = problem(&grid(5, 5), &["partition parts=3", "balance weight=weight tolerance=0.3"]);
    for (method, n) in [(Method::Rejection, 300), (Method::Weighted, 20)] {
        let [one, many, other] = [(1, 5), (3, 5), (3, 6)].map(|(threads, seed)| {
            let mut options = Options::default();
            options.threads = Some(threads);
            items(&draw(&problem, method, n, seed, &options))
        });
        assert!(one == many && one != other, "{method}");
    }
}

#[test]
fn a_stopped_run_gives_the_first_of_its_samples() {
    let problem = problem(&grid(4, 4), &["partition parts=2", "balance tolerance=0"]);
    let (options, mut got) = (Options::default(), Vec::new());
    let stop_soon = |sample| {
        got.push(sample);
        options.interrupt.store(got.len() >= 10, Ordering::Relaxed);
        Ok(())
    };
    let sampler = problem.sampler(10, Method::Rejection, &options).unwrap();
    assert!(sampler.count().is_none());
    assert!(sampler.draw(usize::MAX, 2, &options, stop_soon).unwrap().stopped.is_some());
    assert_eq!(items(&got), items(&draw(&problem, Method::Rejection, got.len(), 2, &Options::default())));
}

/// A constraint with nothing but a plain check.
struct SizeInThrees;

impl Constraint for SizeInThrees {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        if solution.size().is_multiple_of(3) { Ok(()) } else { Err("it is not".to_owned()) }
    }
}

/// Cycles in a grid, of a length that only a plain check knows of.
pub fn cycles_in_threes(side: usize) -> Problem {
    let (mut problem, mut plugins) = (problem(&grid(side, side), &["cycle"]), Plugins::default());
    plugins.add(Definition::new("size-in-threes", Universe::Edges, |_| Ok(SizeInThrees)).export()).unwrap();
    problem.constrain::<&str>(&plugins, "size-in-threes", []).unwrap();
    problem
}

#[test]
fn a_plain_check_is_enough_where_the_sets_are_too_many_to_list() {
    let (problem, options) = (cycles_in_threes(8), Options::default());
    assert!(problem.family(&options).is_err());
    let drawn = draw(&problem, Method::Auto, 50, 1, &options);
    assert!(drawn.len() == 50 && drawn.iter().all(|sample| sample.solution.size() % 6 == 0));
}

proptest! {
    #![proptest_config(random::cases(30))]

    #[test]
    fn every_method_reaches_just_the_solutions(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let graph = random::graph(&mut random, 5, 6);
        let names = [["partition", "balance"], ["partition", "lower-bound"], ["sspf", "capacity"], ["path", "degree"]];
        let problem = problem(&graph, &names[random.usize(..4)].map(|name| random::example(name, &graph, &mut random)));
        prop_assume!(problem.universe().is_ok());
        let all = brute_force(&problem);
        for method in [Method::Rejection, Method::Weighted] {
            let drawn = draw(&problem, method, 20 * all.len() + 1, seed, &on(Engine::Auto));
            prop_assert_eq!(&items(&drawn).into_iter().collect::<Sets>(), &all, "{}", method);
        }
    }
}

const THIRDS: &str =
    "instances/districts.json -c partition parts=3 -c balance weight=population tolerance=0.05";

#[test]
fn only_the_diagram_claims_a_count() {
    let [exact, rejection, weighted] = ["auto", "rejection", "weighted"]
        .map(|method| answer(&format!("sample {THIRDS} -n 3 --seed 1 --method {method}")));
    assert_eq!(
        (&exact["count"], &exact["method"]),
        (&answer(&format!("count {THIRDS}"))["count"], &"exact".into())
    );
    assert!(rejection.get("count").is_none() && rejection["rate"].as_f64().is_some_and(|rate| rate < 0.5));
    assert!(
        weighted.get("count").is_none()
            && weighted["effective_size"].as_f64().is_some_and(|size| size <= 3.0)
    );
    assert!(
        weighted["solutions"][2]["weight"].is_string() && rejection["solutions"][2].get("weight").is_none()
    );
}

#[test]
fn a_table_has_a_row_of_parts_for_each_sample() {
    let folder = tempfile::tempdir().unwrap();
    let graph = super::file(&folder, "roads.csv", "source,target\n=a,b\nb,\"c,d\"\n\"c,d\",e\n");
    let output = super::file(&folder, "plans.csv", "earlier");
    let run = |more: &str| frontis(&format!("sample {graph} -c partition roots=e,=a -n 40 --seed 1 {more}"));
    run(&format!("-o {output} --measure cuts")).assert_fails(2, &["cuts"]);
    run(&format!("-o {graph}")).assert_fails(2, &["it is the input"]);
    assert_eq!(std::fs::read_to_string(&output).unwrap(), "earlier");

    assert_eq!(run(&format!("-o {output} --measure cut --json")).json()["samples"], 40);
    let table = std::fs::read_to_string(&output).unwrap();
    assert_eq!(table, run("-o - --measure cut").out);
    let (header, rows) = table.split_once('\n').unwrap();
    assert_eq!(header, "sample,cut,'=a,b,\"c,d\",e");
    let plans = rows.lines().zip(1..).map(|(row, number)| row.strip_prefix(&format!("{number},1,")).unwrap());
    assert_eq!(plans.collect::<std::collections::BTreeSet<_>>(), ["1,1,1,2", "1,1,2,2", "1,2,2,2"].into());
}

#[test]
fn a_page_places_a_plan_in_an_ensemble() {
    let folder = tempfile::tempdir().unwrap();
    let graph = super::file(&folder, "line.txt", "a b\nb c\n");
    let votes = super::file(&folder, "votes.csv", "id,red,all\na,1,10\nb,5,10\nc,7,10\n");
    let plan = super::file(&folder, "plan.csv", "id,part\na,1\nb,2\nc,2\n");
    let page = super::file(&folder, "page.html", "");
    let report =
        format!("report {graph} --vertices {votes} -c partition parts=2 --solution {plan} -o {page}");
    frontis(&format!("{report} --ensemble 40 --share red")).assert_fails(2, &["two vertex attributes"]);
    answer(&format!("{report} --ensemble 40 --share red/all --samples 0"));
    let page = std::fs::read_to_string(page).unwrap();
    let wanted =
        ["40 uniform samples by cut", "this plan, rank 1: 10.00%", "this plan, rank 2: 60.00%", "0 of 2 lie"];
    wanted.iter().for_each(|words| assert!(page.contains(words), "{words}"));
}
