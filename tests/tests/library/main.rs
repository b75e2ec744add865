//! Plans from outside, limits and signals, and families as sets.

mod estimates;
mod limits;
mod plans;
mod samples;
mod sets;
mod verbs;
mod work_folders;

/// Writes a file, and gives its path.
fn file(folder: &tempfile::TempDir, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, content).unwrap();
    path.display().to_string()
}
