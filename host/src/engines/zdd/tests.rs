//! The ways that only large problems take elsewhere. In this crate's tests, small ones take them too.

use frontis_sdk::{Graph, Number, Universe};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::engines::interface::Form;
use crate::{Engine, Objective, Options, Plugins, Problem};

/// A grid that lacks some edges, with random weights and costs.
fn grid(random: &mut fastrand::Rng, rows: usize, columns: usize) -> Graph {
    let count = rows * columns;
    let right = (0..count).filter(|v| (v + 1) % columns > 0).map(|v| (v, v + 1));
    let down =
        (0..count - columns).filter(|v| v % columns == 0 || random.u8(..6) > 0).map(|v| (v, v + columns));
    let graph = Graph::new((0..count).map(|v| v.to_string()), right.chain(down).collect::<Vec<_>>()).unwrap();
    let (edges, spread) = (graph.edge_count(), [3, 300][random.usize(..2)]);
    let mut numbers =
        |len, least, most| (0..len).map(|_| random.i32(least..most).to_string()).collect::<Vec<_>>();
    graph
        .with_attribute(Universe::Vertices, "weight", numbers(count, 0, 30))
        .with_attribute(Universe::Vertices, "cost", numbers(count, 0, spread))
        .with_attribute(Universe::Edges, "cost", numbers(edges, -spread, spread))
}

fn posed(graph: &Graph, constraints: &str) -> Problem {
    let (mut problem, plugins) = (Problem::new(graph.clone()), Plugins::shipped().unwrap());
    for words in constraints.split(", ").map(|one| one.split(' ').collect::<Vec<_>>()) {
        problem.constrain(&plugins, words[0], &words[1..]).unwrap();
    }
    problem
}

fn on(engine: Engine) -> Options {
    Options { engine, threads: Some(2), ..Options::default() }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn relaxed_sweeps_lose_no_best_solution(seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (weight, objective) = (random.u32(20..90), Objective::minimize("sum:cost").unwrap());
        for (columns, constraints) in [
            (5, format!("separator weight=weight max={weight}")),
            (3, format!("partition, capacity weight=weight max={weight}")),
            (3, format!("partition form=forest, lower-bound weight=weight min={}", weight / 2)),
        ] {
            let problem = posed(&grid(random, 3, columns), &constraints);
            for top in [1, 3] {
                let [found, expected] = [Engine::Zdd, Engine::Brute].map(|engine| {
                    let solutions = problem.optimize(&objective, top, &on(engine)).unwrap().solutions;
                    solutions.into_iter().map(|(_, value)| value).collect::<Vec<Number>>()
                });
                prop_assert_eq!(found, expected, "{}", constraints);
            }
        }
    }

    #[test]
    fn counts_and_reduced_diagrams_are_those_of_brute_force(seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let (graph, weight) = (grid(random, 3, 3), random.u32(10..60));
        for constraints in [
            format!("partition parts={}", random.u8(1..5)),
            format!("partition form=forest, lower-bound min={0}, capacity max={0}", [1, 3, 9][random.usize(..3)]),
            format!("partition form=forest, lower-bound weight=weight min={weight}"),
            format!("partition parts=3, lower-bound weight=weight min={weight} method=tdd"),
            format!("acyclic, capacity weight=weight max={weight} method=subtract"),
        ] {
            let problem = posed(&graph, &constraints);
            let [found, expected] = [Engine::Zdd, Engine::Brute].map(|engine| problem.family_as(Form::Reduced, &on(engine)).unwrap());
            let members = |family: &crate::Family| {
                let mut all: Vec<Vec<usize>> = family.solutions().map(|one| one.unwrap().items().collect()).collect();
                all.sort();
                all
            };
            prop_assert_eq!(members(&found), members(&expected), "{}", constraints);
            prop_assert_eq!([found.count(), &problem.count(&on(Engine::Zdd)).unwrap()], [expected.count(); 2], "{}", constraints);
        }
    }
}

/// A ladder's spanning trees follow t(n) = 4 t(n - 1) - t(n - 2).
#[test]
fn a_long_ladder_has_as_many_trees_as_its_recurrence_says() {
    const RUNGS: usize = 4000;
    let rails = (0..2 * RUNGS - 2).map(|v| (v, v + 2));
    let edges: Vec<_> = (0..RUNGS).map(|rung| (2 * rung, 2 * rung + 1)).chain(rails).collect();
    let graph = Graph::new((0..2 * RUNGS).map(|v| v.to_string()), edges).unwrap();
    let start = [0_u8, 1].map(num_bigint::BigUint::from);
    let [_, trees] = (1..RUNGS).fold(start, |[before, last], _| [last.clone(), last * 4_u8 - before]);
    let problem = posed(&graph, "partition parts=1 form=forest");
    assert_eq!(problem.count(&on(Engine::Zdd)).unwrap(), trees);
    assert_eq!(*problem.family(&on(Engine::Zdd)).unwrap().count(), trees);
}
