//! The verbs on a map that is too wide for a diagram.

use frontis_tests::command::{answer, frontis};

const DISTRICTS: &str = "-c partition parts=4 -c balance weight=population tolerance=0.02";

struct Map(tempfile::TempDir);

impl Map {
    fn new() -> Self {
        let map = Self(tempfile::tempdir().unwrap());
        assert_eq!(frontis(&format!("generate delaunay 700 -o {}", map.file("map.json"))).status, 0);
        map
    }

    fn file(&self, name: &str) -> String {
        self.0.path().join(name).display().to_string()
    }

    fn run(&self, verb: &str, more: &str) -> frontis_tests::command::Ran {
        frontis(&format!("{verb} {} {DISTRICTS} {more}", self.file("map.json")))
    }
}

#[test]
fn a_gap_ends_the_run_and_its_plan_starts_the_next() {
    let map = Map::new();
    let first = map.run("optimize", "--minimize cut --gap 90% --json");
    first.assert_fails(3, &["the gap is down to"]);
    let found = first.json();
    let [value, bound, gap] = ["value", "bound", "gap"].map(|field| found[field].as_f64().unwrap());
    assert!(
        found["status"] == "gap"
            && found["engine"].is_string()
            && gap <= 0.9
            && (gap - 1.0 + bound / value).abs() < 1e-9
    );

    let plan = map.file("plan.json");
    std::fs::write(&plan, &first.out).unwrap();
    let second = map.run("optimize", &format!("--minimize cut --start {plan} --time-limit 0"));
    assert!(
        second.status == 3 && second.out.starts_with(&format!("limit: value {value}, bound 0, gap 100%")),
        "{second:?}"
    );
    let tighter = map.run(
        "optimize",
        &format!("-c balance weight=population tolerance=0.0001 --minimize cut --start {plan} --gap 95%"),
    );
    tighter.assert_fails(3, &["only guides the search", "the gap is down to"]);

    std::fs::write(&plan, "id,part\n1,A\n").unwrap();
    map.run("optimize", &format!("--minimize cut --start {plan}"))
        .assert_fails(2, &["plan.json", "in no part"]);
    map.run("optimize", "--minimize cut --gap 5").assert_fails(2, &["write 5%"]);
}

#[test]
fn the_other_verbs_mark_what_is_not_proven() {
    let map = Map::new();
    let top = map.run("optimize", "--minimize cut --top 3 --gap 90% --json").json();
    assert!(top["status"] == "gap" && top["solutions"].as_array().unwrap().len() == 3);

    let page = map.file("plan.html");
    assert_eq!(map.run("report", &format!("--minimize cut --gap 90% -o {page}")).status, 3);
    assert!(std::fs::read_to_string(page).unwrap().contains("A better plan may exist"));

    let swept = map.run("sweep", "--over tolerance=0.01,0.05 --minimize cut --gap 90% --json");
    let rows = swept.json()["rows"].as_array().unwrap().clone();
    assert!(swept.status == 3 && rows.len() == 2);
    assert!(rows.iter().all(|row| row["status"] == "gap"
        && row["count"].is_null()
        && row["bound"].as_u64() < row["value"].as_u64()));

    let survived = frontis(&format!(
        "survive {} -c dominating-set --failure 0.01 --gap 90% --json",
        map.file("map.json")
    ));
    let [chance, bound] = ["probability", "bound"].map(|field| survived.json()[field].as_f64().unwrap());
    assert!(survived.status == 3 && survived.json()["status"] == "limit" && chance < bound, "{survived:?}");
}

#[test]
fn info_tells_each_question_and_counts_the_tallies_in() {
    let verdicts = |info: serde_json::Value| {
        ["count", "sample", "optimize"].map(|question| info[format!("{question}_outlook")]["exact"].clone())
    };
    assert_eq!(verdicts(Map::new().run("info", "--json").json()), ["unlikely", "unlikely", "uncertain"]);
    let small = "info instances/districts.json -c partition parts=4";
    assert_eq!(verdicts(answer(small)), ["likely"; 3]);
    let weighted = answer(&format!("{small} -c balance weight=population ratio=1.5"));
    assert!(weighted["predicted_tallies"].as_f64() > Some(1e9), "{weighted}");
    assert_ne!(verdicts(weighted)[0], "likely");
}
