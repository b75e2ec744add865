//! Runs under `ulimit`, and runs that get signals.

use std::io::Write;
use std::process::{Command, Stdio};

use frontis_tests::command::{Ran, answer, build_folder, frontis, root};
use tempfile::TempDir;

use crate::file;

/// Frontis in the place of a shell that has run `setup`.
fn after(setup: &str, arguments: &str) -> Command {
    let mut shell = Command::new("bash");
    let binary = build_folder().join("frontis");
    shell.args(["-c", &format!("{setup}; exec \"$0\" {arguments}")]).arg(binary).current_dir(root());
    shell
}

/// Sends a signal to a run that is under way.
fn signalled(setup: &str, signal: &str, more: &str) -> Ran {
    let arguments = format!("optimize - -c path from=1 to=900 --engine zdd --maximize size --json {more}");
    let mut command = after(setup, &arguments);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // More than a pipe holds, so that the process has started once it is written.
    let graph = frontis("generate grid 30").out + &format!("#{}\n", "-".repeat(1 << 17));
    child.stdin.take().unwrap().write_all(graph.as_bytes()).unwrap();
    Command::new("kill").args([signal, &child.id().to_string()]).status().unwrap();
    let (ended, text) = (child.wait_with_output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
    Ran { status: ended.status.code().unwrap_or(-1), out: text(ended.stdout), err: text(ended.stderr) }
}

#[test]
fn sigterm_ends_a_run_with_its_answer() {
    let ran = signalled(":", "-TERM", "");
    ran.assert_fails(3, &["interrupted"]);
    assert_eq!(ran.json()["status"], "limit");
}

#[test]
fn an_ignored_signal_stays_ignored() {
    for signal in ["INT", "TERM"] {
        let ran = signalled(&format!("trap '' {signal}"), &format!("-{signal}"), "--time-limit 1.5");
        ran.assert_fails(3, &["time limit"]);
        assert!(!ran.err.contains("interrupted"), "{ran:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn ulimits_stop_a_large_run_and_spare_a_small_one() {
    let (folder, small) = (TempDir::new().unwrap(), "count instances/grid-6x6.txt -c cycle --threads 16");
    let grid = file(&folder, "grid.txt", frontis("generate grid 16").out);
    assert_eq!(Ran::of(&mut after("ulimit -v 800000", small)).out, frontis(small).out);
    for limit in ["ulimit -v 200000", "ulimit -d 60000"] {
        let large = format!("build {grid} -c partition --engine zdd --threads 2");
        Ran::of(&mut after(limit, &large)).assert_fails(3, &["memory limit"]);
    }
}

#[test]
fn the_input_may_follow_a_constraint() {
    let grid = "instances/grid-6x6.txt";
    assert_eq!(answer(&format!("count -c cycle {grid}")), answer(&format!("count {grid} -c cycle")));
    assert_eq!(answer(&format!("count -c path from=1 to=36 {grid} -c degree max=2"))["count"], "1262816");
    assert_eq!(answer(&format!("tighten -c path from=1 to=36 {grid} max-edges"))["value"], 10);
    frontis("count -c cycle").assert_fails(2, &["INPUT"]);
}
