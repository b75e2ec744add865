//! The one place where bytes become text: standard input, gzip, encodings and line ends.

use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use frontis_sdk::{Error, Result};

use super::limits;

/// A file as text whose lines end in `\n`.
pub struct Source {
    pub name: String,
    pub text: String,
    /// What was assumed about the encoding.
    pub note: Option<String>,
    /// The last offset asked for and its line. Readers move forward, so lines cost one pass in all.
    cursor: Cell<(usize, u32)>,
}

/// The content of a file, unpacked if it was gzipped.
pub struct Bytes {
    pub name: String,
    pub data: Vec<u8>,
}

impl Bytes {
    pub fn open(path: &Path) -> Result<Self> {
        let from_stdin = path == Path::new("-");
        let name = if from_stdin { "standard input".to_owned() } else { path.display().to_string() };
        let bytes = match from_stdin {
            true => read_within_limit(io::stdin().lock()),
            false => File::open(path).and_then(|file| match file.metadata()?.len() > limits::BYTES {
                true => Err(too_large()),
                false => read_within_limit(file),
            }),
        };
        Self::new(&name, bytes.map_err(|cause| error_at(&name, 0, cause))?)
    }

    pub fn new(name: &str, mut data: Vec<u8>) -> Result<Self> {
        if data.starts_with(b"\x1f\x8b") {
            data = read_within_limit(flate2::read::MultiGzDecoder::new(&data[..]))
                .map_err(|cause| error_at(name, 0, format!("cannot unpack its gzip data: {cause}")))?;
        }
        Ok(Self { name: name.to_owned(), data })
    }

    pub fn error(&self, cause: impl Display) -> Error {
        error_at(&self.name, 0, cause)
    }
}

impl Source {
    pub fn new(Bytes { name, data: bytes }: Bytes) -> Result<Self> {
        let fault = |cause: String| error_at(&name, 0, cause);
        let (mut text, guessed) = decode(bytes).map_err(fault)?;
        // A second byte order mark in front, and the end-of-file mark of DOS.
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        text.truncate(text.trim_end_matches('\u{1a}').len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        let note = guessed.then(|| format!("{name} is not UTF-8, and was read as Windows-1252"));
        let source = Self { name, text, note, cursor: Cell::new((0, 1)) };
        match source.text.find('\0') {
            Some(offset) => Err(source.error(source.line_at(offset), "it holds binary data, not text")),
            None => Ok(source),
        }
    }

    /// In lower case, and under any `.gz`.
    pub fn extension(&self) -> String {
        let name = self.name.to_lowercase();
        name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
    }

    /// The offset of a slice of the text.
    pub fn offset_of(&self, slice: &str) -> usize {
        slice.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// The line of a byte offset, counted from 1.
    pub fn line_at(&self, offset: usize) -> u32 {
        let offset = offset.min(self.text.len());
        let (known, line) = self.cursor.get();
        let between = &self.text.as_bytes()[known.min(offset)..known.max(offset)];
        let breaks = between.iter().filter(|&&byte| byte == b'\n').count() as u32;
        let line = if offset < known { line - breaks } else { line + breaks };
        self.cursor.set((offset, line));
        line
    }

    /// The lines with their numbers.
    pub fn lines(&self) -> impl Iterator<Item = (u32, &str)> + Clone {
        (1..).zip(self.text.lines())
    }

    pub fn error(&self, line: u32, cause: impl Display) -> Error {
        error_at(&self.name, line, cause)
    }
}

/// An error at a line of a file; line 0 stands for the whole file.
pub fn error_at(file: &str, line: u32, cause: impl Display) -> Error {
    match line {
        0 => Error::input(format!("{file}: {cause}")),
        _ => Error::input(format!("{file}, line {line}: {cause}")),
    }
}

/// The user's text for a message: in quotes, and cut short where it is long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

fn too_large() -> io::Error {
    io::Error::other(format!("it is larger than the limit of {} GiB", limits::BYTES >> 30))
}

fn read_within_limit(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limits::BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// The text, and whether its encoding is a guess.
fn decode(bytes: Vec<u8>) -> Result<(String, bool), String> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err("it is a zip archive or a workbook: unpack it, or save the sheet as CSV".into());
    }
    if bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY") {
        return Err("it is packed with bzip2: unpack it".into());
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is encoded as UTF-32: save it as UTF-8".into());
    }
    let marked = Encoding::for_bom(&bytes).or_else(|| match bytes[..] {
        [1..=127, 0, 1..=255, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, 0, 1..=255, ..] => Some((UTF_16BE, 0)),
        _ => None,
    });
    let strictly = |encoding: &'static Encoding, bytes: &[u8]| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(|text| (text.into_owned(), false))
            .ok_or_else(|| format!("it is marked as {}, but is not valid in that encoding", encoding.name()))
    };
    if let Some((encoding, mark)) = marked {
        return strictly(encoding, &bytes[mark..]);
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((text, false)),
        Err(fault) => match declared_encoding(fault.as_bytes()) {
            Some(encoding) => strictly(encoding, fault.as_bytes()),
            None if is_mostly_utf8(fault.as_bytes()) => {
                let before = &fault.as_bytes()[..fault.utf8_error().valid_up_to()];
                let line = before.split(|&byte| byte == b'\n').count();
                Err(format!("it is UTF-8 but for a byte on line {line}: save all of it in one encoding"))
            }
            None => Ok((WINDOWS_1252.decode_without_bom_handling(fault.as_bytes()).0.into_owned(), true)),
        },
    }
}

/// Text in a code page hardly ever forms valid characters of several bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let chunks = bytes.utf8_chunks();
    let valid = chunks.clone().flat_map(|chunk| chunk.valid().chars()).filter(|letter| !letter.is_ascii());
    valid.count() >= chunks.filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// The legacy encoding that an XML declaration names. Editors leave "UTF-8" standing when they recode.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
