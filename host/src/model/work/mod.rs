//! What a run has beyond one process's memory: a folder on disk, and other ranks.
//!
//! [`disk`] accounts for the folder, and [`shelf`] keeps finished levels there. [`journal`] writes the
//! checkpoints, as files of [`frames`], and [`saving`] fills those of diagrams.
//! [`ranks`] passes messages, whatever carries them.

mod disk;
mod frames;
mod journal;
mod lock;
mod ranks;
mod saving;
mod shelf;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use frontis_sdk::Result;

pub(crate) use disk::{Claim, Disk, size_text};
pub(crate) use journal::{Identity, Journal, NEVER, Resumed, Start};
use lock::Lock;
pub(crate) use ranks::Ranks;
pub(crate) use saving::{Saved, Saving};
pub(crate) use shelf::{Shelf, Shelved};

pub(crate) struct Workspace {
    /// `None` without a work folder.
    pub disk: Option<Arc<Disk>>,
    /// Those that divide this very work.
    pub ranks: Arc<Ranks>,
    pub shelf: Shelf,
    /// `None` unless the run is about one question, which its checkpoints can name.
    pub journal: Option<Journal>,
    /// Whether that question is answered by a diagram, whose sweeps are then saved.
    pub saves_diagrams: bool,
    /// Last, so that it outlasts all writing.
    _lock: Option<Lock>,
}

/// What a workspace is opened for.
pub(crate) struct Purpose {
    pub identity: Identity,
    pub checkpoint_every: Option<Duration>,
    pub is_diagram: bool,
}

impl Workspace {
    /// All ranks call it together.
    pub fn open(
        folder: Option<&Path>,
        disk_limit: Option<u64>,
        rank: usize,
        ranks: Arc<Ranks>,
        purpose: Option<Purpose>,
    ) -> Result<Self> {
        let lock = folder.map(|folder| Lock::take(folder, rank)).transpose()?;
        let disk = folder.map(|folder| Disk::new(folder, disk_limit));
        let journal = |Purpose { identity, checkpoint_every, .. }| {
            Journal::open(disk.clone(), ranks.clone(), identity, checkpoint_every)
        };
        let saves_diagrams = ranks.count == 1 && purpose.as_ref().is_some_and(|own| own.is_diagram);
        let journal = purpose.map(journal).transpose()?;
        // Each rank has its own copy of the finished levels, which would undo what dividing the rest saves.
        let shelf_disk = disk.clone().unwrap_or_else(|| Disk::new(&std::env::temp_dir(), disk_limit));
        Ok(Self { shelf: Shelf::new(shelf_disk), disk, ranks, journal, saves_diagrams, _lock: lock })
    }

    /// The question is answered. All ranks call it together.
    pub fn close(&self) -> Result<()> {
        tracing::info!("the disk held {} at the most", size_text(self.shelf.disk.peak()));
        self.journal.as_ref().map_or(Ok(()), Journal::close)
    }
}
