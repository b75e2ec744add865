//! Files that belong together, in a folder or in a zip archive.
//!
//! An archive is unpacked into memory only, so the names of its members are never paths.

use std::io::Read;
use std::path::{Path, PathBuf};

use frontis_sdk::{Error, Result};
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

use crate::files::read::text::limits;
use crate::files::read::text::source::{Bytes, error_at};

/// A smaller member may expand by any factor.
const SMALL: u64 = 16 << 20;
/// The header of a shapefile.
const START: u64 = 100;

enum Store<'a> {
    Folder(PathBuf),
    Zip(ZipSliceArchive<&'a [u8]>, Vec<(ZipArchiveEntryWayfinder, CompressionMethod)>),
}

pub struct Bundle<'a> {
    pub name: String,
    members: Vec<String>,
    store: Store<'a>,
}

pub fn stem(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(stem, _)| stem)
}

impl<'a> Bundle<'a> {
    pub fn folder(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        let entries = Path::new(".").join(path).read_dir().map_err(|cause| error_at(&name, 0, cause))?;
        let mut members: Vec<_> =
            entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
        members.sort_unstable();
        Ok(Self { name, members, store: Store::Folder(path.to_owned()) })
    }

    /// The folder of a file, and the file's name in it.
    pub fn around(path: &Path) -> Result<(Self, String)> {
        let folder = Self::folder(path.parent().unwrap_or(Path::new("")))?;
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok((Self { name: path.display().to_string(), ..folder }, name))
    }

    pub fn zip(file: &'a Bytes) -> Result<Self> {
        let damaged = |cause| file.error(format!("this zip archive is cut short or damaged: {cause}"));
        let archive = ZipArchive::from_slice(&file.data[..]).map_err(damaged)?;
        let (mut members, mut places, mut entries) = (Vec::new(), Vec::new(), archive.entries());
        while let Some(entry) = entries.next_entry().map_err(damaged)? {
            if entry.flags().is_encrypted() {
                return Err(file.error("this zip archive has a password: unpack it"));
            }
            members.push(String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/"));
            places.push((entry.wayfinder(), entry.compression_method()));
        }
        Ok(Self { name: file.name.clone(), members, store: Store::Zip(archive, places) })
    }

    /// Without the shadows that macOS adds.
    pub fn with_extension(&self, extension: &str) -> Vec<&str> {
        let is_shadow = |name: &str| name.starts_with("._") || name.contains("/._");
        let has_it =
            |name: &str| name.rsplit_once('.').is_some_and(|(_, own)| own.eq_ignore_ascii_case(extension));
        self.members.iter().map(String::as_str).filter(|name| has_it(name) && !is_shadow(name)).collect()
    }

    /// The member with the same stem and another extension, in any letter case.
    pub fn beside(&self, name: &str, extension: &str) -> Result<Option<Bytes>> {
        let others = self.with_extension(extension);
        let exact = others.iter().find(|other| stem(other) == stem(name));
        let found = exact
            .or_else(|| others.iter().find(|other| stem(other).to_lowercase() == stem(name).to_lowercase()));
        found.map(|other| self.read(other)).transpose()
    }

    pub fn without_a_map(&self) -> Error {
        let cause = match self.store {
            Store::Folder(_) => "it is a folder, without a shapefile or one GeoPackage in it",
            Store::Zip(..) => {
                "it is a zip archive without a shapefile, or a workbook: unpack it, or save the sheet as CSV"
            }
        };
        error_at(&self.name, 0, cause)
    }

    pub fn read(&self, member: &str) -> Result<Bytes> {
        match &self.store {
            Store::Folder(folder) => Bytes::open(&folder.join(member)),
            Store::Zip(..) => {
                Ok(Bytes { name: format!("{}, {member}", self.name), data: self.take(member, u64::MAX)? })
            }
        }
    }

    pub fn start_of(&self, member: &str) -> Result<Vec<u8>> {
        self.take(member, START)
    }

    fn take(&self, member: &str, most: u64) -> Result<Vec<u8>> {
        let fault = |cause: &dyn std::fmt::Display| {
            error_at(&self.name, 0, format!("cannot unpack {member:?}: {cause}"))
        };
        let mut data = Vec::new();
        let read = match &self.store {
            Store::Folder(folder) => std::fs::File::open(folder.join(member))
                .and_then(|file| file.take(most).read_to_end(&mut data)),
            Store::Zip(archive, places) => {
                let (place, method) =
                    places[self.members.iter().position(|own| own == member).unwrap_or_default()];
                let (entry, size) = (
                    archive.get_entry(place).map_err(|cause| fault(&cause))?,
                    place.uncompressed_size_hint(),
                );
                if size > limits::BYTES || size > SMALL.max(limits::EXPANSION * entry.data().len() as u64) {
                    let (most, times) = (limits::BYTES >> 30, limits::EXPANSION);
                    return Err(fault(&format!(
                        "its {size} bytes pass the limit of {most} GiB, or of {times} times its packed size"
                    )));
                }
                let content: Box<dyn Read> = match method {
                    CompressionMethod::STORE => Box::new(entry.data()),
                    CompressionMethod::DEFLATE => {
                        Box::new(flate2::bufread::DeflateDecoder::new(entry.data()))
                    }
                    _ => return Err(fault(&"it is not packed with deflate; unpack the archive")),
                };
                // One byte more than is declared shows a size to be false.
                entry.verifying_reader(content.take(size + 1)).take(most).read_to_end(&mut data)
            }
        };
        read.map(|_| data).map_err(|cause| fault(&cause))
    }
}
