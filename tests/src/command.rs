//! Runs the `frontis` binary as a user would.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The repository's top folder.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests lie inside the repository")
}

/// The folder that Cargo builds the binary and the plugin libraries into.
pub fn build_folder() -> PathBuf {
    let test = std::env::current_exe().expect("the test has a path");
    test.ancestors().nth(2).expect("tests run from the build folder's deps").to_owned()
}

/// The binary, set to run in the repository's top folder with no plugin search path.
pub fn command() -> Command {
    let mut command = Command::new(build_folder().join("frontis"));
    command.current_dir(root()).env_remove("FRONTIS_PLUGIN_PATH");
    command
}

/// How a run ended.
#[derive(Debug)]
pub struct Ran {
    /// The exit status.
    pub status: i32,
    /// Standard output.
    pub out: String,
    /// Standard error.
    pub err: String,
}

impl Ran {
    /// Runs a command to its end.
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().expect("the command starts; run the tests with --workspace");
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().unwrap_or(-1),
            out: text(&output.stdout),
            err: text(&output.stderr),
        }
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Asserts the exit status, and that the message holds each of `words`.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, words: &[&str]) {
        assert!(
            self.status == status && words.iter().all(|word| self.err.contains(word)),
            "{words:?} in {self:?}"
        );
    }
}

/// Runs the binary with these arguments, which spaces part.
pub fn frontis(arguments: &str) -> Ran {
    Ran::of(command().args(arguments.split_whitespace()))
}

/// The JSON answer of a run that must succeed.
#[track_caller]
pub fn answer(arguments: &str) -> serde_json::Value {
    let ran = frontis(&format!("{arguments} --json"));
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()
}
