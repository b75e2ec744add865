//! Problems that are large enough for many rounds of cuts and a real tree, against the diagram.

use fastrand::Rng;
use frontis::{Engine, Graph, Objective, Universe};
use frontis_tests::random::{self, cases, on};
use proptest::prelude::*;

/// A grid with some edges missing, and with numbers on everything.
fn streets(random: &mut Rng, side: usize) -> Graph {
    let across = (0..side * side).filter(|vertex| vertex % side > 0).map(|vertex| (vertex - 1, vertex));
    let down = (side..side * side).filter(|&vertex| vertex % side == 0 || random.u8(..4) > 0);
    let edges = across.chain(down.map(|vertex| (vertex - side, vertex)));
    let mut graph = Graph::new((0..side * side).map(|vertex| format!("v{vertex}")), edges).unwrap();
    for (of, name, most) in
        [(Universe::Vertices, "weight", 9), (Universe::Vertices, "cost", 5), (Universe::Edges, "length", 3)]
    {
        let numbers = (0..graph.item_count(of)).map(|_| random.u8(1..=most).to_string());
        graph = graph.with_attribute(of, name, numbers);
    }
    graph
}

#[track_caller]
fn assert_as_the_diagram(seed: u64, side: usize, constraints: &[&str], measure: &str) {
    let problem = random::problem(&streets(&mut Rng::with_seed(seed), side), constraints);
    let [expected, found] = [Engine::Zdd, Engine::Cuts].map(|engine| {
        let best = problem.optimize(&Objective::minimize(measure).unwrap(), 1, &on(engine)).unwrap();
        (best.status, best.value().cloned())
    });
    assert_eq!(found, expected, "seed {seed}");
}

proptest! {
    #![proptest_config(cases(5))]

    #[test]
    fn separators_with_costs(seed: u64) {
        assert_as_the_diagram(seed, 6, &["separator weight=weight alpha=0.25"], "sum:cost");
    }

    #[test]
    fn districts(seed: u64) {
        assert_as_the_diagram(seed, 4, &["partition parts=3", "balance weight=weight tolerance=0.1"], "cut");
    }

    #[test]
    fn evacuation(seed: u64) {
        let constraints = ["sspf shelters=v0,v5,v30,v35", "capacity weight=weight max=50"];
        assert_as_the_diagram(seed, 6, &constraints, "sum:length");
    }
}
