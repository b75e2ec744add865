//! Writing a file so that a failure leaves the earlier one as it was.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use frontis_sdk::{Error, Result};

pub(crate) fn replace_file(path: &Path, content: &[u8]) -> Result<()> {
    replace_file_by(path, |file| file.write_all(content).map_err(|cause| cannot_write(path, &cause)))
}

fn cannot_write(path: &Path, cause: &io::Error) -> Error {
    Error::input(format!("cannot write {}: {cause}", path.display()))
}

/// The same for content that `write` makes bit by bit.
pub(crate) fn replace_file_by<T>(path: &Path, write: impl FnOnce(&mut File) -> Result<T>) -> Result<T> {
    let failed = |cause: io::Error| cannot_write(path, &cause);
    let earlier = path.metadata().ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        // A pipe or a device cannot be replaced.
        return write(&mut File::create(path).map_err(failed)?);
    }
    // A link stays a link.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(Path::new(""));
    // `create_new` gives the permissions of any new file, where a temporary one would be private.
    let mut file = tempfile::Builder::new().make_in(folder, |name| File::create_new(name)).map_err(failed)?;
    if let Some(earlier) = earlier {
        file.as_file().set_permissions(earlier.permissions()).map_err(failed)?;
    }
    let written = write(file.as_file_mut())?;
    file.as_file().sync_all().map_err(failed)?;
    file.persist(path).map(|_| written).map_err(|failure| failed(failure.error))
}

/// The ending of a name, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
