use fastrand::Rng;
use frontis::Engine::{Auto, Dnnf, Zdd};
use frontis::{Solution, Universe};
use frontis_tests::command::{answer, frontis};
use frontis_tests::random::{self, Sets, brute_force, cases, example, members, on, problem};
use proptest::prelude::*;

use crate::agrees;

fn unbeaten(sets: &Sets, least: bool) -> Sets {
    let within = |inner: &Vec<usize>, outer: &Vec<usize>| {
        inner != outer && inner.iter().all(|one| outer.contains(one))
    };
    let beats = |other, set| if least { within(other, set) } else { within(set, other) };
    sets.iter().filter(|&set| !sets.iter().any(|other| beats(other, set))).cloned().collect()
}

proptest! {
    #![proptest_config(cases(25))]

    #[test]
    fn minimal_and_maximal_solutions_of_any_constraint(seed: u64) {
        let random = &mut Rng::with_seed(seed);
        let graph = random::graph(random, 6, 8);
        let plugins = ["degree", "path", "partition", "connected", "forbid", "lower-bound", "dominating-set", "separator"];
        let other = example(plugins[random.usize(..plugins.len())], &graph, random);
        let all = brute_force(&problem(&graph, &[&other]));
        let engines: &[_] = if ["degree", "pa"].iter().any(|name| other.starts_with(name)) { &[Zdd, Dnnf] } else { &[Zdd] };
        let (minimal, maximal) = (unbeaten(&all, true), unbeaten(&all, false));
        agrees(&graph, &["minimal", &other], &minimal, engines);
        agrees(&graph, &[&other, "maximal"], &maximal, engines);
        agrees(&graph, &["maximal", &other, "minimal"], &(&minimal & &maximal), engines);

        let posed = problem(&graph, &[&other, "minimal"]);
        let universe: Universe = posed.universe().unwrap();
        for set in random.choose_multiple(all.iter(), 3) {
            let violations = posed.check(&Solution::new(&graph, universe, set.clone())).unwrap();
            prop_assert_eq!(violations.is_empty(), minimal.contains(set));
        }
        let mut narrowed = problem(&graph, &[&other]).family(&on(Auto)).unwrap().problem().clone();
        narrowed.constrain(&frontis::Plugins::shipped().unwrap(), "maximal", [""; 0]).unwrap();
        prop_assert_eq!(members(&narrowed.family(&on(Auto)).unwrap()), maximal);
    }
}

/// On the 6 by 6 grid: OEIS A287595 and A157049; the least maximal matching has 12 edges.
#[test]
fn selections_hold_in_every_verb() {
    const MATCHINGS: &str = "instances/grid-6x6.txt -c degree max=1 -c maximal";
    assert_eq!(answer(&format!("count {MATCHINGS}"))["count"], "3136370");
    assert_eq!(answer(&format!("optimize {MATCHINGS} --minimize size"))["value"], 12);
    assert_eq!(frontis(&format!("crosscheck {MATCHINGS} --minimize size")).status, 0);
    frontis(&format!("optimize {MATCHINGS} --minimize size --engine cuts"))
        .assert_fails(2, &["maximal needs all"]);

    let folder = tempfile::tempdir().unwrap();
    let [saved, plan] =
        ["sets.frontis", "plan.json"].map(|name| folder.path().join(name).display().to_string());
    answer(&format!("build instances/grid-6x6.txt -c maximal -c independent-set -o {saved}"));
    assert_eq!(answer(&format!("count {saved}"))["count"], "4468");
    std::fs::write(&plan, r#"{"vertices": ["1"]}"#).unwrap();
    for problem in [&saved, "instances/grid-6x6.txt -c maximal -c independent-set"] {
        let checked = frontis(&format!("check {problem} --solution {plan}"));
        assert!(checked.status == 1 && checked.out.contains("kept by maximal"), "{checked:?}");
    }
}
