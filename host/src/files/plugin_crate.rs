//! The crate of a new plugin.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::{fs, io};

use frontis_sdk::{Error, Result};

use crate::api::Plugins;

/// Each file's place in the new crate, and its text.
type Files = &'static [(&'static str, &'static str)];

const TEMPLATES: Files = &[
    ("Cargo.toml", include_str!("../../templates/plugin.toml")),
    ("README.md", include_str!("../../templates/README.md")),
    ("src/lib.rs", include_str!("../../templates/lib.rs")),
    ("frontis-sdk/Cargo.toml", include_str!("../../templates/sdk.toml")),
    (".gitignore", "/target\n"),
];
/// The SDK is on no registry, and a path into Frontis's sources would break when they move.
const SDK: Files = include!(concat!(env!("OUT_DIR"), "/sdk_files.rs"));
/// Crates that a plugin's own must not hide.
const TAKEN: [&str; 8] = ["alloc", "core", "frontis_sdk", "proc_macro", "schemars", "serde", "std", "test"];

/// Writes the crate of a plugin that has the folder's name. Returns where in it the library will be built.
pub fn new_plugin(folder: &Path) -> Result<PathBuf> {
    let name = plugin_name(folder)?;
    let library = format!("target/release/{DLL_PREFIX}{}{DLL_SUFFIX}", name.replace('-', "_"));
    write_crate(folder, name, &library)
        .map_err(|error| Error::input(error.to_string()).at(folder.display()))?;
    Ok(library.into())
}

fn plugin_name(folder: &Path) -> Result<&str> {
    let name = folder.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-' || c == '_';
    let fault = if !name.starts_with(|c: char| c.is_ascii_lowercase()) || !name.chars().all(is_plain) {
        "use lower-case letters, digits and dashes, and start with a letter"
    } else if TAKEN.contains(&name.replace('-', "_").as_str()) {
        "a crate that every plugin needs has that name"
    } else if Plugins::shipped()?.get(name).is_ok() {
        "a shipped plugin has that name"
    } else {
        return Ok(name);
    };
    Err(Error::input(format!("{name:?} cannot name a plugin: {fault}")))
}

/// The crate appears whole or not at all.
fn write_crate(folder: &Path, name: &str, library: &str) -> io::Result<()> {
    let is_empty_folder = folder.read_dir().is_ok_and(|mut entries| entries.next().is_none());
    if folder.symlink_metadata().is_ok() && !is_empty_folder {
        return Err(io::Error::other("it exists already; nothing was changed"));
    }
    let values = [
        ("{{name}}", name),
        ("{{library}}", library),
        ("{{version}}", env!("CARGO_PKG_VERSION")),
        ("{{rust-version}}", env!("CARGO_PKG_RUST_VERSION")),
        ("{{license}}", env!("CARGO_PKG_LICENSE")),
    ];
    let fill =
        |text: &str| values.iter().fold(text.to_owned(), |text, (key, value)| text.replace(key, value));
    let filled = TEMPLATES.iter().map(|&(place, text)| (place, fill(text)));
    let parent = folder.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(parent)?;
    let staging = tempfile::tempdir_in(parent)?;
    let draft = staging.path().join(name);
    for (place, text) in filled.chain(SDK.iter().map(|&(place, text)| (place, text.to_owned()))) {
        let file = draft.join(place);
        fs::create_dir_all(file.parent().unwrap_or(&draft))?;
        fs::write(file, text)?;
    }
    fs::rename(draft, folder)
}
