//! Plugins as shared libraries: sound ones, bad files, faulty ones, and one of the first release.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use frontis::{Plugins, Universe};
use frontis_sdk::{Constraint, Definition, Solution};
use frontis_tests::command::{Ran, answer, command, frontis, root};
use frontis_tests::libraries::{count_with, file_name, frontis_with, library, outside};
use tempfile::TempDir;

const GRID: &str = "instances/grid-6x6.txt";
/// Matchings of the 3 by 3 and the 6 by 6 grid (OEIS A028420).
const MATCHINGS: [u128; 2] = [131, 2_989_126_727];
const NO_LIBRARY: [&str; 0] = [];

/// A folder that holds `grid.txt`, the 3 by 3 grid, and that file's path.
fn scratch() -> (TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    let grid = folder.path().join("grid.txt");
    fs::write(&grid, "1 2\n2 3\n4 5\n5 6\n7 8\n8 9\n1 4\n4 7\n2 5\n5 8\n3 6\n6 9\n").unwrap();
    (folder, grid.display().to_string())
}

fn copy(crate_name: &str, folder: &Path, as_name: &str) -> PathBuf {
    let file = folder.join(file_name(as_name));
    fs::copy(library(crate_name), &file).unwrap();
    file
}

fn with_search_path(search_path: impl AsRef<Path>, within: &Path, arguments: &str) -> Ran {
    let mut command = command();
    command.env("FRONTIS_PLUGIN_PATH", search_path.as_ref()).current_dir(within);
    Ran::of(command.args(arguments.split_whitespace()))
}

#[test]
fn each_shipped_library_stands_in_and_gives_the_linked_in_answer() {
    let problems = [
        "instances/evacuation.toml",
        "instances/districts.json -c partition parts=2 -c balance weight=population tolerance=0.05",
        "instances/grid-6x6.txt -c partition parts=2 -c lower-bound min=3 method=tdd",
        "instances/grid-6x6.txt -c separator max=1 max-size=20",
        "instances/grid-6x6.txt -c path from=1 to=36 -c require without=1-2",
        "instances/grid-6x6.txt -c cycle -c degree min=2",
        "instances/grid-6x6.txt -c acyclic -c degree max=2 -c forbid pattern=path4",
        "instances/grid-6x6.txt -c independent-set -c dominating-set",
    ];
    let listed = answer("plugins");
    let crates = root().join("plugins").read_dir().unwrap().map(|entry| entry.unwrap().file_name());
    let libraries: Vec<PathBuf> =
        crates.map(|name| library(&format!("frontis-{}", name.display()))).collect();
    let loaded = frontis_with(&libraries, "plugins --json").json();
    for (index, expected) in listed["plugins"].as_array().unwrap().iter().enumerate() {
        let mut found = loaded["plugins"][index].clone();
        assert!(found["file"].take().is_string(), "{found} is not from a library");
        assert_eq!(found, *expected);
    }
    for problem in problems {
        let linked_in = count_with(&NO_LIBRARY, problem);
        assert!(linked_in > 0 && linked_in == count_with(&libraries, problem), "{problem}");
    }
}

#[test]
fn a_library_that_depends_on_a_shipped_plugin_does_not_replace_it() {
    let (depending, own) = (library("frontis-faulty"), library("frontis-degree"));
    let file_of_degree = |files: &[&PathBuf]| {
        frontis_with(files, "plugins degree --json").json()["plugins"][0]["file"].clone()
    };
    assert!(file_of_degree(&[&depending]).is_null());
    assert_eq!(file_of_degree(&[&own, &depending]), own.canonicalize().unwrap().to_str().unwrap());
}

#[test]
fn a_users_plugin_takes_the_place_of_a_shipped_one() {
    let (folder, _) = scratch();
    let own = copy("dominating-set", folder.path(), "own");
    let named = frontis_with(&[&own], "plugins dominating-set --json");
    let found = with_search_path(folder.path(), folder.path(), "plugins dominating-set --json");
    for ran in [named, found] {
        ran.assert_fails(0, &["note: plugin dominating-set", "own", "replaces the shipped one"]);
        assert_eq!(ran.json()["plugins"][0]["capabilities"], serde_json::json!(["check", "steps"]));
    }
    let group = frontis_with(&[library("frontis-vertex-sets")], "plugins --json").json();
    assert_eq!(group["plugins"].as_array().unwrap().iter().filter(|one| one["file"].is_string()).count(), 3);
}

#[test]
fn a_bad_file_gets_its_name_and_the_cause() {
    let (folder, _) = scratch();
    let whole = fs::read(library("matching")).unwrap();
    let mut cases = vec![
        (folder.path().join("absent.so"), "No such file"),
        (folder.path().to_owned(), "not a file"),
        (root().join(GRID), "not a shared library"),
        (std::env::current_exe().unwrap(), "plugin"),
    ];
    for size in [0, 40, 5000, whole.len() / 2, whole.len() - 1] {
        cases.push((folder.path().join(file_name(&format!("cut{size}"))), "cut off"));
        fs::write(&cases[cases.len() - 1].0, &whole[..size]).unwrap();
    }
    // The compiler's own plugins are at hand on every system, and are libraries but not ours.
    let files = library("matching").parent().unwrap().read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut macros = files.filter(|file| file.extension() == library("matching").extension());
    let foreign = macros.find(|file| file.to_string_lossy().contains("serde_derive")).unwrap();
    cases.push((foreign, "not a Frontis plugin"));
    for (file, cause) in cases {
        frontis_with(&[&file], "plugins").assert_fails(2, &[file.to_str().unwrap(), cause]);
    }
}

#[test]
fn two_plugins_of_one_name_are_refused_but_one_file_may_be_named_twice() {
    let (folder, grid) = scratch();
    let (first, second) =
        (copy("matching", folder.path(), "first"), copy("matching", folder.path(), "second"));
    let message = ["two plugins are named \"matching\"", "first", "second"];
    frontis_with(&[&first, &second], "plugins").assert_fails(2, &message);
    assert_eq!(count_with(&[&first, &first], &format!("{grid} -c matching")), MATCHINGS[0]);

    let run = |arguments: &str| with_search_path(folder.path(), folder.path(), arguments);
    run("count grid.txt -c matching").assert_fails(2, &message);
    run("plugins").assert_fails(0, &message);
    assert_eq!(run("count grid.txt -c degree max=1").out, "131\n");
    assert_eq!(run(&format!("count grid.txt -c matching --plugin {}", second.display())).out, "131\n");
}

#[test]
fn a_program_can_take_a_shipped_name_but_no_other() {
    struct Anything;
    impl Constraint for Anything {
        fn check(&self, _: &Solution) -> Result<(), String> {
            Ok(())
        }
    }
    let mut plugins = Plugins::shipped().unwrap();
    let mut add = |name| plugins.add(Definition::new(name, Universe::Edges, |_| Ok(Anything)).export());
    add("path").unwrap();
    assert!(add("path").unwrap_err().to_string().contains("two plugins are named"));
    assert!(add("two words").unwrap_err().to_string().contains("cannot follow -c"));
    add("liar").unwrap();
    assert!(plugins.load(&library("frontis-faulty")).is_err());
    assert!(plugins.get("faulty").is_err(), "a library was half added");
}

#[test]
fn a_bad_file_on_the_search_path_stops_only_work_that_needs_it() {
    let (folder, _) = scratch();
    copy("matching", folder.path(), "matching");
    let broken = file_name("feedback-set");
    fs::write(folder.path().join(&broken), &fs::read(library("feedback-set")).unwrap()[..9000]).unwrap();
    let search_path = std::env::join_paths([&folder.path().join("absent"), folder.path()]).unwrap();
    let run = |arguments: &str| with_search_path(&search_path, folder.path(), arguments);
    let ran = run("count grid.txt -c matching");
    assert_eq!((ran.status, ran.out.as_str(), ran.err.as_str()), (0, "131\n", ""));
    run("count grid.txt -c feedback-set")
        .assert_fails(2, &["no plugin \"feedback-set\"", &broken, "cut off"]);
    run("plugins").assert_fails(0, &[&broken, "absent"]);
}

#[test]
fn nothing_is_loaded_from_the_current_directory_or_the_library_path_unasked() {
    let ((here, _), (elsewhere, _)) = (scratch(), scratch());
    copy("matching", here.path(), "matching");
    fs::copy(library("matching"), here.path().join("matching")).unwrap();
    for search_path in [String::new(), ":".to_owned(), format!("{}:", elsewhere.path().display())] {
        for arguments in ["count grid.txt -c matching", "verify matching"] {
            with_search_path(&search_path, here.path(), arguments)
                .assert_fails(2, &["no plugin \"matching\""]);
        }
    }
    let bare = ["plugins", "matching", "--plugin", &file_name("matching")];
    assert_eq!(Ran::of(command().current_dir(here.path()).args(bare)).status, 0);
    let mut away = command();
    away.current_dir(elsewhere.path()).env("LD_LIBRARY_PATH", here.path()).args(bare);
    Ran::of(&mut away).assert_fails(2, &["No such file"]);
}

/// Runs each fault of a plugin of the faulty library, by the verb and the capabilities that reach it.
fn each_fault(plugin: &str, prefix: &str, cases: &[(&str, &str)], judge: impl Fn(&str, Ran)) {
    let (_folder, small) = scratch();
    for (reached_by, faults) in cases {
        // Only a graph with odd cycles has fractional matchings to repair.
        let large = if reached_by.contains("length") { "instances/districts.json" } else { GRID };
        let grid = if reached_by.contains("brute") { &small } else { large };
        let (verb, rest) = reached_by.split_once(' ').unwrap();
        for fault in faults.split_whitespace() {
            let arguments = format!("{verb} {grid} --threads 2 -c {plugin} fault={prefix}{fault} {rest}");
            judge(fault, frontis_with(&[library("frontis-faulty")], &arguments));
        }
    }
}

#[test]
fn a_panic_in_any_callback_ends_the_run_with_status_4_and_the_name() {
    let cases = [
        ("count --engine brute", "shape configure offers obstacle check"),
        ("sample offer=steps", "check"),
        ("count offer=steps --engine zdd", "steps watches labels-parts start step accepts own-thread"),
        ("count offer=steps,part-bounds --engine zdd", "part-bounds part-move"),
        ("count offer=set-operations --engine zdd", "refine start step accepts"),
        ("count offer=joins --engine dnnf", "joins ignores leaf join settle signature root"),
        ("optimize offer=cuts --engine cuts --maximize sum:length", "starting-rows cuts repair"),
        ("optimize offer=model --engine compact --maximize size", "model"),
    ];
    each_fault("faulty", "panic-in-", &cases, |callback, ran| {
        ran.assert_fails(4, &["plugin faulty failed", "panicked", &format!("as asked, in {callback}")]);
        assert_eq!(ran.out, "");
    });
}

#[test]
fn a_panic_on_many_threads_is_reported_once_with_its_place() {
    let mut command = command();
    command.env_remove("RUST_BACKTRACE").arg("--plugin").arg(library("frontis-faulty"));
    let ran = Ran::of(command.args([
        "count",
        GRID,
        "--threads=4",
        "-c",
        "faulty",
        "fault=panic-in-late-step",
        "offer=steps",
    ]));
    ran.assert_fails(4, &["plugin faulty failed: panicked at", "steps.rs:"]);
    assert_eq!(ran.err.lines().count(), 1, "{ran:?}");
}

#[test]
fn impossible_indices_and_sizes_are_refused() {
    let (_folder, grid) = scratch();
    assert_eq!(count_with(&[library("frontis-faulty")], &format!("{grid} -c liar")), MATCHINGS[0]);
    let cases = [
        ("count --engine brute", "root json"),
        ("count offer=steps --engine zdd", "watched-edge no-words huge-state start-size"),
        ("count offer=steps --engine zdd", "parent choice successor-size verdicts"),
        ("count offer=steps,part-bounds --engine zdd", "weights part-move"),
        ("count offer=set-operations --engine zdd", "result operand item operation"),
        ("count offer=joins --engine dnnf", "ignored-edge no-words leaf-size signatures pair verdicts"),
        ("optimize offer=cuts --engine cuts --maximize sum:length", "cut-variable repaired-item"),
        ("optimize offer=model --engine compact --maximize size", "model-variable block"),
    ];
    each_fault("liar", "", &cases, |lie, ran| {
        let is_refused =
            ran.status == 4 && ran.err.contains("plugin liar failed") && !ran.err.contains("panic");
        assert!(is_refused, "{lie}: {ran:?}");
    });
}

/// Builds a copy of `tests/abi-v1` in which one text is replaced, and returns its library.
fn build_frozen(folder: &Path, variant: &str, [old, new]: [&str; 2]) -> PathBuf {
    for file in ["Cargo.toml", "src/lib.rs", "src/states.rs", "sdk/Cargo.toml", "sdk/src/lib.rs"] {
        let text = fs::read_to_string(root().join("tests/abi-v1").join(file)).unwrap();
        fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
        fs::write(folder.join(file), text.replace(old, new)).unwrap();
    }
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let built =
        Ran::of(outside(Command::new(env!("CARGO")).current_dir(folder).args(["build", "--release"])));
    assert_eq!(built.status, 0, "{}", built.err);
    let kept = folder.join(file_name(variant));
    fs::copy(folder.join("target/release").join(file_name("frozen")), &kept).unwrap();
    kept
}

#[test]
fn a_plugin_of_the_first_release_runs_and_one_of_another_abi_is_refused() {
    let (folder, grid) = scratch();
    let frozen = [build_frozen(folder.path(), "first", ["", ""])];
    assert_eq!(count_with(&frozen, &format!("{GRID} -c frozen --threads 2")), MATCHINGS[1]);
    assert_eq!(count_with(&frozen, &format!("{grid} -c frozen --engine dnnf")), MATCHINGS[0]);
    assert_eq!(count_with(&frozen, &format!("{GRID} -c frozen -c lower-bound min=2")), 6728);
    let compared =
        frontis_with(&frozen, &format!("crosscheck {grid} -c frozen --maximize size --json")).json();
    assert!(compared["agree"] == true && compared["runs"][0]["value"] == 4, "{compared}");
    let report = answer(&format!("verify {}", frozen[0].display()));
    assert!(report["passed"] == true && report["tested"].as_object().unwrap().len() == 6, "{report}");
    frontis_with(&frozen, "count instances/helsinki.graphml -c frozen")
        .assert_fails(2, &["frozen", "up to 64"]);

    let last_method = "fn joins(&self, tree: RStr<'_>) -> Reply<JoinerBox>;";
    let appended = format!("{last_method} fn later(&self) -> u32 {{ 0 }}");
    let later = build_frozen(folder.path(), "later", [last_method, &appended]);
    assert_eq!(count_with(&[later], &format!("{grid} -c frozen")), MATCHINGS[0]);

    let altered = build_frozen(folder.path(), "altered", ["pub status: u8", "pub status: u64"]);
    frontis_with(&[altered], "plugins").assert_fails(2, &["altered", "incompatible ABI"]);
    let next = build_frozen(folder.path(), "next", ["frontis_plugin_v1_", "frontis_plugin_v2_"]);
    frontis_with(&[next], "plugins").assert_fails(2, &["next", "ABI version 2", "has version 1"]);
}

#[test]
fn plugins_are_listed_and_described() {
    let page = frontis("plugins capacity").out;
    for part in ["part-bounds, set-operations", "The greatest weight of every part.", "auto, tally, subtract"]
    {
        assert!(page.contains(part), "{part:?} in {page}");
    }
    assert_eq!(answer("plugins separator")["plugins"][0]["universe"], "vertices");
    frontis("plugins nothing").assert_fails(2, &["no plugin \"nothing\"", "sspf"]);
}
