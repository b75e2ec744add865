//! Every measure in every engine, against brute force with the measure's definition.

use std::collections::BTreeMap;

use fastrand::Rng;
use frontis::{BigUint, Engine, ErrorKind, Graph, Number, Objective, Problem, Solution, Status, VertexId};
use frontis_tests::random::{self, Sets, brute_force, cases, members, on};
use proptest::prelude::*;

use crate::definitions;

const SHARE: &str = "share weight=weight of=limit min=0.25";
const BUILDERS: [Engine; 4] = [Engine::Auto, Engine::Zdd, Engine::Dnnf, Engine::Brute];

struct Case {
    graph: Graph,
    constraints: Vec<String>,
    measures: Vec<&'static str>,
    shelters: Vec<VertexId>,
    solutions: Vec<Solution>,
}

impl Case {
    fn draw(random: &mut Rng) -> Self {
        let graph = random::graph(random, 7, 9);
        let mut measures =
            vec!["splits:limit", "splits:weight", "spread:weight", "spread", "share", "size", "sum:cost"];
        let mut shelters =
            random.choose_multiple(graph.vertices(), 2 + usize::from(graph.vertex_count() > 5));
        shelters.sort();
        let maker = ["sspf", "sspf", "partition", "partition", "separator", "degree"][random.usize(..6)];
        let mut constraints =
            vec![random::example(maker, &graph, random), format!("{SHARE} parts={}", random.usize(..3) / 2)];
        if maker == "sspf" {
            let names: Vec<&str> = shelters.iter().map(|&shelter| graph.name(shelter)).collect();
            constraints[0] = format!("sspf shelters={}", names.join(","));
            measures.extend(
                ["walk:weight", "walk", "longest-walk", "longest-walk:weight", "load:weight/limit"].repeat(2),
            );
        }
        if maker != "separator" {
            measures.push("cut:cost");
            let bound = [
                "capacity weight=weight max=5",
                "capacity max=4 method=subtract",
                "lower-bound min=2",
                "maximal",
            ];
            constraints.extend(bound.get(random.usize(..7)).map(|&one| one.to_owned()));
        }
        let problem = random::problem(&graph, &constraints);
        let solution = |items| Solution::new(&graph, problem.universe().unwrap(), items);
        let solutions = brute_force(&problem).into_iter().map(solution).collect();
        Self { graph, constraints, measures, shelters, solutions }
    }

    fn problem(&self, more: &[String]) -> Problem {
        random::problem(&self.graph, &[&self.constraints[..], more].concat())
    }

    fn value(&self, measure: &str, solution: &Solution) -> Number {
        definitions::value(measure, solution, &self.shelters)
    }

    /// A measure, and whether to maximise it.
    fn aim(&self, random: &mut Rng) -> (&'static str, bool) {
        (self.measures[random.usize(..self.measures.len())], random.u8(..3) == 0)
    }

    /// A solution's values, each negated where it is maximised.
    fn costs(&self, aims: &[(&str, bool)], solution: &Solution) -> Vec<Number> {
        aims.iter().map(|&(measure, maximize)| signed(&self.value(measure, solution), maximize)).collect()
    }

    /// A budget that some solution meets narrowly, and the solutions within it.
    fn budget(&self, random: &mut Rng) -> (String, Vec<Solution>) {
        let (measure, _) = self.aim(random);
        let bound = |random: &mut Rng| {
            let value =
                random.choice(&self.solutions).map(|one| self.value(measure, one)).unwrap_or_default();
            &value + &["0", "0", "0.001", "-0.001"][random.usize(..4)].parse().unwrap()
        };
        let sides = random.usize(..4);
        let (min, max) = ((sides < 2).then(|| bound(random)), (sides > 0).then(|| bound(random)));
        let word = |key, bound: &Option<Number>| {
            bound.as_ref().map(|bound| format!(" {key}={bound}")).unwrap_or_default()
        };
        let is_within = |one: &&Solution| {
            let value = Some(self.value(measure, one));
            value >= min && (max.is_none() || value <= max)
        };
        let words = format!("budget measure={measure}{}{}", word("min", &min), word("max", &max));
        (words, self.solutions.iter().filter(is_within).cloned().collect())
    }

    /// A selection would choose anew among what a budget leaves.
    fn takes_budgets(&self) -> bool {
        !self.constraints.contains(&"maximal".to_owned())
    }
}

fn signed(value: &Number, negate: bool) -> Number {
    if negate { &Number::default() - value } else { value.clone() }
}

fn objective(aims: &[(&str, bool)]) -> Objective {
    let one = |&(measure, maximize): &(&str, bool)| {
        if maximize { Objective::maximize(measure) } else { Objective::minimize(measure) }
    };
    aims.iter().map(|aim| one(aim).unwrap()).reduce(Objective::then).unwrap()
}

/// `None` if an engine that need not apply declines.
#[track_caller]
fn unless_declined<T>(engine: Engine, answer: frontis::Result<T>) -> Option<T> {
    match answer {
        Err(error)
            if error.kind() == ErrorKind::Input
                && ![Engine::Auto, Engine::Zdd, Engine::Brute].contains(&engine) =>
        {
            None
        }
        answer => Some(answer.unwrap_or_else(|error| panic!("{engine}: {error}"))),
    }
}

proptest! {
    #![proptest_config(cases(150))]

    #[test]
    fn histograms(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let case = Case::draw(random);
        let ((measure, _), problem, mut expected) = (case.aim(random), case.problem(&[]), BTreeMap::<_, BigUint>::new());
        case.solutions.iter().for_each(|one| *expected.entry(case.value(measure, one)).or_default() += 1_u8);
        let saved = problem.family(&on(Engine::Auto)).unwrap().problem().clone();
        for (problem, engine) in BUILDERS.map(|engine| (&problem, engine)).into_iter().chain([(&saved, Engine::Auto)]) {
            let Some(histogram) = unless_declined(engine, problem.histogram(measure, &on(engine))) else { continue };
            prop_assert_eq!(&histogram.counts, &Vec::from_iter(expected.clone()), "{} {:?} {}", engine, case.constraints, measure);
        }
    }

    #[test]
    fn budgets(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let case = Case::draw(random);
        prop_assume!(case.takes_budgets());
        let (budgets, within): (Vec<_>, Vec<_>) = (0..random.usize(1..=2)).map(|_| case.budget(random)).unzip();
        let kept = within[0].iter().filter(|one| within.iter().all(|all| all.contains(one)));
        let expected: Sets = kept.map(|one| one.items().collect()).collect();
        let problem = case.problem(&budgets);
        for engine in BUILDERS {
            let Some(family) = unless_declined(engine, problem.family(&on(engine))) else { continue };
            prop_assert_eq!(&members(&family), &expected, "{} {:?} {:?}", engine, case.constraints, budgets);
            prop_assert_eq!(problem.count(&on(engine)).unwrap(), expected.len().into());
        }
    }

    #[test]
    fn optima_in_order(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let case = Case::draw(random);
        let aims: Vec<_> = (0..[1, 1, 2, 3][random.usize(..4)]).map(|_| case.aim(random)).collect();
        let (budget, solutions) = match random.u8(..3) == 0 && case.takes_budgets() {
            true => Some(case.budget(random)).map(|(budget, within)| (vec![budget], within)).unwrap(),
            false => (Vec::new(), case.solutions.clone()),
        };
        let (problem, top) = (case.problem(&budget), [1, 1, 3][random.usize(..3)]);
        let mut expected: Vec<_> = solutions.iter().map(|one| case.costs(&aims, one)).collect();
        expected.sort();
        expected.truncate(top);
        let of_family = (Engine::Auto, problem.family(&on(Engine::Auto)).unwrap().best(&objective(&aims), top, &on(Engine::Auto)));
        let engines = BUILDERS.into_iter().chain([Engine::Cuts, Engine::Compact]);
        for (engine, answer) in engines.map(|engine| (engine, problem.optimize(&objective(&aims), top, &on(engine)))).chain([of_family]) {
            let must_apply = engine == Engine::Cuts && case.takes_budgets() && !case.constraints[0].starts_with("separator");
            let Some(best) = unless_declined(if must_apply { Engine::Auto } else { engine }, answer) else { continue };
            let about = format!("{engine} {:?} {budget:?} {aims:?}", case.constraints);
            prop_assert_eq!(best.status, if expected.is_empty() { Status::Infeasible } else { Status::Optimal }, "{}", about);
            let found: Vec<_> = best.solutions.iter().map(|(one, _)| case.costs(&aims, one)).collect();
            let told = best.values.iter().map(|values| values.iter().zip(&aims).map(|(value, aim)| signed(value, aim.1)).collect());
            prop_assert_eq!((&found, &told.collect::<Vec<Vec<_>>>()), (&expected, &expected), "{}", about);
            prop_assert_eq!(best.solutions.iter().map(|(one, _)| one.items().collect()).collect::<Sets>().len(), found.len());
        }
    }

    #[test]
    fn tradeoffs(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let case = Case::draw(random);
        let aims = [case.aim(random), case.aim(random)];
        let all: Vec<_> = case.solutions.iter().map(|one| case.costs(&aims, one)).collect();
        let is_beaten = |one: &Vec<Number>| all.iter().any(|other| other != one && other[0] <= one[0] && other[1] <= one[1]);
        let mut expected: Vec<_> = all.iter().filter(|one| !is_beaten(one)).cloned().collect();
        expected.sort();
        expected.dedup();
        let engine = [Engine::Auto, Engine::Zdd, Engine::Compact][random.usize(..3)];
        let Some(front) = unless_declined(engine, case.problem(&[]).tradeoff(&objective(&aims), &on(engine))) else { return Ok(()) };
        let found: Vec<_> = front.solutions.iter().map(|(one, _)| case.costs(&aims, one)).collect();
        prop_assert_eq!((found, front.stopped), (expected, None), "{} {:?} {:?}", engine, case.constraints, aims);
    }
}

#[test]
fn a_budget_of_six_digits_keeps_the_diagram_small() {
    let random = &mut Rng::with_seed(1);
    let grid = frontis::read_graph(&frontis_tests::command::root().join("instances/grid-6x6.txt"), None)
        .unwrap()
        .graph;
    let costs: Vec<u32> = grid.edges().map(|_| random.u32(100_000..1_000_000)).collect();
    let grid = grid.with_attribute(frontis::Universe::Edges, "cost", costs.iter().map(u32::to_string));
    // Depth first, from the definition of a path.
    fn paths(graph: &Graph, costs: &[u32], way: &mut Vec<VertexId>, left: i64) -> u32 {
        let at = way[way.len() - 1];
        if left < 0 || graph.name(at) == "36" {
            return (left >= 0).into();
        }
        let onward = graph.incident(at).iter().map(|&(edge, next)| {
            let is_new = !way.contains(&next);
            way.push(next);
            let count =
                if is_new { paths(graph, costs, way, left - i64::from(costs[edge.index()])) } else { 0 };
            way.pop();
            count
        });
        onward.sum()
    }
    let expected = paths(&grid, &costs, &mut vec![grid.vertex("1").unwrap()], 9_000_000);
    for engine in [Engine::Zdd, Engine::Dnnf] {
        let problem = random::problem(&grid, &["path from=1 to=36", "budget measure=sum:cost max=9000000"]);
        let family = problem.family(&on(engine)).unwrap();
        assert_eq!(*family.count(), expected.into());
        assert!(expected > 10_000 && family.nodes() < expected as usize, "{} for {expected}", family.nodes());
    }
}
