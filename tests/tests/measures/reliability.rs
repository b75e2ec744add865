//! The chance that the surviving edges are a solution.

use frontis::{Engine, Graph, Number, Universe};
use frontis_tests::random::{self, brute_force, cases, on};
use proptest::prelude::*;

use crate::definitions::{numbers, sum};

fn is_near(text: &str, exact: &Number) -> bool {
    let (given, exact) = (text.parse::<f64>().unwrap(), exact.to_f64());
    (given - exact).abs() <= 2e-14 * exact && (text == "0") == (exact == 0.0)
}

proptest! {
    #![proptest_config(cases(100))]

    #[test]
    fn it_is_the_sum_over_all_solutions(seed: u64) {
        let random = &mut fastrand::Rng::with_seed(seed);
        let graph = random::graph(random, 6, 8);
        let plugin = ["require", "degree", "partition", "separator", "connected"][random.usize(..5)];
        let on_items = if plugin == "separator" { Universe::Vertices } else { Universe::Edges };
        let risks = ["0", "1", "0.5", "0.1", "1e-20", "0.999999999999", "0.37"];
        let few = random.choose_multiple(risks, 3);
        let graph = graph.with_attribute(on_items, "risk", (0..graph.item_count(on_items)).map(|_| few[random.usize(..3)]));
        let problem = random::problem(&graph, &[random::example(plugin, &graph, random)]);
        prop_assume!(problem.universe() == Ok(on_items));
        let (one, risks) = (Number::from(1), numbers(&graph, on_items, Some("risk")));
        let chance = |set: Vec<usize>| {
            let of_item = |(item, risk): (usize, &Number)| if set.contains(&item) { &one - risk } else { risk.clone() };
            risks.iter().enumerate().map(of_item).fold(one.clone(), |all, own| &all * &own)
        };
        let exact = sum(brute_force(&problem).into_iter().map(chance));
        for engine in [Engine::Auto, Engine::Dnnf, Engine::Brute] {
            let Ok(found) = problem.probability("risk", &on(engine)) else {
                prop_assert_eq!(engine, Engine::Dnnf);
                continue;
            };
            prop_assert!(is_near(&found.holds, &exact) && is_near(&found.fails, &(&one - &exact)), "{:?} for {}", found, exact);
            prop_assert_eq!(found.holds == "1", exact == one);
        }
    }
}

#[test]
fn chances_beyond_a_float_keep_their_digits() {
    let chance = |graph: Graph, constraint: &str, failure: &str| {
        let chance = random::problem(&graph, &[constraint]).probability(failure, &on(Engine::Auto)).unwrap();
        (chance.holds, chance.fails)
    };
    let parallel = || Graph::new(["a", "b"], [(0, 1); 200]).unwrap();
    let nines = format!("0.{}", "9".repeat(60));
    assert_eq!(chance(parallel(), "require together=a,b", "0.001"), (nines.clone(), "1e-600".into()));
    assert_eq!(chance(parallel(), "degree min=200", "0.999"), ("1e-600".into(), nines));
    assert_eq!(chance(parallel(), "degree max=200", "0.3"), ("1".into(), "0".into()));
    let series = Graph::new(["a", "b", "c"], [(0, 1), (1, 2)]).unwrap();
    assert_eq!(chance(series, "require together=a,c", "0.1"), ("0.81".into(), "0.19".into()));
}
