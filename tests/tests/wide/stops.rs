//! Every status and bound against brute force, in runs that are stopped at random points.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use frontis::{Engine, ErrorKind, Graph, Number, Objective, Options, Problem, Solution, Status, Universe};
use frontis_tests::random::{self, brute_force, cases, example, on};
use proptest::prelude::*;

struct Case {
    problem: Problem,
    objective: Objective,
    maximize: bool,
    /// Every solution with its value, the best first.
    ranked: Vec<(Number, Solution)>,
    about: String,
}

impl Case {
    fn new(graph: &Graph, constraints: &[String], measure: &str, maximize: bool) -> Self {
        let problem = random::problem(graph, constraints);
        let universe = problem.universe().unwrap();
        let amounts =
            measure.split_once(':').map(|(_, attribute)| graph.amounts(universe, attribute).unwrap());
        let valued = |set: Vec<usize>| {
            let counted = (0..graph.item_count(universe))
                .filter(|item| set.contains(item) != measure.starts_with("cut"));
            let amount = |item: usize| amounts.as_ref().map_or(Number::from(1), |all| all.number(all[item]));
            (
                counted.fold(Number::default(), |sum, item| &sum + &amount(item)),
                Solution::new(graph, universe, set),
            )
        };
        let mut ranked: Vec<_> = brute_force(&problem).into_iter().map(valued).collect();
        ranked.sort_by(|a, b| if maximize { b.0.cmp(&a.0) } else { a.0.cmp(&b.0) });
        let objective =
            if maximize { Objective::maximize(measure) } else { Objective::minimize(measure) }.unwrap();
        let edges: Vec<_> = graph.edges().map(|edge| graph.edge_name(edge)).collect();
        let about = format!("{objective} with {constraints:?} on {edges:?}");
        Self { problem, objective, maximize, ranked, about }
    }

    fn any(random: &mut Rng) -> Self {
        let graph = random::graph(random, 8, 11);
        let kinds: [&[&str]; 9] = [
            &["sspf", "capacity"],
            &["sspf"],
            &["partition", "lower-bound"],
            &["partition", "capacity"],
            &["separator"],
            &["cycle"],
            &["independent-set"],
            &["dominating-set"],
            &["vertex-cover", "dominating-set"],
        ];
        let constraints: Vec<_> =
            random.choice(kinds).unwrap().iter().map(|plugin| example(plugin, &graph, random)).collect();
        Self::new(&graph, &constraints, random.choice(["sum:cost", "size"]).unwrap(), random.bool())
    }

    fn of_districts(random: &mut Rng) -> Self {
        let mut graph = random::graph(random, 9, 12);
        let scale = random.choice([1_u64, 1, 1000, 1 << 49]).unwrap();
        let large: Vec<_> = graph
            .vertices()
            .map(|_| (random.u64(1..4) * scale + random.u64(..scale.min(3))).to_string())
            .collect();
        graph = graph.with_attribute(Universe::Vertices, "large", large);
        let weight = random.choice(["weight", if scale > 1000 { "limit" } else { "large" }]).unwrap();
        let bound = random
            .choice(["tolerance=0.1", "tolerance=0.3", "tolerance=0.6", "ratio=1.5", "ratio=3"])
            .unwrap();
        let form = random.choice(["", "", "", " form=forest"]).unwrap();
        let mut constraints = vec![
            format!("partition parts={}{form}", random.usize(2..=4)),
            format!("balance weight={weight} {bound}"),
        ];
        constraints.extend(
            ["capacity weight=limit max=13", "degree max=2"]
                .get(random.usize(..6))
                .map(|&one| one.to_owned()),
        );
        Self::new(
            &graph,
            &constraints,
            random.choice(["cut", "cut", "cut:length", "cut:cost"]).unwrap(),
            false,
        )
    }

    fn is_no_better(&self, value: &Number, other: &Number) -> bool {
        if self.maximize { value <= other } else { value >= other }
    }

    /// Fails on any false claim, also to the listener. `None` if the engine does not apply.
    fn run(&self, top: usize, mut options: Options) -> Option<Status> {
        let (heard, about) =
            (Arc::new(Mutex::new(Vec::new())), format!("{}, top {top}: {}", options.engine, self.about));
        let log = heard.clone();
        options.on_solution = Some(Arc::new(move |better| log.lock().unwrap().push(better.clone())));
        let answer = match self.problem.optimize(&self.objective, top, &options) {
            Err(error)
                if error.kind() == ErrorKind::Input
                    && ![Engine::Auto, Engine::Search].contains(&options.engine) =>
            {
                return None;
            }
            answer => answer.unwrap_or_else(|error| panic!("{error}: {about}")),
        };
        let heard = heard.lock().unwrap();
        assert!(
            heard
                .windows(2)
                .all(|pair| !self.is_no_better(pair[1].value().unwrap(), pair[0].value().unwrap())),
            "{about}"
        );
        assert_eq!(heard.last().and_then(|last| last.value()), answer.value(), "{about}");
        for claim in heard.iter().chain([&answer]) {
            for (solution, value) in &claim.solutions {
                assert!(
                    self.ranked.contains(&(value.clone(), solution.clone())),
                    "a false solution: {about}"
                );
            }
            let holds =
                claim.bound.iter().zip(&self.ranked).all(|(bound, (best, _))| self.is_no_better(best, bound));
            assert!(holds, "the bound {:?} is false: {about}", claim.bound);
        }
        let values: Vec<_> = answer.solutions.iter().map(|(_, value)| value).collect();
        match answer.status {
            Status::Optimal | Status::Infeasible => {
                assert_eq!(
                    values,
                    Vec::from_iter(self.ranked.iter().take(top).map(|(value, _)| value)),
                    "{about}"
                );
                assert!(
                    answer.stopped.is_none() && values.is_empty() == (answer.status == Status::Infeasible)
                );
            }
            Status::Gap => assert!(answer.gap().is_some() && answer.gap() <= options.gap, "{about}"),
            _ => assert!(answer.stopped.is_some(), "{about}"),
        }
        Some(answer.status)
    }
}

/// Options that interrupt the run after some reports of progress, and may ask for a gap or give a start.
fn stopping(engine: Engine, case: &Case, random: &mut Rng) -> Options {
    let mut options = on(engine);
    let reports = 1 << random.usize(..9);
    let (interrupt, left) = (options.interrupt.clone(), AtomicUsize::new(random.usize(1..=reports)));
    options.on_progress =
        Some(Arc::new(move |_| _ = interrupt.fetch_or(left.fetch_sub(1, Relaxed) == 1, Relaxed)));
    options.gap = ["0.1", "0.5"].get(random.usize(..5)).map(|gap| gap.parse().unwrap());
    options.start = random.choice(&case.ranked).map(|(_, one)| one.clone()).filter(|_| random.bool());
    (options.seed, options.threads) = (random.u64(..), Some(random.usize(1..=2)));
    options
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn stopped_runs_claim_nothing_false(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let case = if random.u8(..3) == 0 { Case::of_districts(random) } else { Case::any(random) };
        for engine in [Engine::Auto, Engine::Zdd, Engine::Cuts, Engine::Bisect, Engine::Relaxed, Engine::Search] {
            let status = case.run([1, 1, 3][random.usize(..3)], stopping(engine, &case, random));
            prop_assert!(engine != Engine::Search || status == Some(Status::Limit), "the search claims {:?}", status);
        }
    }

    #[test]
    fn bisect_proves_districts_and_bounds_the_rest(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        for _ in 0..5 {
            let case = Case::of_districts(random);
            let is_plain = ["forest", "degree", "cost"].iter().all(|word| !case.about.contains(word));
            let status = case.run(1, on(Engine::Bisect));
            prop_assert!(!is_plain || status != Some(Status::Limit), "no proof of {}", case.about);
        }
    }

    #[test]
    fn a_start_caps_the_diagram_and_loses_no_better_plan(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let (case, mut options) = (Case::of_districts(random), on(Engine::Zdd));
        options.start = case.ranked.get(random.usize(..4)).map(|(_, one)| one.clone());
        prop_assert!(matches!(case.run(1, options), Some(Status::Optimal | Status::Infeasible)));
    }
}

#[test]
fn the_search_alone_finds_nearly_every_small_optimum() {
    let random = &mut Rng::with_seed(1);
    let mut missed = Vec::new();
    for _ in 0..25 {
        let case = if random.bool() { Case::of_districts(random) } else { Case::any(random) };
        let found = case.problem.optimize(&case.objective, 1, &on(Engine::Search)).unwrap();
        missed.extend((found.value() != case.ranked.first().map(|(best, _)| best)).then_some(case.about));
    }
    assert!(missed.len() <= 1, "{missed:#?}");
}
