//! Embeds the SDK's sources, so that `frontis new-plugin` can write them out wherever the binary runs.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn folder(variable: &str) -> PathBuf {
    env::var_os(variable).unwrap_or_else(|| panic!("Cargo sets {variable}")).into()
}

fn files_below(top: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut pending) = (Vec::new(), vec![top.to_owned()]);
    while let Some(folder) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() { pending.push(path) } else { files.push(path) }
        }
    }
    files.retain(|file| file.extension().is_some_and(|ending| ending == "rs" || ending == "md"));
    files.sort();
    Ok(files)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let sdk = folder("DEP_FRONTIS_SDK_FOLDER");
    println!("cargo::rerun-if-changed={}", sdk.join("src").display());
    let mut list = String::from("&[\n");
    for file in files_below(&sdk.join("src"))? {
        let place = Path::new("frontis-sdk").join(file.strip_prefix(&sdk)?);
        writeln!(list, "({place:?}, include_str!({file:?})),")?;
    }
    // With Frontis's own lock file, a new crate starts from dependencies that are known to build.
    let host = folder("CARGO_MANIFEST_DIR");
    if let Some(lock) = host.ancestors().take(2).map(|top| top.join("Cargo.lock")).find(|lock| lock.exists())
    {
        writeln!(list, "(\"Cargo.lock\", include_str!({lock:?})),")?;
    }
    Ok(fs::write(folder("OUT_DIR").join("sdk_files.rs"), list + "]\n")?)
}
