//! Plugins as shared libraries: those that the workspace builds, and those built outside it.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::command::{Ran, build_folder, command};

/// The file name of a crate's shared library.
pub fn file_name(crate_name: &str) -> String {
    format!("{DLL_PREFIX}{}{DLL_SUFFIX}", crate_name.replace('-', "_"))
}

/// The library of a workspace crate. `cargo test` leaves it in `deps`, and copies it nowhere.
pub fn library(crate_name: &str) -> PathBuf {
    build_folder().join("deps").join(file_name(crate_name))
}

/// Runs the binary with these libraries, and with arguments that spaces part.
pub fn frontis_with<P: AsRef<Path>>(libraries: &[P], arguments: &str) -> Ran {
    let mut command = command();
    for library in libraries {
        command.arg("--plugin").arg(library.as_ref());
    }
    Ran::of(command.args(arguments.split_whitespace()))
}

/// The `count` of a run with these libraries, which must succeed.
#[track_caller]
pub fn count_with<P: AsRef<Path>>(libraries: &[P], arguments: &str) -> u128 {
    let ran = frontis_with(libraries, &format!("count {arguments} --json"));
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.json()["count"].as_str().and_then(|digits| digits.parse().ok()).expect("a count")
}

/// Sets a command up to build release crates outside the workspace. They share their intermediate
/// files, so the dependencies compile once, and their settings are the opposite of the host's.
pub fn outside(command: &mut Command) -> &mut Command {
    command.env_remove("CARGO_TARGET_DIR").envs([
        ("CARGO_BUILD_BUILD_DIR", build_folder().with_file_name("outside").as_os_str()),
        ("CARGO_NET_OFFLINE", "true".as_ref()),
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0".as_ref()),
        ("CARGO_PROFILE_RELEASE_DEBUG_ASSERTIONS", "true".as_ref()),
        ("CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS", "true".as_ref()),
    ])
}
