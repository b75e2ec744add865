//! Reads which plugins a file exports, without running any of it. The system's loader would run a
//! foreign library's initialisers, and die of a bus error on a file that is cut off.

use std::fs::File;
use std::path::Path;

use frontis_sdk::abi::{SYMBOL_PREFIX, VERSION};
use frontis_sdk::{Error, Result};
use object::{BinaryFormat, FileKind, Object, ObjectKind, ObjectSegment, ReadCache};

const DAMAGED: &str = "the library is cut off or damaged; build or copy it again";

/// The entry function of one plugin.
pub(super) struct Export {
    pub symbol: String,
    pub crate_name: String,
}

/// The file's plugins for this ABI version: at least one.
pub(super) fn read(path: &Path) -> Result<Vec<Export>> {
    let (mut exports, mut other_version) = (Vec::new(), None);
    for symbol in symbols(path)? {
        match symbol.strip_prefix(SYMBOL_PREFIX).and_then(|rest| rest.split_once('_')) {
            Some((version, crate_name)) if version.parse() == Ok(VERSION) => {
                exports.push(Export { crate_name: crate_name.to_owned(), symbol });
            }
            Some((version, _)) => other_version = version.parse::<u32>().ok().or(other_version),
            None => {}
        }
    }
    match other_version {
        _ if !exports.is_empty() => Ok(exports),
        Some(version) => Err(Error::input(format!(
            "the plugin was built for ABI version {version}, and this Frontis has version {VERSION}; \
             rebuild it with this Frontis's SDK"
        ))),
        None => Err(Error::input(
            "this library is not a Frontis plugin: it exports none (a plugin's crate calls frontis_sdk::export!)",
        )),
    }
}

/// The names that a whole shared library exports, sorted.
fn symbols(path: &Path) -> Result<Vec<String>> {
    let unreadable = |error: std::io::Error| Error::input(error.to_string());
    let no_library = |what: &str| {
        let ending = std::env::consts::DLL_EXTENSION;
        Error::input(format!("{what}, so not a plugin; that is the .{ending} file which cargo builds"))
    };
    // Asked before opening, which would wait for ever on a pipe.
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        return Err(no_library("it is not a file"));
    }
    let bytes = ReadCache::new(File::open(path).map_err(unreadable)?);
    if metadata.len() == 0 {
        return Err(Error::input("the file is empty: cut off, or not a plugin"));
    }
    FileKind::parse(&bytes).map_err(|_| no_library("it is not a shared library"))?;
    let file = object::File::parse(&bytes).map_err(|_| Error::input(DAMAGED))?;
    if file.kind() != ObjectKind::Dynamic {
        return Err(no_library("it is not a shared library"));
    }
    let mut ranges = file.segments().map(|segment| segment.file_range());
    if ranges.any(|(start, size)| start.saturating_add(size) > metadata.len()) {
        return Err(Error::input(DAMAGED));
    }
    let decoration = if file.format() == BinaryFormat::MachO { "_" } else { "" };
    let exports = file.exports().map_err(|_| Error::input(DAMAGED))?;
    let names =
        exports.iter().filter_map(|export| str::from_utf8(export.name()).ok()?.strip_prefix(decoration));
    let mut names: Vec<String> = names.map(str::to_owned).collect();
    names.sort();
    Ok(names)
}
