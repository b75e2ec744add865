//! The file of a checkpoint: a mark and a version, then frames, of which the last is empty.
//!
//! A frame is its length, its bytes and a CRC-32 of all that the file holds so far. A file is written under
//! another name, and gets its own only once it is on the disk in full.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crc32fast::Hasher;
use frontis_sdk::{Error, Result};

use super::disk::{Claim, Disk};

pub(super) const ENDING: &str = ".frontis-checkpoint";
pub(super) const UNFINISHED_ENDING: &str = ".frontis-unfinished";
const MARK: &[u8; 12] = b"\x89FRONTISWORK";
const VERSION: u32 = 1;
const BUFFER_BYTES: usize = 1 << 18;

pub(super) struct Writer {
    disk: Arc<Disk>,
    name: String,
    file: BufWriter<File>,
    sum: Hasher,
    claim: Option<Claim>,
    pub bytes: u64,
}

impl Writer {
    pub fn create(disk: &Arc<Disk>, name: String) -> Result<Self> {
        let file = File::create(disk.folder.join(name.clone() + UNFINISHED_ENDING));
        let file = BufWriter::with_capacity(BUFFER_BYTES, file.map_err(|error| disk.failed(&error))?);
        let claim = Some(disk.claim());
        let mut writer = Self { disk: disk.clone(), name, file, sum: Hasher::new(), claim, bytes: 0 };
        writer.put(MARK)?;
        writer.put(&VERSION.to_le_bytes()).map(|()| writer)
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes += bytes.len() as u64;
        self.claim.iter_mut().try_for_each(|claim| claim.grow(bytes.len() as u64))?;
        self.file.write_all(bytes).map_err(|error| self.disk.failed(&error))
    }

    pub fn frame(&mut self, bytes: &[u8]) -> Result<()> {
        let len = (bytes.len() as u64).to_le_bytes();
        self.sum.update(&len);
        self.sum.update(bytes);
        let sum = self.sum.clone().finalize().to_le_bytes();
        [&len[..], bytes, &sum].into_iter().try_for_each(|part| self.put(part))
    }

    fn path(&self, ending: &str) -> PathBuf {
        self.disk.folder.join(self.name.clone() + ending)
    }

    /// After it, the file outlasts a power cut.
    pub fn commit(mut self) -> Result<Claim> {
        self.frame(&[])?;
        let (unfinished, path) = (self.path(UNFINISHED_ENDING), self.path(ENDING));
        let synced = self.file.flush().and_then(|()| self.file.get_ref().sync_all());
        synced.and_then(|()| fs::rename(unfinished, path)).map_err(|error| self.disk.failed(&error))?;
        // Not every system can open or sync a folder.
        _ = File::open(&self.disk.folder).and_then(|folder| folder.sync_all());
        Ok(self.claim.take().unwrap_or_else(|| self.disk.claim()))
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        if self.claim.is_some() {
            _ = fs::remove_file(self.path(UNFINISHED_ENDING));
        }
    }
}

pub(super) struct Reader {
    path: PathBuf,
    file: BufReader<File>,
    sum: Hasher,
    left: u64,
}

/// Why a folder cannot be used, and what to do about it.
pub(super) fn refusal(place: &Path, reason: &str) -> Error {
    Error::input(format!("{reason}; to start anew, delete the files *{ENDING} or take another folder"))
        .at(place.display())
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        let opened = File::open(path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (left, file) = opened.map_err(|error| Error::input(error.to_string()).at(path.display()))?;
        let mut reader = Self { path: path.to_owned(), file: BufReader::new(file), sum: Hasher::new(), left };
        if reader.take()? != *MARK {
            return Err(reader.damaged("it does not start as a checkpoint does"));
        }
        match u32::from_le_bytes(reader.take()?) {
            VERSION => Ok(reader),
            other => Err(refusal(path, &format!("the checkpoint has format version {other}, not {VERSION}"))),
        }
    }

    pub fn damaged(&self, how: &str) -> Error {
        refusal(&self.path, &format!("the checkpoint is damaged: {how}"))
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.left = self.left.saturating_sub(bytes.len() as u64);
        self.file.read_exact(bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.damaged("it is cut off"),
            _ => Error::input(error.to_string()).at(self.path.display()),
        })
    }

    fn take<const LEN: usize>(&mut self) -> Result<[u8; LEN]> {
        let mut bytes = [0; LEN];
        self.fill(&mut bytes).map(|()| bytes)
    }

    /// `None` at the end.
    pub fn frame(&mut self) -> Result<Option<Vec<u8>>> {
        let len = u64::from_le_bytes(self.take()?);
        if len > self.left {
            return Err(self.damaged("it is cut off"));
        }
        let mut bytes = vec![0; len as usize];
        self.fill(&mut bytes)?;
        self.sum.update(&len.to_le_bytes());
        self.sum.update(&bytes);
        if u32::from_le_bytes(self.take()?) != self.sum.clone().finalize() {
            return Err(self.damaged("a checksum does not match"));
        }
        match len {
            0 if self.left > 0 => Err(self.damaged("something follows its end")),
            _ => Ok((len > 0).then_some(bytes)),
        }
    }
}
