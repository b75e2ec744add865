//! Families that outlive a run: saved, loaded and exported.

mod export;
mod format;
mod graphillion;

use std::io::Read;
use std::path::Path;

use frontis_sdk::{Error, Result};

use crate::api::{Family, Plugins};
use crate::files::replace_file::{extension, replace_file};
use crate::model::{Options, Run};

/// The files that a [`Family`] can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum DiagramFormat {
    /// The diagram with its graph and constraints, to give as INPUT in place of a graph
    Frontis,
    /// Graphillion's dump, with the order of its universe in FILE.universe.json
    Graphillion,
    /// The ZDD for Graphviz
    Dot,
}

/// Whether a file starts as a saved diagram does, or is named like one. A pipe is never looked into.
pub(crate) fn is_diagram(path: &Path) -> bool {
    let mut start = [0; format::MAGIC.len()];
    let has_magic = |mut file: std::fs::File| file.read_exact(&mut start).is_ok() && start == *format::MAGIC;
    path.extension().is_some_and(|extension| extension == "frontis")
        || path.is_file() && std::fs::File::open(path).is_ok_and(has_magic)
}

/// Whether a file is named as a dump of Graphillion, or has the universe of one beside it.
pub(crate) fn is_dump(path: &Path) -> bool {
    !is_diagram(path)
        && (extension(path) == "graphillion" || path.with_added_extension("universe.json").is_file())
}

impl Family {
    /// What [`save`](Self::save) writes.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        format::encode(self)
    }

    /// As [`load`](Self::load), from what [`to_bytes`](Self::to_bytes) gave.
    pub fn from_bytes(bytes: &[u8], plugins: &Plugins) -> Result<Self> {
        format::decode(bytes, Path::new("the graph"), plugins)
    }

    /// The text that Graphillion's `loads` reads, and the positions of the edges or vertices in the order
    /// that its universe must have.
    pub fn to_graphillion(&self, options: &Options) -> Result<(String, Vec<usize>)> {
        let (dump, _) = export::to_graphillion(self, &Run::on_this_thread(options))?;
        Ok((dump, self.diagram.order.iter().map(|&item| item as usize).collect()))
    }

    /// Writes it with its graph and constraints. An earlier file is replaced only by a whole new one.
    pub fn save(&self, path: &Path) -> Result<()> {
        replace_file(path, &format::encode(self)?)
    }

    /// Writes it in a format. The default is DOT for `.dot` and `.gv`, Graphillion's for `.graphillion`,
    /// and else that of [`save`](Self::save).
    pub fn export(&self, path: &Path, format: Option<DiagramFormat>, options: &Options) -> Result<()> {
        let run = &Run::on_this_thread(options);
        let by_name = match extension(path).as_str() {
            "dot" | "gv" => DiagramFormat::Dot,
            "graphillion" => DiagramFormat::Graphillion,
            _ => DiagramFormat::Frontis,
        };
        match format.unwrap_or(by_name) {
            DiagramFormat::Frontis => self.save(path),
            DiagramFormat::Dot => replace_file(path, export::to_dot(self, run)?.as_bytes()),
            DiagramFormat::Graphillion => {
                let (dump, universe) = export::to_graphillion(self, run)?;
                replace_file(&path.with_added_extension("universe.json"), universe.as_bytes())?;
                replace_file(path, dump.as_bytes())
            }
        }
    }

    /// Reads what [`save`](Self::save) wrote. Constraints whose plugins are not among `plugins` still
    /// hold for its members, but their plain checks are not run. A dump of Graphillion is read as by
    /// [`load_graphillion`](Self::load_graphillion).
    pub fn load(path: &Path, plugins: &Plugins) -> Result<Self> {
        if is_dump(path) {
            return Self::load_graphillion(path, None, &Options::default());
        }
        let bytes = std::fs::read(path).map_err(|error| Error::input(error.to_string()));
        bytes
            .and_then(|bytes| format::decode(&bytes, path, plugins))
            .map_err(|error| error.at(path.display()))
    }
}
