//! Tells the host where these sources are, so that `frontis new-plugin` can hand them out.

fn main() {
    let folder = std::env::var("CARGO_MANIFEST_DIR").expect("Cargo names the package's folder");
    println!("cargo::metadata=folder={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
