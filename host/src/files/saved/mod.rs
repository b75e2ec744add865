//! Families that outlive a run: saved, loaded and exported.

mod export;
mod format;

use std::io::Read;
use std::path::Path;

use frontis_sdk::{Error, Result};

pub(crate) use export::{to_dot, to_graphillion};

use crate::api::{Family, Plugins};
use crate::files::replace_file;

/// Whether a file starts as a saved diagram does, or is named like one. A pipe is never looked into.
pub(crate) fn is_diagram(path: &Path) -> bool {
    let mut start = [0; format::MAGIC.len()];
    let has_magic = |mut file: std::fs::File| file.read_exact(&mut start).is_ok() && start == *format::MAGIC;
    path.extension().is_some_and(|extension| extension == "frontis")
        || path.is_file() && std::fs::File::open(path).is_ok_and(has_magic)
}

impl Family {
    /// Writes it with its graph and constraints. An earlier file is replaced only by a whole new one.
    pub fn save(&self, path: &Path) -> Result<()> {
        replace_file(path, &format::encode(self)?)
    }

    /// Reads what [`save`](Self::save) wrote. Constraints whose plugins are not among `plugins` still
    /// hold for its members, but their plain checks are not run.
    pub fn load(path: &Path, plugins: &Plugins) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|error| Error::input(error.to_string()));
        bytes
            .and_then(|bytes| format::decode(&bytes, path, plugins))
            .map_err(|error| error.at(path.display()))
    }
}
