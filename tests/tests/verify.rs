//! The conformance kit passes what is right, and names what is wrong.

use frontis::Plugins;
use frontis_sdk::verify::{self, Failure, Mistake, Options, Report};
use frontis_tests::command::{answer, frontis};
use frontis_tests::libraries::{frontis_with, library};

fn report(settings: &str) -> Report {
    let mut options = Options::default();
    options.settings = settings.split_whitespace().map(str::to_owned).collect();
    verify::run(frontis_faulty::plugin(), &options).unwrap()
}

/// The failure that a fault must cause, with the size of the smallest graph that shows it.
#[track_caller]
fn failure(fault: &str, capability: &str, mistake: Mistake, vertices_and_edges: usize) -> Failure {
    let offered = if capability == "check" { "steps" } else { capability };
    let report = report(&format!("fault={fault} offer={offered}"));
    let failure = report.failure.clone().unwrap_or_else(|| panic!("{report}"));
    assert_eq!((failure.capability.as_str(), failure.mistake), (capability, mistake), "{report}");
    assert_eq!(failure.vertices.len() + failure.edges.len(), vertices_and_edges, "{report}");
    failure
}

#[test]
fn every_shipped_plugin_passes_with_each_capability_tested() {
    for plugin in answer("plugins")["plugins"].as_array().unwrap() {
        let handle = Plugins::shipped().unwrap().get(plugin["name"].as_str().unwrap()).unwrap();
        let report = verify::run_loaded(&handle, &Options::default()).unwrap();
        assert!(report.failure.is_none(), "{report}");
        assert_eq!(report.tested.len(), handle.description().capabilities.len(), "{report}");
        assert!(report.tested.values().all(|&trials| trials >= 30), "{report}");
    }
}

#[test]
fn settings_may_name_attributes_vertices_and_the_shape_of_other_constraints() {
    for settings in [
        "sspf shelters=school length=metres max-ratio=1.5",
        "sspf max-distance=2",
        "path from=home to=144",
        "capacity weight=people limit=beds factor=1.3 method=subtract",
        "capacity weight=people limit=beds",
        "balance weight=voters tolerance=0.4",
    ] {
        let report = answer(&format!("verify {settings} --trials 100"));
        assert!(report["passed"] == true && report["trials"].as_u64() > Some(80), "{settings}: {report}");
    }
    frontis("verify path colour=red").assert_fails(2, &["no test graph", "unknown key \"colour\""]);
    frontis("verify sspf max-ratio=much").assert_fails(2, &["no test graph", "max-ratio", "much"]);
    frontis("verify path --trials 0").assert_fails(2, &["at least one"]);
    frontis("verify path --time-limit 0").assert_fails(3, &["0 of 300 trials"]);
}

#[test]
fn the_faulty_plugin_is_sound_without_a_fault() {
    let report = report("");
    assert!(report.failure.is_none() && report.warnings.is_empty() && report.tested.len() == 6, "{report}");
}

#[test]
fn a_state_that_forgets_too_much() {
    let failure = failure("forgets", "steps", Mistake::Extra, 3 + 2);
    assert_eq!(failure.solution, Some(failure.edges));
    assert!(failure.detail.contains("forgets too much"), "{}", failure.detail);
}

#[test]
fn a_solution_reached_by_two_guesses() {
    let failure = failure("guesses-twice", "steps", Mistake::Duplicate, 2 + 3);
    assert_eq!(failure.solution.unwrap(), failure.order[2..]);
}

#[test]
fn a_cut_that_removes_a_valid_solution() {
    let failure = failure("deep-cut", "cuts", Mistake::Missing, 4 + 3);
    assert_eq!(failure.solution.unwrap().len(), 2);
    assert!(failure.detail.contains("<= 1 removes a valid solution"), "{}", failure.detail);
}

#[test]
fn a_transition_that_is_not_deterministic() {
    failure("keeps-count", "steps", Mistake::Nondeterministic, 2 + 3);
}

#[test]
fn mistakes_in_the_other_capabilities() {
    failure("wrong-part-move", "steps", Mistake::WrongParts, 1);
    failure("tight-bound", "part-bounds", Mistake::Missing, 2 + 1);
    failure("ignores-family", "set-operations", Mistake::Extra, 1);
    failure("one-sided-join", "joins", Mistake::Extra, 2 + 2);
    failure("weak-cut", "cuts", Mistake::Extra, 1 + 1);
    failure("loose-model", "model", Mistake::Extra, 1 + 1);
    failure("tight-model", "model", Mistake::Missing, 1);
    failure("false-shape", "check", Mistake::WrongParts, 2);
    failure("false-obstacle", "check", Mistake::Missing, 1);
    failure("panic-in-step", "steps", Mistake::Crash, 1 + 1);
}

#[test]
fn states_that_are_not_canonical_show_in_the_node_ratio() {
    let (lean, wasteful) = (report("offer=steps"), report("offer=steps fault=remembers-too-much"));
    let warns = |report: &Report| report.warnings.iter().any(|warning| warning.contains("not canonical"));
    assert!(wasteful.failure.is_none() && warns(&wasteful) && !warns(&lean), "{lean}\n{wasteful}");
    assert_eq!(lean.reduced_nodes, wasteful.reduced_nodes);
    assert!(lean.node_ratio() >= Some(1.0) && lean.node_ratio() < wasteful.node_ratio());
}

#[test]
#[should_panic(expected = "faulty: FAILED in steps")]
fn the_assertion_fails_on_a_fault() {
    verify::assert_conforms(frontis_faulty::plugin(), &["fault=forgets", "offer=steps"]);
}

#[test]
fn the_verb_takes_a_name_or_a_file_and_tells_by_its_status() {
    let faulty = [library("frontis-faulty")];
    let failed = frontis_with(&faulty, "verify faulty fault=forgets offer=steps --json");
    assert_eq!((failed.status, &failed.json()["failure"]["mistake"]), (1, &"extra".into()));
    assert_eq!(failed.out, frontis_with(&faulty, "verify faulty fault=forgets offer=steps --json").out);
    frontis_with(&faulty, "verify faulty fault=panic-in-cuts").assert_fails(4, &["plugin faulty", "in cuts"]);
    frontis(&format!("verify {}", faulty[0].display())).assert_fails(2, &["faulty, liar"]);
    assert_eq!(answer(&format!("verify {}", library("matching").display()))["tested"]["steps"], 300);
}
