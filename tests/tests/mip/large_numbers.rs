//! Weights and costs from 1 to 10¹², mixed within a graph, with bounds at and next to a reachable sum.

use fastrand::Rng;
use frontis::{Engine, Graph, Universe};
use frontis_tests::random::{self, cases};
use proptest::prelude::*;

use crate::{ENGINES, assert_top_as_brute_force, either_way};

/// Small numbers, near multiples of one large number, which floats confuse, and some of any size.
fn numbers(random: &mut Rng, count: usize) -> Vec<i128> {
    let of_any_size = |random: &mut Rng| 10_f64.powf(12.0 * random.f64()) as i128;
    let large = if random.bool() { 10_i128.pow(random.u32(3..=12)) } else { of_any_size(random) };
    let number = |_| match random.u8(..8) {
        0..3 => random.i128(0..12),
        3..7 => (large / random.i128(1..=2) + random.i128(-3..=4)).max(0),
        _ => of_any_size(random),
    };
    (0..count).map(number).collect()
}

fn constraints(random: &mut Rng, weights: &[i128]) -> Vec<String> {
    let sum = |random: &mut Rng| {
        let share = random.f64();
        (weights.iter().filter(|_| random.f64() < share).sum::<i128>() + random.i128(-1..=1)).max(1)
    };
    let (one, other, total) = (sum(random), sum(random), weights.iter().sum::<i128>().max(1));
    let (parts, last) = (random.i128(2..=3), weights.len() - 1);
    let forest = if random.u8(..4) == 0 { " form=forest" } else { "" };
    let (fixed, open) = (format!("partition parts={parts}{forest}"), format!("partition{forest}"));
    let sspf = format!("sspf shelters=v0,v{last}");
    let (at_most, at_least) =
        (format!("capacity weight=w max={one}"), format!("lower-bound weight=w min={other}"));
    let ratio = format!("balance weight=w ratio={}/{}", one.max(other), one.min(other));
    match random.u8(..12) {
        0 => vec![fixed, at_most],
        1 => vec![fixed, at_least],
        2 | 3 => vec![fixed, ratio],
        4 => vec![fixed, format!("balance weight=w tolerance={}/{total}", (one * parts - total).abs())],
        5 => vec![open, at_most, at_least],
        6 => vec![open, ratio],
        7 => vec![open, if random.bool() { at_most } else { at_least }],
        8 => vec![sspf, at_most],
        9 => vec![sspf, format!("capacity weight=w limit=w factor={one}/{}", weights[0].max(1))],
        10 => vec![format!("separator weight=w max={one}")],
        _ => vec![if random.bool() { "cycle".to_owned() } else { fixed }],
    }
}

fn with_numbers(graph: &Graph, on: Universe, name: &str, numbers: &[i128]) -> Graph {
    graph.with_attribute(on, name, numbers.iter().map(i128::to_string))
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn no_solution_is_lost_to_tolerances(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let mut graph = random::graph(random, 8, 10);
        let weights = numbers(random, graph.vertex_count());
        for on in [Universe::Vertices, Universe::Edges] {
            graph = with_numbers(&graph, on, "c", &numbers(random, graph.item_count(on)));
        }
        let constraints = constraints(random, &weights);
        let problem = random::problem(&with_numbers(&graph, Universe::Vertices, "w", &weights), &constraints);
        let objective = either_way(if random.bool() { "size" } else { "sum:c" }, random);
        let (top, about) = (if random.u8(..8) == 0 { 3 } else { 1 }, format!("seed {seed}: {constraints:?}"));
        assert_top_as_brute_force(&problem, &objective, top, &ENGINES, &about);
    }
}

/// The villages vanish beside the city when the row is rounded, and there are too many sets to bar each.
#[test]
fn small_weights_beside_a_huge_one_are_weighed_at_their_own_scale() {
    let villages = 30;
    let star =
        Graph::new((0..=villages).map(|vertex| format!("v{vertex}")), (1..=villages).map(|leaf| (0, leaf)));
    let weights: Vec<i128> = [10_i128.pow(12)].into_iter().chain(1..=villages as i128).collect();
    let star = with_numbers(&star.unwrap(), Universe::Vertices, "w", &weights);
    let problem = random::problem(&star, &["partition", "capacity weight=w max=1000000000120"]);
    let objective = frontis::Objective::maximize("size").unwrap();
    let found = problem.optimize(&objective, 1, &random::on(Engine::Compact)).unwrap();
    assert_eq!((found.status, found.value()), (frontis::Status::Optimal, Some(&15.into())));
}

/// The lightest part is a continuous variable, and here a few hundred-thousandths of its range.
#[test]
fn a_light_part_beside_a_huge_ratio_is_not_lost() {
    let edges = [(0, 3), (3, 4), (0, 5), (5, 5), (3, 2), (0, 2), (1, 3), (0, 1), (4, 6), (1, 7)];
    let graph = Graph::new((0..8).map(|vertex| format!("v{vertex}")), edges).unwrap();
    let graph = with_numbers(&graph, Universe::Vertices, "w", &[3, 4, 3, 2, 7, 100_000, 49_997, 1]);
    let costs = [5, 100_001, 2, 4, 100_001, 6, 49_998, 50_004, 49_997, 50_004];
    let graph = with_numbers(&graph, Universe::Edges, "c", &costs);
    let problem = random::problem(&graph, &["partition", "balance weight=w ratio=24999"]);
    let objective = frontis::Objective::minimize("sum:c").unwrap();
    for engine in ENGINES {
        let found = problem.optimize(&objective, 1, &random::on(engine)).unwrap();
        assert_eq!((found.status, found.value()), (frontis::Status::Optimal, Some(&100_012.into())));
    }
}
