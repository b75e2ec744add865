//! The verbs, as a user runs them.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use frontis_tests::command::{Ran, answer, build_folder, command, frontis, root};
use serde_json::{Value, json};
use tempfile::TempDir;

const PATHS: &str = "instances/grid-6x6.txt -c path from=1 to=36";
const FORESTS: &str = "instances/helsinki.graphml -c sspf shelters=capacity";
/// No machine counts these in seconds.
const HOPELESS: &str = "-c path from=1 to=900";

fn file(folder: &TempDir, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    path.display().to_string()
}

fn large_grid(folder: &TempDir) -> String {
    file(folder, "grid.txt", frontis("generate grid 30").out)
}

#[test]
fn answers_come_as_text_and_as_json() {
    assert_eq!(frontis(&format!("count {PATHS}")).out, "1262816\n");
    assert_eq!(answer(&format!("count {PATHS}")), json!({ "count": "1262816" }));
    let best = answer(&format!("optimize {PATHS} --minimize size --top 253"));
    let sizes: Vec<usize> = best["solutions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|one| one["edges"].as_array().unwrap().len())
        .collect();
    assert_eq!(
        (&best["status"], &best["value"], &best["bound"]),
        (&json!("optimal"), &json!(10), &json!(10))
    );
    assert_eq!(sizes, [vec![10; 252], vec![12]].concat());
    assert_eq!(frontis(&format!("list {PATHS} max-edges=10")).out.lines().count(), 252);
    assert_eq!(
        answer(&format!("sample {PATHS} --n 3 --seed 5")),
        answer(&format!("sample {PATHS} --n 3 --seed 5 --threads 1"))
    );
    let info = answer(&format!("info {PATHS}"));
    assert_eq!([&info["vertices"], &info["edges"], &info["frontier"]], [36, 60, 6]);
}

#[test]
fn a_problem_file_equals_its_command_line() {
    let spelled =
        format!("count {FORESTS} max-distance=1200 max-ratio=2 -c capacity weight=people limit=capacity");
    assert_eq!(answer("count instances/evacuation.toml"), answer(&spelled));
}

#[test]
fn decimals_in_a_problem_file_are_not_rounded() {
    let folder = TempDir::new().unwrap();
    file(&folder, "line.txt", "a b 0.1\nb c 0.2\n");
    for (limit, count) in [("0.3", "1"), ("0.29999999999999999999", "0")] {
        let text = format!(
            "graph = \"line.txt\"\n[[constraint]]\nplugin = \"sspf\"\nshelters = [\"a\"]\nmax-distance = {limit}\n"
        );
        assert_eq!(answer(&format!("count {}", file(&folder, "problem.toml", text)))["count"], count);
    }
}

#[test]
fn check_takes_what_was_printed_and_names_violations() {
    let folder = TempDir::new().unwrap();
    let printed = [
        format!("sample {PATHS} --json"),
        format!("list {PATHS} --limit 1"),
        format!("list {PATHS} --limit 1 --json"),
    ];
    for printed in printed {
        let solution = file(&folder, "solution", frontis(&printed).out);
        assert_eq!(answer(&format!("check {PATHS} --solution {solution}"))["valid"], true);
    }
    let ran = frontis(&format!("check {PATHS} --solution {} --json", file(&folder, "short", "1 2\n2 3\n")));
    assert_eq!(
        (ran.status, ran.json()),
        (1, json!({ "valid": false, "violations": ["path: it does not end at 36"] }))
    );
    frontis(&format!("check {PATHS} --solution {}", file(&folder, "odd", "1 2\n1 36\n")))
        .assert_fails(2, &["odd", "line 2", "1-36"]);
}

#[test]
fn no_solution_is_an_answer_with_a_reason() {
    let far = frontis(&format!("count {FORESTS} max-distance=50"));
    assert_eq!(far.out, "0\n");
    far.assert_fails(0, &["reach no shelter within 50"]);
    let full = answer(&format!(
        "optimize {FORESTS} max-ratio=1.2 -c capacity weight=people limit=capacity factor=0.1 --minimize size"
    ));
    assert_eq!(full["status"], "infeasible");
    assert!(full["reason"].as_str().unwrap().contains("of a total weight of"), "{full}");
}

#[test]
fn bad_input_names_its_place_and_cause() {
    let folder = TempDir::new().unwrap();
    let negative = file(&folder, "negative.txt", "a b 1\nb c -2\n");
    let misspelt = file(
        &folder,
        "misspelt.toml",
        "graph = \"negative.txt\"\n\n[[constraint]]\nplugin = \"path\"\nform = \"a\"\n",
    );
    let cases: [(String, &[&str]); 9] = [
        (format!("count {negative} -c sspf shelters=a"), &["negative.txt", "line 2", "b-c", "negative"]),
        (format!("count {misspelt}"), &["misspelt.toml", "line 3", "form", "max-edges"]),
        (format!("count {}", file(&folder, "broken.toml", "graph = \n")), &["broken.toml", "line 1"]),
        (format!("count {FORESTS} length=metres"), &["helsinki.graphml", "metres", "length"]),
        (format!("count {FORESTS} max-ratio=two"), &["sspf", "max-ratio", "not a number"]),
        (format!("count {PATHS} -c separator max=3"), &["path chooses edges", "separator chooses vertices"]),
        (format!("count {PATHS} -c walk"), &["walk", "lower-bound"]),
        (format!("count {PATHS} --engine cuts"), &["only optimises"]),
        (format!("optimize {PATHS}"), &["--minimize"]),
    ];
    cases.iter().for_each(|(arguments, words)| frontis(arguments).assert_fails(2, words));
}

#[test]
fn limits_stop_a_run_and_say_how_far_it_came() {
    let folder = TempDir::new().unwrap();
    let grid = large_grid(&folder);
    frontis(&format!("count {grid} {HOPELESS} --time-limit 0.2")).assert_fails(3, &["time limit", "while"]);
    frontis(&format!("count {grid} {HOPELESS} --engine zdd --memory-limit 150M"))
        .assert_fails(3, &["memory limit of 150 MB", "while"]);
    let stopped =
        frontis(&format!("optimize {grid} {HOPELESS} --maximize size --engine zdd --time-limit 0.2 --json"));
    assert_eq!((stopped.status, &stopped.json()["status"]), (3, &json!("limit")));
}

#[test]
fn ctrl_c_stops_a_run_with_what_is_known() {
    let folder = TempDir::new().unwrap();
    let arguments =
        format!("optimize {} {HOPELESS} --maximize size --engine zdd --json -v", large_grid(&folder));
    let mut child =
        command().args(arguments.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("frontier")));
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    assert!(log.any(|line| line.unwrap().contains("interrupted")));
    assert_eq!(child.wait_with_output().unwrap().status.code(), Some(3));
}

#[test]
fn a_closed_pipe_ends_a_listing_quietly() {
    let mut child = command()
        .args(format!("list {PATHS}").split(' '))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_saved_diagram_answers_and_narrows_as_its_problem_does() {
    let folder = TempDir::new().unwrap();
    let saved = file(&folder, "saved", "");
    let forests = format!("{FORESTS} max-ratio=2");
    let cases = [
        (forests.as_str(), "-c capacity weight=people limit=capacity", "sum:length"),
        (&format!("{PATHS} --engine dnnf"), "-c require with=8-9", "size"),
        (
            "instances/districts.json -c partition parts=3",
            "-c balance weight=population tolerance=0.02",
            "cut",
        ),
    ];
    for (problem, more, measure) in cases {
        let built = answer(&format!("build {problem} -o {saved}"));
        assert_eq!(answer(&format!("info {saved}"))["nodes"], built["nodes"]);
        let problem = problem.trim_end_matches(" --engine dnnf");
        for more in ["", more] {
            for (verb, field) in
                [("count", "count"), ("marginals", "assignments"), ("marginals", "marginals")]
            {
                assert_eq!(
                    answer(&format!("{verb} {saved} {more}"))[field],
                    answer(&format!("{verb} {problem} {more}"))[field]
                );
            }
            let best = |input: &str| {
                answer(&format!("optimize {input} {more} --minimize {measure}"))["value"].clone()
            };
            assert_eq!(best(&saved), best(problem));
        }
    }
}

#[test]
fn a_file_of_version_1_opens() {
    let saved = "tests/data/version-1.frontis";
    let info = answer(&format!("info {saved}"));
    assert_eq!(info["constraints"], json!(["partition parts=2", "lower-bound min=18"]));
    assert_eq!(info["count"], "80518");
    assert_eq!(answer(&format!("optimize {saved} --minimize cut"))["value"], 6);
    assert_eq!(answer(&format!("count {saved} -c balance tolerance=0"))["count"], "80518");
}

#[test]
fn a_damaged_file_is_refused() {
    let folder = TempDir::new().unwrap();
    let whole = std::fs::read(root().join("tests/data/version-1.frontis")).unwrap();
    for place in [0, 5, 9, 14, 40, whole.len() / 2, whole.len() - 1] {
        let mut changed = whole.clone();
        changed[place] ^= 1;
        for bytes in [&changed[..], &whole[..place]] {
            frontis(&format!("count {}", file(&folder, "hurt.frontis", bytes)))
                .assert_fails(2, &["hurt.frontis", "damaged"]);
        }
    }
}

#[test]
fn a_stopped_build_leaves_the_earlier_file() {
    let folder = TempDir::new().unwrap();
    let earlier = file(&folder, "earlier.frontis", "precious");
    frontis(&format!("build {PATHS} -o {earlier} --time-limit 0")).assert_fails(3, &["time limit"]);
    assert_eq!(std::fs::read_to_string(earlier).unwrap(), "precious");
}

#[test]
fn saved_families_combine() {
    let folder = TempDir::new().unwrap();
    let [two, three, light, result] = ["two", "three", "light", "result"].map(|name| file(&folder, name, ""));
    let count = |arguments: &str| answer(arguments)["count"].as_str().unwrap().parse::<u64>().unwrap();
    let balanced = |parts| {
        format!(
            "instances/districts.json -c partition parts={parts} -c balance weight=population tolerance=0.01"
        )
    };
    let (twos, threes) = (
        count(&format!("build {} -o {two}", balanced(2))),
        count(&format!("build {} -o {three}", balanced(3))),
    );
    assert_eq!(count(&format!("combine union {two} {three} -o {result}")), twos + threes);
    assert_eq!(frontis(&format!("list {result}")).out.lines().count() as u64, twos + threes);
    assert_eq!(count(&format!("combine subtract {result} {two}")), threes);
    count(&format!("build instances/districts.json -c partition parts=3 -c capacity max=11 -o {light}"));
    assert_eq!(
        count(&format!("combine intersect {result} {light}")),
        count(&format!("count {three} -c capacity max=11"))
    );
    frontis(&format!("combine union {two} tests/data/version-1.frontis")).assert_fails(2, &["differ"]);
}

#[test]
fn exports_hold_the_reduced_zdd() {
    let folder = TempDir::new().unwrap();
    let graph = file(&folder, "kite.txt", "a b\nb c\na c\nc d\"\n");
    let (dump, dot) = (file(&folder, "paths.graphillion", ""), file(&folder, "paths.dot", ""));
    answer(&format!("build {graph} -c path from=a to=d\" -o {dump}"));
    let universe: Value =
        serde_json::from_slice(&std::fs::read(format!("{dump}.universe.json")).unwrap()).unwrap();
    let mut families =
        std::collections::HashMap::from([("B".to_owned(), vec![]), ("T".to_owned(), vec![vec![]])]);
    let mut last = Vec::new();
    for line in std::fs::read_to_string(&dump).unwrap().lines().take_while(|&line| line != ".") {
        let [id, level, without, with] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let edge = &universe[level.parse::<usize>().unwrap() - 1];
        let edge = [format!("{}{}", edge[0].as_str().unwrap(), edge[1].as_str().unwrap())];
        last = families[with]
            .iter()
            .map(|rest| [&edge[..], rest].concat())
            .chain(families[without].clone())
            .collect();
        families.insert(id.to_owned(), last.clone());
    }
    last.iter_mut().for_each(|path| path.sort());
    last.sort();
    assert_eq!(last, [vec!["ab", "bc", "cd\""], vec!["ac", "cd\""]]);
    answer(&format!("build {graph} -c path from=a to=d\" -o {dot}"));
    assert!(std::fs::read_to_string(dot).unwrap().contains("[label=\"c-d\\\"\"]"));
}

/// Every `sh` block of the manual, each page in a folder of its own.
#[test]
fn the_commands_in_the_docs_run() {
    let pages = std::fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain(["README.md", "instances/README.md"].map(|page| root().join(page)));
    let mut blocks = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let folder = TempDir::new().unwrap();
        for name in ["instances", "examples"] {
            std::os::unix::fs::symlink(root().join(name), folder.path().join(name)).unwrap();
        }
        std::fs::create_dir(folder.path().join("target")).unwrap();
        std::os::unix::fs::symlink(build_folder().join("deps"), folder.path().join("target/release"))
            .unwrap();
        let path = format!("{}:{}", build_folder().display(), std::env::var("PATH").unwrap());
        for block in std::fs::read_to_string(&page).unwrap().split("```sh\n").skip(1) {
            let script = block.split("```").next().unwrap();
            let mut shell = Command::new("bash");
            let ran = Ran::of(
                shell.args(["-eo", "pipefail", "-c", script]).current_dir(&folder).env("PATH", &path),
            );
            assert_eq!(ran.status, 0, "{}:\n{script}\n{}", page.display(), ran.err);
            blocks += 1;
        }
    }
    assert!(blocks > 10, "only {blocks} blocks were found");
}
