//! Chunks on disk. Each thread writes one reel, a stretch of a scratch file, from its start to its end.
//!
//! A reel whose chunks have all been read is written over, which is far cheaper than new room in a file.

use std::fs::File;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use frontis_sdk::{Error, Result};

use crate::model::work::{Claim, Disk};

/// Writes to one file wait for each other, so threads have their own, up to this many.
const MOST_FILES: usize = 16;

#[derive(Clone)]
struct Stretch {
    file: Arc<File>,
    start: u64,
    len: usize,
}

struct Reel {
    stretch: Stretch,
    spare: Arc<Mutex<Vec<Stretch>>>,
}

impl Drop for Reel {
    fn drop(&mut self) {
        held(&self.spare).push(self.stretch.clone());
    }
}

pub(super) struct Written {
    reel: Arc<Reel>,
    offset: u64,
    len: usize,
    checksum: u32,
}

#[derive(Default)]
struct Lane {
    /// With its length.
    file: Option<(Arc<File>, u64, Claim)>,
    /// With the bytes that it holds.
    reel: Option<(Arc<Reel>, usize)>,
}

pub(super) struct Reels {
    disk: Arc<Disk>,
    reel_bytes: usize,
    lanes: [Mutex<Lane>; MOST_FILES],
    spare: Arc<Mutex<Vec<Stretch>>>,
}

pub(crate) fn held<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Reels {
    pub fn new(disk: Arc<Disk>, reel_bytes: usize) -> Self {
        Self { disk, reel_bytes, lanes: Default::default(), spare: Arc::default() }
    }

    pub fn write(&self, chunk: &[u8]) -> Result<Written> {
        let mut lane =
            held(&self.lanes[rayon::current_thread_index().map_or(0, |index| index + 1) % MOST_FILES]);
        let (reel, used) = match lane.reel.take() {
            Some((reel, used)) if used + chunk.len() <= reel.stretch.len => (reel, used),
            _ => (
                Arc::new(Reel { stretch: self.stretch(&mut lane, chunk.len())?, spare: self.spare.clone() }),
                0,
            ),
        };
        let offset = reel.stretch.start + used as u64;
        self.disk.write_at(&reel.stretch.file, chunk, offset)?;
        lane.reel = Some((reel.clone(), used + chunk.len()));
        Ok(Written { reel, offset, len: chunk.len(), checksum: crc32fast::hash(chunk) })
    }

    fn stretch(&self, lane: &mut Lane, least: usize) -> Result<Stretch> {
        let mut spare = held(&self.spare);
        let is_own =
            |stretch: &Stretch| lane.file.as_ref().is_some_and(|own| Arc::ptr_eq(&own.0, &stretch.file));
        let fitting = spare.iter().enumerate().filter(|(_, stretch)| stretch.len >= least);
        if let Some((place, _)) = fitting.max_by_key(|(_, stretch)| is_own(stretch)) {
            return Ok(spare.remove(place));
        }
        let (file, end, claim) = match &mut lane.file {
            Some(open) => open,
            none => none.insert((Arc::new(self.disk.scratch_file()?), 0, self.disk.claim())),
        };
        let stretch = Stretch { file: file.clone(), start: *end, len: least.max(self.reel_bytes) };
        claim.grow(stretch.len as u64)?;
        *end += stretch.len as u64;
        Ok(stretch)
    }

    pub fn read<'a>(&self, written: &Written, room: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        room.resize(room.len().max(written.len), 0);
        let chunk = &mut room[..written.len];
        self.disk.read_at(&written.reel.stretch.file, chunk, written.offset)?;
        if crc32fast::hash(chunk) != written.checksum {
            return Err(Error::input("the disk gave back other bytes than were written")
                .at(self.disk.folder.display()));
        }
        Ok(chunk)
    }
}
