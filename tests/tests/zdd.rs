//! The `zdd` engine and every shipped plugin, against the plain checks on every set.

use std::collections::BTreeMap;

use fastrand::Rng;
use frontis::{Engine, Graph, Number, Objective, Solution, Status, Universe};
use frontis_sdk::{
    Branching, Cell, Choice, Constraint, Definition, Layout, Machine, Next, State, Step, Steps, Verdict,
};
use frontis_tests::random::{self, brute_force, cases, example, members, on, problem};
use num_bigint::BigUint;
use proptest::prelude::*;

/// Count, list, marginals, samples and the best few must all be those of brute force.
fn agrees(graph: &Graph, constraints: &[String], random: &mut Rng) {
    let edges: Vec<_> = graph.edges().map(|edge| graph.edge_name(edge)).collect();
    let case = format!("{constraints:?} on {} vertices with {edges:?}", graph.vertex_count());
    let (posed, options) = (problem(graph, constraints), on(Engine::Zdd));
    let (expected, universe) = (brute_force(&posed), posed.universe().unwrap());
    assert_eq!(posed.count(&options).unwrap(), expected.len().into(), "{case}");
    assert!(expected.is_empty() || posed.obstacle().unwrap().is_none(), "a false obstacle: {case}");

    let family = posed.family(&options).unwrap();
    assert_eq!(members(&family), expected, "{case}");
    assert_eq!(*family.count(), expected.len().into(), "{case}");
    let holding = |item| BigUint::from(expected.iter().filter(|set| set.contains(&item)).count());
    let marginals: Vec<BigUint> = (0..graph.item_count(universe)).map(holding).collect();
    assert_eq!(family.marginals(&options).unwrap(), marginals, "{case}");
    let samples = family.sample(3, 1, &options).unwrap();
    assert_eq!(samples.len(), if expected.is_empty() { 0 } else { 3 }, "{case}");
    let guess: Vec<usize> = (0..graph.item_count(universe)).filter(|_| random.bool()).collect();
    assert_eq!(
        family.contains(&Solution::new(graph, universe, guess.clone())).unwrap(),
        expected.contains(&guess)
    );

    let costs = graph.amounts(universe, "cost").unwrap();
    let maximize = random.bool();
    let objective = if maximize { Objective::maximize("sum:cost") } else { Objective::minimize("sum:cost") };
    let mut values: Vec<Number> = expected.iter().map(|set| costs.number(costs.sum(set))).collect();
    values.sort_by(|a, b| if maximize { b.cmp(a) } else { a.cmp(b) });
    for top in [1, 5] {
        let optimum = posed.optimize(objective.as_ref().unwrap(), top, &options).unwrap();
        assert_eq!(
            optimum.status,
            if values.is_empty() { Status::Infeasible } else { Status::Optimal },
            "{case}"
        );
        let found: Vec<&Number> = optimum.solutions.iter().map(|(_, value)| value).collect();
        assert_eq!(found, values.iter().take(top).collect::<Vec<_>>(), "top {top} of {case}");
        let distinct: random::Sets = optimum.solutions.iter().map(|(one, _)| one.items().collect()).collect();
        assert_eq!(distinct.len(), found.len(), "{case}");
    }
}

fn examples_agree(seed: u64, plugins: &[&str]) {
    let random = &mut Rng::with_seed(seed);
    let graph = random::graph(random, if plugins.contains(&"separator") { 9 } else { 8 }, 11);
    let constraints: Vec<String> = plugins.iter().map(|plugin| example(plugin, &graph, random)).collect();
    agrees(&graph, &constraints, random);
}

/// A family for weight bounds to narrow: partitions, forests, SSPF, one without labels, or all edge sets.
fn input_family(graph: &Graph, random: &mut Rng) -> Vec<String> {
    let plugin = ["partition", "partition", "partition", "sspf", "degree", ""][random.usize(..6)];
    (!plugin.is_empty()).then(|| example(plugin, graph, random)).into_iter().collect()
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn sspf(seed: u64) {
        examples_agree(seed, &["sspf"]);
    }

    #[test]
    fn partition(seed: u64) {
        examples_agree(seed, &["partition"]);
    }

    #[test]
    fn paths_cycles_and_degrees(seed: u64) {
        for plugin in ["path", "cycle", "degree"] {
            examples_agree(seed, &[plugin]);
        }
    }

    #[test]
    fn separators(seed: u64) {
        examples_agree(seed, &["separator"]);
    }

    #[test]
    fn separators_with_requirements(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 9, 12);
        let mut vertex = || format!("v{}", random.usize(..graph.vertex_count()));
        let keys = [format!("with={}", vertex()), format!("without={}", vertex())];
        let parts = ["together", "apart"].map(|key| format!("{key}={},{}", vertex(), vertex()));
        let require = format!("require {} {}", keys[random.usize(..2)], parts[random.usize(..2)]);
        agrees(&graph, &[example("separator", &graph, random), require], random);
    }

    #[test]
    fn any_two_constraints_combine(seed: u64) {
        let plugins = ["sspf", "partition", "path", "cycle", "degree", "require", "capacity", "lower-bound", "balance"];
        let random = &mut Rng::with_seed(seed);
        examples_agree(seed, &[plugins[random.usize(..9)], plugins[random.usize(..9)]]);
    }

    #[test]
    fn every_method_of_every_bound_on_every_input_family(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 8, 10);
        let input = input_family(&graph, random);
        let (least, most) = (random.usize(..8) as f64 / 2.0, random.usize(2..14) as f64 / 2.0);
        let lower = |method| format!("lower-bound weight=weight min={least} method={method}");
        let upper = |method| format!("capacity weight=weight max={most} method={method}");
        let bounds = [
            vec![lower("tally")],
            vec![lower("tdd")],
            vec![upper("tally")],
            vec![upper("subtract")],
            vec![lower("auto"), upper("auto")],
            vec![lower("tdd"), "capacity max=4".to_owned(), "lower-bound weight=limit min=4".to_owned()],
            vec![example("balance", &graph, random)],
            vec![example("require", &graph, random)],
        ];
        for bound in bounds {
            agrees(&graph, &[input.clone(), bound].concat(), random);
        }
    }

    #[test]
    fn capacities_of_roots(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 8, 11);
        let roots = format!("v0,v{}", random.usize(..graph.vertex_count()));
        let inputs = [example("sspf", &graph, random), format!("partition roots={roots}"), format!("partition form=forest roots={roots}")];
        let input = inputs[random.usize(..3)].clone();
        for method in ["tally", "subtract"] {
            let factor = ["1", "1.5", "0.9"][random.usize(..3)];
            let capacity = format!("capacity weight=weight limit=limit factor={factor} method={method}");
            agrees(&graph, &[input.clone(), capacity], random);
        }
    }

    #[test]
    fn balance_by_tolerance(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 9, 12);
        let tolerance = ["0", "0.2", "0.5", "1", "0.5 ratio=2"][random.usize(..5)];
        let constraints = [format!("partition parts={}", random.usize(1..5)), format!("balance weight=weight tolerance={tolerance}")];
        agrees(&graph, &constraints, random);
    }

    /// Then the steps stop counting the parts.
    #[test]
    fn bounds_that_leave_only_equal_parts(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (graph, parts) = (random::graph(random, 8, 12), random.usize(1..5));
        let mut weights: Vec<usize> = graph.vertices().map(|_| random.usize(..3)).collect();
        let mean = weights.iter().sum::<usize>().div_ceil(parts);
        weights[0] += mean * parts - weights.iter().sum::<usize>();
        let graph = graph.with_attribute(Universe::Vertices, "share", weights.iter().map(usize::to_string));
        let partition = format!("partition parts={parts} form={}", ["induced", "forest"][random.usize(..2)]);
        let equal = [format!("lower-bound weight=share min={mean}"), format!("capacity weight=share max={mean}")];
        let others = ["lower-bound min=1", "capacity weight=weight max=3", "balance weight=weight ratio=2"];
        for other in others {
            agrees(&graph, &[other.to_owned(), partition.clone(), equal[random.usize(..2)].clone()], random);
        }
    }

    /// Tallies saturate and meet only on graphs that are too large for brute force. There the partitions
    /// are listed without weights, and checked one by one.
    #[test]
    fn tallies_on_larger_maps(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = grid(3, random.usize(4..6));
        // With the large unit, a tally takes several words.
        let unit = [1, 1 << 36][random.usize(..2)];
        let weights: Vec<String> = graph.vertices().map(|_| random.usize(..30 * unit).to_string()).collect();
        let graph = graph.with_attribute(Universe::Vertices, "weight", weights);
        let parts = random.usize(2..5);
        let mean = 15 * unit * graph.vertex_count() / parts;
        let partition = format!("partition parts={parts}");
        let lower = format!("lower-bound weight=weight min={}", random.usize(..mean));
        let upper = format!("capacity weight=weight max={}", mean + random.usize(..mean));
        let ratio = format!("balance weight=weight ratio=1.{}", random.usize(..10));
        let bounds = [vec![lower.clone()], vec![upper.clone()], vec![lower, upper], vec![ratio]];
        let bounds = &bounds[random.usize(..4)];

        let unweighted = problem(&graph, &[&partition]).family(&on(Engine::Zdd)).unwrap();
        let mut checked = unweighted.problem().clone();
        for words in bounds.iter().map(|bound| bound.split(' ').collect::<Vec<_>>()) {
            checked.constrain(&frontis::Plugins::shipped().unwrap(), words[0], &words[1..]).unwrap();
        }
        let expected = brute_force(&checked);
        let posed = problem(&graph, &[&[partition][..], bounds].concat());
        for posed in [&posed, &checked] {
            prop_assert_eq!(posed.count(&on(Engine::Zdd)).unwrap(), expected.len().into());
        }
        let least_cut = expected.iter().map(|set| Number::from((graph.edge_count() - set.len()) as i128)).min();
        let optimum = posed.optimize(&Objective::minimize("cut").unwrap(), 1, &on(Engine::Zdd)).unwrap();
        prop_assert_eq!(optimum.value(), least_cut.as_ref());
    }
}

fn grid(rows: usize, columns: usize) -> Graph {
    let across = (0..rows * columns).filter(|v| v % columns + 1 < columns).map(|v| (v, v + 1));
    let down = (0..(rows - 1) * columns).map(|v| (v, v + columns));
    Graph::new((1..=rows * columns).map(|id| id.to_string()), across.chain(down)).unwrap()
}

#[test]
fn counts_are_exact_beyond_machine_words() {
    // A ladder of n rungs has 2^(n-1) paths between opposite corners.
    let posed = problem(&grid(500, 2), &["path from=1 to=1000"]);
    let expected = BigUint::from(1_u8) << 499;
    assert_eq!(posed.count(&on(Engine::Zdd)).unwrap(), expected);
    assert_eq!(*posed.family(&on(Engine::Zdd)).unwrap().count(), expected);
    let bounded = problem(&grid(200, 2), &["path from=1 to=400", "capacity max=400"]);
    assert_eq!(bounded.count(&on(Engine::Zdd)).unwrap(), BigUint::from(1_u8) << 199);
}

#[test]
fn many_shards_reduce_to_the_one_zdd() {
    let mut options = on(Engine::Zdd);
    options.threads = Some(3);
    let family = problem(&grid(11, 11), &["path from=1 to=121"]).family(&options).unwrap();
    // OEIS A007764.
    assert_eq!(family.count().to_string(), "1568758030464750013214100");
    // Set operations reduce by a table of their own, and count by the nodes.
    let copy = family.union(&family, &options).unwrap();
    assert_eq!((copy.nodes(), copy.count()), (family.nodes(), family.count()));
}

#[test]
fn a_machine_may_take_before_it_skips() {
    struct TwoEdges(Cell);
    impl Branching for TwoEdges {
        fn successors(&self, _: &Step, _: &State, next: &mut Next) {
            next.push(Choice::Take, |state| Verdict::keep_if(state.add(self.0, 1, 2)));
            next.push(Choice::Skip, |_| Verdict::Continue);
        }
    }
    struct Few;
    impl Constraint for Few {
        fn check(&self, solution: &Solution) -> Result<(), String> {
            if solution.items().count() <= 2 { Ok(()) } else { Err("too many".into()) }
        }
    }
    impl Steps for Few {
        fn steps(&self, mut layout: Layout) -> frontis::Result<Machine> {
            let rule = TwoEdges(layout.counter(2));
            Ok(layout.branching(rule))
        }
    }
    let (mut plugins, mut posed) = (frontis::Plugins::default(), frontis::Problem::new(grid(3, 3)));
    plugins.add(Definition::new("few", Universe::Edges, |_| Ok(Few)).steps().export()).unwrap();
    posed.constrain(&plugins, "few", [""; 0]).unwrap();
    let family = posed.family(&on(Engine::Zdd)).unwrap();
    assert_eq!(members(&family), brute_force(&posed));
    assert_eq!(family.nodes(), 2 * 11);
}

#[test]
fn a_long_graph_needs_no_deep_stack() {
    let posed = problem(&grid(1, 60_000), &["partition parts=2", "lower-bound min=2 method=tdd"]);
    assert_eq!(posed.count(&on(Engine::Zdd)).unwrap(), 59_997_u32.into());
}

#[test]
fn more_parts_than_fit_a_code_are_tallied() {
    let clique = (0..17).flat_map(|u| (0..u).map(move |v| (v, u)));
    let graph = Graph::new((0..17).map(|id| id.to_string()), clique).unwrap();
    let posed = problem(&graph, &["partition parts=16", "capacity max=2"]);
    assert_eq!(posed.count(&on(Engine::Zdd)).unwrap(), (17 * 16 / 2_u32).into());
}

#[test]
fn samples_are_uniform() {
    let family =
        problem(&grid(3, 3), &["partition parts=3", "lower-bound min=2"]).family(&on(Engine::Zdd)).unwrap();
    let plans = members(&family).len();
    let mut drawn = BTreeMap::new();
    for sample in family.sample(200 * plans, 7, &on(Engine::Zdd)).unwrap() {
        *drawn.entry(sample.items().collect::<Vec<_>>()).or_insert(0.0) += 1.0;
    }
    let chi_square: f64 = drawn.values().map(|times: &f64| (times - 200.0).powi(2) / 200.0).sum();
    assert_eq!(drawn.len(), plans);
    assert!(chi_square < plans as f64 + 4.0 * (2.0 * plans as f64).sqrt(), "{chi_square} over {plans} plans");
}

#[test]
fn samples_depend_on_neither_the_threads_nor_the_order_of_constraints() {
    let draw = |threads, constraints: &[&str]| {
        let mut options = on(Engine::Auto);
        options.threads = Some(threads);
        problem(&grid(7, 7), constraints).family(&options).unwrap().sample(5, 3, &options).unwrap()
    };
    let constraints = ["partition parts=4", "lower-bound min=12"];
    assert_eq!(draw(1, &constraints), draw(3, &[constraints[1], constraints[0]]));
}
