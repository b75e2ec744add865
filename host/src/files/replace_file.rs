//! Writing a file so that a failure leaves the earlier one as it was.

use std::io::{self, Write};
use std::path::Path;

use frontis_sdk::{Error, Result};

pub(crate) fn replace_file(path: &Path, content: &[u8]) -> Result<()> {
    replace(path, content).map_err(|cause| Error::input(format!("cannot write {}: {cause}", path.display())))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let earlier = path.metadata().ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        // A pipe or a device cannot be replaced.
        return std::fs::write(path, content);
    }
    // A link stays a link.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().unwrap_or(Path::new(""));
    // `create_new` gives the permissions of any new file, where a temporary one would be private.
    let mut file = tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
    if let Some(earlier) = earlier {
        file.as_file().set_permissions(earlier.permissions())?;
    }
    file.write_all(content)?;
    file.as_file().sync_all()?;
    file.persist(path).map(drop).map_err(|failure| failure.error)
}

/// The ending of a name, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}
