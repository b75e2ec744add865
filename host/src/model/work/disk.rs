//! The work folder's scratch files, and the bytes that a run has there.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use frontis_sdk::{Error, Result};

pub(crate) struct Disk {
    pub folder: PathBuf,
    limit: Option<u64>,
    used: AtomicU64,
    peak: AtomicU64,
}

/// Bytes that count as used until it is dropped.
pub(crate) struct Claim {
    disk: Arc<Disk>,
    bytes: u64,
}

impl Disk {
    pub fn new(folder: &Path, limit: Option<u64>) -> Arc<Self> {
        Arc::new(Self { folder: folder.to_owned(), limit, used: 0.into(), peak: 0.into() })
    }

    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    pub fn peak(&self) -> u64 {
        self.peak.load(Relaxed)
    }

    pub fn claim(self: &Arc<Self>) -> Claim {
        Claim { disk: self.clone(), bytes: 0 }
    }

    /// A file without a name, so that even a killed run leaves none behind.
    pub fn scratch_file(&self) -> Result<File> {
        tempfile::tempfile_in(&self.folder).map_err(|error| self.failed(&error))
    }

    pub fn failed(&self, error: &io::Error) -> Error {
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Error::limit(format!("the disk is full, with {} in use", size_text(self.used())))
            }
            _ => Error::input(error.to_string()),
        }
        .at(self.folder.display())
    }

    pub fn write_at(&self, file: &File, bytes: &[u8], offset: u64) -> Result<()> {
        positioned::write(file, bytes, offset).map_err(|error| self.failed(&error))
    }

    pub fn read_at(&self, file: &File, bytes: &mut [u8], offset: u64) -> Result<()> {
        positioned::read(file, bytes, offset).map_err(|error| self.failed(&error))
    }
}

impl Claim {
    /// Fails at the disk limit. Call it before writing.
    pub fn grow(&mut self, bytes: u64) -> Result<()> {
        let used = self.disk.used.fetch_add(bytes, Relaxed) + bytes;
        self.bytes += bytes;
        if let Some(limit) = self.disk.limit.filter(|&limit| used > limit) {
            let reached = format!("the disk limit of {} was reached", size_text(limit));
            return Err(Error::limit(reached).at(self.disk.folder.display()));
        }
        self.disk.peak.fetch_max(used, Relaxed);
        Ok(())
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.disk.used.fetch_sub(self.bytes, Relaxed);
    }
}

pub(crate) fn size_text(bytes: u64) -> String {
    match bytes {
        ..0x10_0000 => format!("{} kB", bytes.div_ceil(1 << 10)),
        _ => format!("{} MB", bytes >> 20),
    }
}

#[cfg(unix)]
mod positioned {
    use std::fs::File;
    use std::os::unix::fs::FileExt;

    pub fn write(file: &File, bytes: &[u8], offset: u64) -> std::io::Result<()> {
        file.write_all_at(bytes, offset)
    }

    pub fn read(file: &File, bytes: &mut [u8], offset: u64) -> std::io::Result<()> {
        file.read_exact_at(bytes, offset)
    }
}

#[cfg(not(unix))]
mod positioned {
    use std::fs::File;
    use std::io::{Read, Seek, SeekFrom, Write};

    /// Threads share a file's position.
    static POSITION: std::sync::Mutex<()> = std::sync::Mutex::new(());

    pub fn write(mut file: &File, bytes: &[u8], offset: u64) -> std::io::Result<()> {
        let _alone = POSITION.lock();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.write_all(bytes))
    }

    pub fn read(mut file: &File, bytes: &mut [u8], offset: u64) -> std::io::Result<()> {
        let _alone = POSITION.lock();
        file.seek(SeekFrom::Start(offset)).and_then(|_| file.read_exact(bytes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn a_full_disk_is_a_limit() {
        let disk = Disk::new(Path::new("work"), None);
        let error = disk.failed(&io::Error::from_raw_os_error(libc::ENOSPC));
        assert_eq!(error, Error::limit("work: the disk is full, with 0 kB in use"));
    }
}
