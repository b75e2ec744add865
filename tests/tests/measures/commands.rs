//! The verbs, as a user meets them.

use frontis_tests::command::{answer, frontis, root};
use serde_json::json;

const SIXES: &str = "instances/grid-6x6.txt -c partition parts=6 -c lower-bound min=6";
const PATHS: &str = "instances/grid-6x6.txt -c path from=1 to=36";

#[test]
fn a_histogram_places_a_plan_among_all() {
    let folder = tempfile::tempdir().unwrap();
    let plan = folder.path().join("plan.json");
    std::fs::write(
        &plan,
        answer(&format!("optimize {PATHS} -c budget measure=size min=11 --minimize size")).to_string(),
    )
    .unwrap();
    let placed = answer(&format!("histogram {PATHS} --of size --solution {}", plan.display()));
    assert_eq!(placed["histogram"][0], json!({ "value": 10, "count": "252" }));
    assert_eq!((&placed["count"], &placed["plan"]["value"]), (&json!("1262816"), &json!(12)));
    assert_eq!(placed["plan"]["better"]["count"], "252");
    assert_eq!(placed["plan"]["equal"]["count"], placed["histogram"][1]["count"]);
    let turned = answer(&format!(
        "histogram {PATHS} --of size --bins 4 --better higher --solution {}",
        plan.display()
    ));
    assert_eq!(turned["plan"]["worse"], placed["plan"]["better"]);
    assert_eq!((&turned["bins"][0]["from"], &turned["bins"][2]["to"]), (&json!(10), &json!(40)));
    assert_eq!(turned["quantiles"][6], json!({ "share": 1.0, "value": 34 }));
    let text = frontis(&format!("histogram {PATHS} --of size --solution {}", plan.display())).out;
    assert!(text.contains("1262816 solutions with 13 values") && text.contains("better  252"), "{text}");
    assert_eq!(frontis(&format!("histogram {SIXES} --of cut --solution {}", plan.display())).status, 1);
}

#[test]
fn objectives_are_taken_in_the_order_given() {
    let values = |flags: &str| answer(&format!("optimize {PATHS} {flags}"))["solutions"][0]["values"].clone();
    assert_eq!(values("--maximize size --minimize cut --maximize spread"), json!([34, 26, 34]));
    assert_eq!(values("--minimize spread --maximize size"), json!([10, 10]));
    let front = answer(&format!("tradeoff {PATHS} --minimize size --minimize cut"));
    assert_eq!(
        (front["solutions"].as_array().unwrap().len(), &front["solutions"][1]["values"]),
        (13, &json!([12, 48]))
    );
    frontis(&format!("tradeoff {PATHS} --minimize size")).assert_fails(2, &["two objectives"]);
    frontis(&format!("tradeoff {PATHS} --minimize size --minimize cut --time-limit 0"))
        .assert_fails(3, &["not complete"]);
}

#[test]
fn mistakes_are_named() {
    for (words, said) in [
        ("histogram --of walk", "walk needs the constraint sspf"),
        ("histogram --of splits", "is written splits:ATTR"),
        ("histogram --of splits:county", "no vertex attribute \"county\""),
        ("histogram --of length", "none of: size, sum:ATTR"),
        ("count -c splits", "-c budget measure=splits:ATTR"),
        ("count -c budget measure=size", "needs min=... or max=..."),
        ("count -c budget measure=wolk max=1", "budget: the measure \"wolk\""),
        ("count -c sspf shelters=1 -c sspf shelters=2 -c budget measure=walk max=1", "ambiguous"),
        ("probability --failure 1.5", "over 1"),
        ("probability --failure -0.1", "negative"),
    ] {
        let (verb, rest) = words.split_once(' ').unwrap();
        frontis(&format!("{verb} instances/grid-6x6.txt {rest}")).assert_fails(2, &[said]);
    }
    let listed = frontis("plugins").out;
    assert!(
        ["walk[:ATTR]", "splits:ATTR", "load:PEOPLE/CAPACITY", "sum:ATTR"]
            .iter()
            .all(|one| listed.contains(one))
    );
}

#[test]
fn a_problem_file_holds_a_budget() {
    let folder = tempfile::tempdir().unwrap();
    let (file, grid) = (folder.path().join("short.toml"), root().join("instances/grid-6x6.txt"));
    let budget = "[[constraint]]\nplugin = 'budget'\nmeasure = 'cut'\nmin = 49.5";
    std::fs::write(&file, format!("graph = '{}'\n{budget}", grid.display())).unwrap();
    assert_eq!(answer(&format!("count {} -c path from=1 to=36", file.display()))["count"], "252");
}

#[test]
fn a_saved_diagram_keeps_its_budget() {
    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("short.frontis").display().to_string();
    assert_eq!(answer(&format!("build {PATHS} -c budget measure=spread max=10 -o {saved}"))["count"], "252");
    assert_eq!(
        answer(&format!("histogram {saved} --of spread"))["histogram"],
        json!([{ "value": 10, "count": "252" }])
    );
    assert_eq!(
        answer(&format!("sample {saved} --n 3 --seed 1"))["solutions"][2]["edges"].as_array().unwrap().len(),
        10
    );
}
