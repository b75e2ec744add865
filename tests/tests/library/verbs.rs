//! Every verb of the command line is in the library, under the names that the manual gives.

use std::collections::BTreeSet;

use frontis::{Family, Plugins, Problem, generate, new_plugin};
use frontis_tests::command::{frontis, root};

/// The names of some functions, which must exist for this to compile.
macro_rules! existing {
    ($($function:expr),* $(,)?) => {
        [$({
            let _ = $function;
            stringify!($function).split("::<").next().unwrap()
        }),*]
    };
}

#[test]
fn every_verb_has_a_counterpart() {
    let existing = BTreeSet::from(existing![
        Problem::count,
        Problem::optimize,
        Problem::write_model,
        Problem::tradeoff,
        Problem::assignments,
        Problem::histogram,
        Problem::probability,
        Problem::check,
        Problem::check_file,
        Problem::crosscheck,
        Problem::survive,
        Problem::tighten,
        Problem::sweep::<&str, &str>,
        Problem::family,
        Problem::report,
        Problem::draw,
        Problem::info,
        Family::sample,
        Family::solutions,
        Family::marginals,
        Family::save,
        Family::export,
        Family::union,
        Plugins::list,
        Plugins::measures,
        Plugins::verify,
        generate,
        new_plugin,
    ]);
    let (help, page) =
        (frontis("--help").out, std::fs::read_to_string(root().join("docs/library.md")).unwrap());
    let lines = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let verbs =
        lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next().filter(|verb| !verb.is_empty()));
    let mut named = BTreeSet::new();
    for verb in verbs.filter(|verb| !["completions", "manual", "help"].contains(verb)) {
        let row = page.lines().find_map(|line| line.strip_prefix(&format!("| `{verb}` | `")));
        let row = row.unwrap_or_else(|| panic!("docs/library.md gives no counterpart of {verb}"));
        named.extend(row.split(" | ").next().unwrap().split('`').step_by(2).filter(|name| !name.is_empty()));
    }
    assert_eq!(named, existing);
}
