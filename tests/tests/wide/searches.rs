//! Generated maps and towns that are far too wide for a diagram. Each run ends by its work, not by the clock.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use frontis::{Engine, GraphKind, Number, Objective, Optimum, Options, Plugins, Problem, Status, generate};
use frontis_tests::random::{on, problem};

/// Runs until a plan is as good as `goal`, and gives the values on the way.
fn until(goal: i128, problem: &Problem, measure: &str, mut options: Options) -> (Optimum, Vec<Number>) {
    let values = Arc::new(Mutex::new(Vec::new()));
    let (interrupt, log) = (options.interrupt.clone(), values.clone());
    options.on_solution = Some(Arc::new(move |better: &Optimum| {
        log.lock().unwrap().extend(better.value().cloned());
        interrupt.fetch_or(better.value() <= Some(&goal.into()), Relaxed);
    }));
    let found = problem.optimize(&Objective::minimize(measure).unwrap(), 1, &options).unwrap();
    assert!(found.value().is_some_and(|value| *value <= goal.into()), "{:?}", found.value());
    assert_eq!(problem.check(&found.solutions[0].0).unwrap(), [""; 0]);
    (found, values.lock().unwrap().clone())
}

fn districts(vertices: &str, parts: usize) -> Problem {
    let map = generate(GraphKind::Delaunay, vertices, 1).unwrap();
    problem(&map, &[&format!("partition parts={parts}")[..], "balance weight=population tolerance=0.01"])
}

#[test]
fn a_grid_is_cut_into_its_quarters() {
    let grid = generate(GraphKind::Grid, "24x24", 1).unwrap();
    let quarters = problem(&grid, &["partition parts=4", "balance tolerance=0"]);
    let (found, _) = until(48, &quarters, "cut", on(Engine::Search));
    assert_eq!((found.status, found.bound, found.engine), (Status::Limit, None, Some(Engine::Search)));
}

#[test]
fn an_example_plugin_gets_a_good_solution_on_thousands_of_vertices() {
    let (mut plugins, mut dominated) =
        (Plugins::default(), Problem::new(generate(GraphKind::Grid, "50x50", 1).unwrap()));
    plugins.add(dominating_set::plugin()).unwrap();
    dominated.constrain(&plugins, "dominating-set", [""; 0]).unwrap();
    // The least is 52 * 52 / 5 - 4 = 536, by Gonçalves, Pinlou, Rao and Thomassé, "The Domination Number of Grids".
    until(620, &dominated, "size", on(Engine::Search));
}

#[test]
fn a_town_gets_a_plan_within_its_capacities() {
    let town = generate(GraphKind::Town, "3000", 1).unwrap();
    let plans = problem(
        &town,
        &["sspf shelters=capacity max-ratio=3", "capacity weight=people limit=capacity factor=1.1"],
    );
    until(i128::MAX, &plans, "sum:length", on(Engine::Search));
}

#[test]
fn a_race_on_one_thread_repeats_and_ends_at_its_gap() {
    let (map, mut options) = (districts("250", 3), on(Engine::Auto));
    (options.gap, options.seed) = (Some("0.6".parse().unwrap()), 7);
    let [one, other] =
        [(); 2].map(|()| map.optimize(&Objective::minimize("cut").unwrap(), 1, &options).unwrap());
    assert_eq!((&one.solutions, &one.bound), (&other.solutions, &other.bound));
    assert!(one.status == Status::Gap && one.gap() <= options.gap, "{:?}", one.gap());
}

#[test]
fn the_proofs_of_bisect_and_of_the_diagram_agree() {
    for parts in [2, 3, 4] {
        let map = districts("45", parts);
        let [one, other] = [Engine::Bisect, Engine::Zdd]
            .map(|engine| map.optimize(&Objective::minimize("cut").unwrap(), 1, &on(engine)).unwrap());
        assert_eq!((one.status, one.value()), (Status::Optimal, other.value()));
    }
}

#[test]
fn merged_states_bound_what_the_whole_diagram_finds() {
    let map = generate(GraphKind::Delaunay, "120", 1).unwrap();
    for (plugin, objective) in [
        ("dominating-set", Objective::minimize("sum:population")),
        ("independent-set", Objective::maximize("size")),
    ] {
        let (posed, objective) = (problem(&map, &[plugin]), objective.unwrap());
        let best = posed.optimize(&objective, 1, &on(Engine::Zdd)).unwrap();
        let mut options = on(Engine::Relaxed);
        (options.start, options.gap) = (Some(best.solutions[0].0.clone()), Some("0.2".parse().unwrap()));
        let relaxed = posed.optimize(&objective, 1, &options).unwrap();
        assert!(relaxed.status != Status::Limit, "{:?}", relaxed.stopped);
        let bound = relaxed.bound.as_ref();
        assert!(if plugin == "dominating-set" { bound <= best.value() } else { bound >= best.value() });
    }
}

#[test]
fn a_race_on_two_threads_announces_ever_better_plans() {
    let mut options = on(Engine::Auto);
    options.threads = Some(2);
    let (found, values) = until(110, &districts("600", 3), "cut", options);
    assert!(values.is_sorted_by(|a, b| a > b) && found.status == Status::Limit && found.bound.is_some());
}
