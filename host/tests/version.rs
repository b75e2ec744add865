//! Cargo builds a package's binary for `cargo test` only if the package has a test like this one.

#[test]
fn the_binary_names_its_version() {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_frontis")).arg("--version").output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout).trim(),
        concat!("frontis ", env!("CARGO_PKG_VERSION"))
    );
}
