//! What a plugin's author meets: the new crate, the tutorial and the examples.

use std::fs;
use std::path::Path;
use std::process::Command;

use frontis_sdk::verify::assert_conforms;
use frontis_tests::command::{Ran, build_folder, command, frontis, root};
use frontis_tests::libraries::{count_with, frontis_with, library, outside};

const EXAMPLES: [&str; 4] = ["matching", "dominating-set", "maximal-matching", "feedback-set"];

/// A terminal in which the tutorial is followed.
struct Reader<'a> {
    home: &'a Path,
    /// The `cd` and `export` commands so far.
    state: String,
}

impl Reader<'_> {
    /// Runs each `$` line. The lines after it, if any, are its output, with `...` for any text.
    fn run(&mut self, block: &str) {
        for entry in format!("\n{block}").split("\n$ ").skip(1) {
            let (line, expected) = entry.split_once('\n').unwrap_or((entry, ""));
            let path = std::env::var_os("PATH").unwrap_or_default();
            let path = std::env::join_paths([build_folder()].into_iter().chain(std::env::split_paths(&path)));
            let mut shell = Command::new("bash");
            shell.arg("-ec").arg(format!("{}{line}", self.state)).current_dir(self.home);
            let ran = Ran::of(outside(shell.env("PATH", path.unwrap()).env_remove("FRONTIS_PLUGIN_PATH")));
            assert_eq!(ran.status, i32::from(expected.contains("FAILED")), "{line}\n{}{}", ran.out, ran.err);
            assert!(!ran.err.contains("warning"), "{line}\n{}", ran.err);
            assert!(!line.starts_with("cargo test") || ran.out.contains("1 passed"), "{}", ran.out);
            assert!(expected.is_empty() || fits(ran.out.trim(), expected.trim()), "{line}\n{}", ran.out);
            if line.starts_with("cd ") || line.starts_with("export ") {
                self.state += &format!("{line}\n");
            }
        }
    }
}

fn fits(text: &str, pattern: &str) -> bool {
    let Some((head, rest)) = pattern.split_once("...") else { return text == pattern };
    text.strip_prefix(head)
        .is_some_and(|text| (0..=text.len()).any(|at| text.get(at..).is_some_and(|tail| fits(tail, rest))))
}

fn apply(diff: &str, file: &Path) {
    let without = |sign| {
        diff.lines()
            .filter(|line| !line.starts_with(sign))
            .map(|line| format!("{}\n", &line[1..]))
            .collect::<String>()
    };
    let (text, old) = (fs::read_to_string(file).unwrap(), without('+'));
    assert_eq!(text.matches(&old).count(), 1, "{diff}");
    fs::write(file, text.replace(&old, &without('-'))).unwrap();
}

/// Its first commands also show that a new crate builds, tests and loads as it stands.
#[test]
fn the_tutorial_can_be_followed() {
    let (home, page) =
        (tempfile::tempdir().unwrap(), fs::read_to_string(root().join("docs/tutorial.md")).unwrap());
    let (mut reader, own_crate) =
        (Reader { home: home.path(), state: String::new() }, home.path().join("edge-cover"));
    let blocks: Vec<_> =
        page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
    assert!(blocks.len() > 10);
    for (kind, text) in blocks {
        match kind.split_once(' ').unwrap_or((kind, "")) {
            ("console", "") => reader.run(text),
            ("rust", file) => fs::write(own_crate.join(file), text).unwrap(),
            ("diff", file) => apply(text, &own_crate.join(file)),
            // These run in a checkout, and have a test of their own.
            ("text", "") => {}
            _ => panic!("nothing checks a block of the kind {kind:?}"),
        }
    }
}

#[test]
fn a_new_plugin_needs_a_usable_name_and_overwrites_nothing() {
    let home = tempfile::tempdir().unwrap();
    let create = |name: &str| Ran::of(command().current_dir(home.path()).args(["new-plugin", name]));
    for (name, cause) in
        [("My Rule", "lower-case"), ("..", "lower-case"), ("serde", "crate"), ("path", "shipped")]
    {
        create(name).assert_fails(2, &[cause]);
    }
    assert_eq!(home.path().read_dir().unwrap().count(), 0);
    assert_eq!(create("deep/down/my-rule").status, 0);
    let code = home.path().join("deep/down/my-rule/src/lib.rs");
    assert!(fs::read_to_string(&code).unwrap().contains("\"my-rule\""));
    fs::write(&code, "a day's work").unwrap();
    create("deep/down/my-rule").assert_fails(2, &["exists already"]);
    assert_eq!(fs::read_to_string(&code).unwrap(), "a day's work");
}

#[test]
fn the_examples_conform() {
    for plugin in [matching::plugin, dominating_set::plugin, maximal_matching::plugin, feedback_set::plugin] {
        assert_conforms(plugin(), &[]);
    }
}

#[test]
fn matchings_take_at_most_40_lines() {
    let code = fs::read_to_string(root().join("examples/matching/src/lib.rs")).unwrap();
    assert!(code.lines().count() <= 40 && !code.contains("unsafe") && !code.contains("abi"));
}

/// On the 6 by 6 grid: OEIS A004003, A133515, A287595, and the domination and decycling numbers.
#[test]
fn the_examples_give_published_values() {
    let libraries = EXAMPLES.map(library);
    let count = |constraints: &str| count_with(&libraries, &format!("instances/grid-6x6.txt {constraints}"));
    assert_eq!(count("-c matching -c degree min=1"), 6728);
    assert_eq!(count("-c dominating-set"), 16_031_828_359);
    assert_eq!(count("-c maximal-matching"), 3_136_370);
    assert_eq!(count("-c maximal-matching -c matching -c degree min=1"), 6728);
    for plugin in ["dominating-set", "feedback-set"] {
        let arguments = format!("optimize instances/grid-6x6.txt -c {plugin} --minimize size --json");
        assert_eq!(frontis_with(&libraries, &arguments).json()["value"], 10, "{plugin}");
    }
}

#[test]
fn the_tutorials_combinations_run_and_agree_with_brute_force_on_a_smaller_grid() {
    let (libraries, folder) = (EXAMPLES.map(library), tempfile::tempdir().unwrap());
    let small = folder.path().join("small.txt").display().to_string();
    assert_eq!(frontis(&format!("generate grid 3x4 -o {small}")).status, 0);
    let page = fs::read_to_string(root().join("docs/tutorial.md")).unwrap();
    for example in EXAMPLES {
        let line = page.lines().find(|line| line.contains(&format!("6x6.txt -c {example} -c "))).unwrap();
        let arguments = line.strip_prefix("frontis ").unwrap();
        assert_eq!(frontis_with(&libraries, arguments).status, 0, "{line}");
        let on = |engine: &str| {
            let arguments =
                format!("{} --engine {engine} --json", arguments.replace("instances/grid-6x6.txt", &small));
            let answer = frontis_with(&libraries, &arguments).json();
            answer.get("count").unwrap_or(&answer["value"]).clone()
        };
        let expected = on("brute");
        assert!(!expected.is_null() && expected != "0", "{line}");
        assert_eq!(on(if example == "feedback-set" { "cuts" } else { "zdd" }), expected, "{line}");
    }
}

#[test]
fn completions_and_the_manual_cover_every_verb() {
    let help = frontis("--help").out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let verbs: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&verb| verb != "help").collect();
    assert!(verbs.contains(&"new-plugin"));
    let manual = frontis("manual").out.replace("\\-", "-");
    assert!(
        manual.contains(".TH frontis 1") && manual.contains("--minimize") && manual.contains("max-distance")
    );
    assert!(verbs.iter().all(|verb| manual.contains(&format!(".SS \"frontis {verb}\""))), "{manual}");
    for shell in ["bash", "zsh", "fish"] {
        let script = frontis(&format!("completions {shell}")).out;
        assert!(verbs.iter().all(|verb| script.contains(verb)), "{shell}");
    }
    let complete =
        "COMP_WORDS=(frontis cross); COMP_CWORD=1; _frontis frontis cross frontis; echo $COMPREPLY";
    let script = tempfile::NamedTempFile::new().unwrap();
    fs::write(&script, format!("{}\n{complete}", frontis("completions bash").out)).unwrap();
    assert_eq!(Ran::of(Command::new("bash").arg(script.path())).out, "crosscheck\n");
}
