//! Estimates, and how often their intervals hold the truth.

use frontis::{Engine, Estimate, Estimating, Interval, Method, Options, Problem, Share};
use frontis_tests::command::{answer, frontis};
use frontis_tests::random::{self, brute_force, on, problem};
use proptest::prelude::*;

use super::samples::{cycles_in_threes, grid};

/// With no width, by rejection.
fn asking(width: Option<usize>, draws: u64, seed: u64) -> Estimating {
    let mut asked = Estimating::default();
    (asked.width, asked.draws, asked.seed) = (width, Some(draws), seed);
    asked.method = if width.is_some() { Method::Weighted } else { Method::Rejection };
    asked
}

fn float(text: impl ToString) -> f64 {
    text.to_string().parse().unwrap()
}

fn holds(estimate: &Estimate, truth: f64) -> bool {
    (float(&estimate.low)..=float(&estimate.high)).contains(&truth)
}

fn count(problem: &Problem) -> f64 {
    float(problem.count(&Options::default()).unwrap())
}

proptest! {
    #![proptest_config(random::cases(200))]

    /// A sweep that is wide enough drops nothing, so any fault in its weights of parts shows.
    #[test]
    fn a_sweep_that_keeps_every_state_finds_the_count(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let graph = random::graph(&mut random, 7, 9);
        let mut example = |name: &str| random::example(name, &graph, &mut random);
        let constraints = match seed % 5 {
            0 => vec![example("partition"), "lower-bound weight=weight min=2".to_owned()],
            1 => vec![format!("partition parts={}", 2 + seed % 2), "balance weight=weight tolerance=0.4".to_owned()],
            2 => vec![example("sspf"), "capacity weight=weight max=4".to_owned()],
            3 => vec![example("separator")],
            _ => vec![example("degree"), "lower-bound min=2".to_owned()],
        };
        let problem = problem(&graph, &constraints);
        prop_assume!(problem.universe().is_ok());
        let found = problem.estimate_count(&asking(Some(100_000), 16, seed), &on(Engine::Auto)).unwrap();
        let truth = brute_force(&problem).len() as f64;
        prop_assert!((found.estimate.map_or(0.0, float) - truth).abs() <= 1e-3 * truth, "{:?}", constraints);
    }
}

#[test]
fn intervals_hold_the_count_as_often_as_they_say() {
    let weighed =
        |tolerance| ["partition parts=3".to_owned(), format!("balance weight=weight tolerance={tolerance}")];
    let cases = [
        (problem(&grid(5, 5), &["path from=1 to=25"]), Some(3)),
        (problem(&grid(4, 4), &weighed(0.3)), Some(6)),
        (problem(&grid(4, 4), &weighed(0.03)), Some(12)),
        (problem(&grid(4, 4), &weighed(0.1)), None),
        (cycles_in_threes(5), Some(4)),
    ];
    for (problem, width) in cases {
        let (truth, draws) = (count(&problem), if width.is_some() { 50 } else { 1000 });
        let run = |seed| problem.estimate_count(&asking(width, draws, seed), &on(Engine::Auto)).unwrap();
        let all: Vec<Estimate> = (0..60).map(run).collect();
        // Of 60 intervals of 95%, more than 8 miss less than once in 300 times.
        let missed = all.iter().filter(|one| !holds(one, truth)).count();
        assert!(missed <= 8, "{missed} missed at width {width:?}");
        let wrong = all.iter().filter(|one| holds(one, truth / 20.0)).count();
        assert!(wrong <= 30, "{wrong} are too wide to be of use at width {width:?}");
    }
}

#[test]
fn uneven_sweeps_give_bounds_and_no_estimate() {
    let problem = problem(&grid(5, 5), &["partition parts=5", "balance weight=weight tolerance=0.02"]);
    let found = problem.estimate_count(&asking(Some(2), 40, 1), &Options::default()).unwrap();
    assert_eq!((found.interval, &found.estimate), (Interval::Bounds, &None));
    assert!(holds(&found, count(&problem)));
}

#[test]
fn a_precision_is_reached_whatever_the_threads() {
    let problem = problem(&grid(6, 6), &["partition parts=2", "balance weight=weight tolerance=0.1"]);
    for method in [Method::Rejection, Method::Weighted] {
        let mut asked = Estimating::default();
        (asked.method, asked.precision, asked.confidence) = (method, Some(0.1), 0.999);
        let [one, many] = [1, 3].map(|threads| {
            let mut options = Options::default();
            options.threads = Some(threads);
            problem.estimate_count(&asked, &options).unwrap()
        });
        assert_eq!((&one.low, &one.high), (&many.low, &many.high));
        assert!(holds(&one, count(&problem)) && float(&one.high) / float(&one.low) < 1.23, "{one:?}");
    }
}

#[test]
fn counts_pass_the_range_of_a_float() {
    let problem = problem(&grid(700, 4), &["path from=1 to=2800"]);
    let digits = problem.count(&Options::default()).unwrap().to_string();
    let found = problem.estimate_count(&asking(None, 20, 1), &Options::default()).unwrap();
    assert_eq!(found.estimate.unwrap().split_once('e').unwrap().1, (digits.len() - 1).to_string());
    assert!(digits.len() > 400 && found.low.contains('e'));
}

#[test]
fn shares_and_probabilities_lie_in_their_intervals() {
    let plans = problem(&grid(4, 4), &["sspf shelters=1,16 max-ratio=9", "capacity weight=weight max=9000"]);
    let network = problem(&grid(3, 4), &["connected terminals=1,2,3,4,5,6,7,8,9,10,11,12"]);
    let (options, mut exact) = (Options::default(), Estimating::default());
    exact.method = Method::Exact;
    let shares = |asked: &Estimating| -> Vec<(String, Share)> {
        let marginals = plans.estimate_marginals(asked, &options).unwrap();
        let histogram = plans.estimate_histogram("spread:weight", asked, &options).unwrap();
        let items =
            marginals.items.into_iter().enumerate().map(|(item, share)| (format!("edge {item}"), share));
        let pairs = marginals
            .assignments
            .into_iter()
            .map(|(vertex, root, share)| (format!("{vertex:?} {root:?}"), share));
        let values = histogram.values().into_iter().map(|(value, share)| (value.to_string(), share));
        let sides = histogram.around(&900.into()).into_iter().zip(["below", "at", "above"]);
        items.chain(pairs).chain(values).chain(sides.map(|(share, side)| (side.to_owned(), share))).collect()
    };
    let truths: std::collections::BTreeMap<String, Share> = shares(&exact).into_iter().collect();
    for asked in [asking(None, 5000, 1), asking(Some(6), 200, 1)] {
        let found = shares(&asked);
        let missed = found
            .iter()
            .filter(|(name, share)| !(share.low..=share.high).contains(&truths[name].low))
            .count();
        assert!(found.len() > 50 && missed * 10 <= found.len(), "{missed} of {}", found.len());
        assert!(found.iter().all(|(_, share)| share.high - share.low < 0.3));
        let chance = network.estimate_probability("0.3", &asked, &options).unwrap();
        assert!(holds(&chance, float(network.probability("0.3", &options).unwrap().holds)), "{chance:?}");
        assert!(float(&chance.high) < 1.5 * float(&chance.low));
    }
}

const CORNERS: &str = "instances/grid-6x6.txt -c path from=1 to=36";

#[test]
fn an_estimate_never_looks_like_a_count() {
    let exact = answer(&format!("count {CORNERS} --estimate"));
    assert!(["count", "estimate", "low", "high"].iter().all(|field| exact[field] == "1262816"));
    let asked = format!("count {CORNERS} --estimate --width 10 --draws 100 --seed 1");
    let rough = answer(&asked);
    assert!(rough.get("count").is_none() && rough["interval"] == "approximate");
    assert!(["estimate", "low", "high"].iter().all(|field| rough[field].as_str().unwrap().ends_with("e6")));
    assert!(frontis(&asked).out.starts_with("about ") && frontis(&asked).out.contains("approximation"));
    for verb in ["marginals", "histogram --of size", "histogram --of size --bins 4"] {
        let shares = answer(&asked.replacen("count", verb, 1));
        let first =
            ["marginals", "histogram", "bins"].iter().find_map(|list| shares.get(list)).unwrap()[0].clone();
        assert!(first["low"].as_f64() < first["high"].as_f64() && first.get("count").is_none(), "{first}");
    }
}

#[test]
fn limits_and_slips_are_explained() {
    frontis(&format!("count {CORNERS} --time-limit 0")).assert_fails(3, &["--estimate"]);
    frontis(&format!("count {CORNERS} --precision 0.1")).assert_fails(2, &["--estimate"]);
    frontis(&format!("count {CORNERS} --estimate --confidence 95")).assert_fails(2, &["confidence", "0.95"]);
    frontis(&format!("count {CORNERS} -c minimal --estimate --method rejection"))
        .assert_fails(2, &["minimal"]);
    let unmet =
        frontis(&format!("count {CORNERS} --estimate --method rejection --precision 1e-12 --time-limit 1"));
    unmet.assert_fails(3, &["time limit"]);
}
