//! One run to a work folder. The system frees the lock however the run ends.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use frontis_sdk::{Error, Result};

const ENDING: &str = ".frontis-lock";
const PATIENCE: Duration = Duration::from_millis(200);

/// Each rank has its own, as ranks may or may not see the same folder.
pub(super) struct Lock {
    folder: PathBuf,
    path: PathBuf,
    made_folder: bool,
    _file: File,
}

/// `None` if another holds it.
fn locked(path: &Path) -> io::Result<Option<File>> {
    loop {
        let file = File::options().create(true).truncate(false).write(true).open(path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => return Ok(None),
            Err(TryLockError::Error(error)) => return Err(error),
            // A run that just ended may have deleted it.
            Ok(()) if is_at(&file, path) => return Ok(Some(file)),
            Ok(()) => {}
        }
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    file.metadata().is_ok_and(|own| fs::metadata(path).is_ok_and(|named| own.ino() == named.ino()))
}

#[cfg(not(unix))]
fn is_at(_: &File, path: &Path) -> bool {
    path.exists()
}

impl Lock {
    pub fn take(folder: &Path, rank: usize) -> Result<Self> {
        let refused = |reason: String| Error::input(reason).at(folder.display());
        let (made_folder, path) = (!folder.exists(), folder.join(format!("{rank}{ENDING}")));
        let attempt = || fs::create_dir_all(folder).and_then(|()| locked(&path));
        // A run or a rank that is tidying up holds the lock for a moment, or takes the folder away.
        let second_attempt = || {
            std::thread::sleep(PATIENCE);
            attempt()
        };
        match attempt().ok().flatten().map_or_else(second_attempt, |file| Ok(Some(file))) {
            Ok(Some(file)) => Ok(Self { folder: folder.to_owned(), path, made_folder, _file: file }),
            Ok(None) => Err(refused("another run is using this work folder".to_owned())),
            Err(_) if folder.is_file() => Err(refused("the work folder is a file".to_owned())),
            Err(error) => Err(refused(format!("cannot use this work folder: {error}"))),
        }
    }
}

impl Drop for Lock {
    /// It also deletes the locks that killed ranks have left.
    fn drop(&mut self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let rank = name.to_str().and_then(|name| name.strip_suffix(ENDING)?.parse::<usize>().ok());
            if rank.is_some()
                && entry.path() != self.path
                && let Ok(Some(_held)) = locked(&entry.path())
            {
                _ = fs::remove_file(entry.path());
            }
        }
        _ = fs::remove_file(&self.path);
        if self.made_folder {
            // It fails unless the folder is empty.
            _ = fs::remove_dir(&self.folder);
        }
    }
}
