//! TOML problem files: a graph and its constraints.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use frontis_sdk::client::{Setting, Settings};
use frontis_sdk::{Error, Result};
use serde::Deserialize;
use toml::de::{DeTable, Deserializer};
use toml::{Spanned, Value};

use super::read::ReadOptions;

/// Far above any problem file; it keeps a misnamed graph from being parsed as one.
const MOST_BYTES: u64 = 16 << 20;

#[derive(Deserialize)]
struct Document {
    graph: PathBuf,
    #[serde(default)]
    constraint: Vec<Spanned<BTreeMap<String, Spanned<Value>>>>,
}

pub(crate) struct ProblemFile {
    /// Like every path in the file, it is resolved against the file's own folder.
    pub graph: PathBuf,
    pub reading: ReadOptions,
    pub constraints: Vec<FileConstraint>,
}

pub(crate) struct FileConstraint {
    pub plugin: String,
    pub settings: Settings,
    /// The file and line of its table.
    pub place: String,
}

/// What is `given` wins over the file's own options.
pub(crate) fn read(path: &Path, given: &ReadOptions) -> Result<ProblemFile> {
    let unreadable = |error: std::io::Error| Error::input(format!("{}: {error}", path.display()));
    if std::fs::metadata(path).map_err(unreadable)?.len() > MOST_BYTES {
        return Err(Error::input(format!(
            "{}: a problem file may have up to {} MB",
            path.display(),
            MOST_BYTES >> 20
        )));
    }
    let bytes = std::fs::read(path).map_err(unreadable)?;
    let (text, _, malformed) = encoding_rs::UTF_8.decode(&bytes);
    let place =
        |offset: usize| format!("{}, line {}", path.display(), 1 + text[..offset].matches('\n').count());
    if let (true, Some(offset)) = (malformed, text.find(char::REPLACEMENT_CHARACTER)) {
        return Err(Error::input("this is not UTF-8; save the file as that").at(place(offset)));
    }
    let fault = |error: toml::de::Error| {
        let message = error
            .message()
            .trim()
            .replace("expected one of `vertices`", "expected one of `graph`, `constraint`, `vertices`");
        Error::input(message).at(place(error.span().map_or(0, |span| span.start)))
    };
    let mut options = DeTable::parse(&text).map_err(fault)?;
    for key in ["graph", "constraint"] {
        options.get_mut().remove(key);
    }
    let options = ReadOptions::deserialize(Deserializer::from(options)).map_err(fault)?;
    let document: Document = toml::from_str(&text).map_err(fault)?;

    let mut constraints = Vec::new();
    for table in document.constraint {
        let table_place = place(table.span().start);
        let mut settings = Settings::new();
        for (key, value) in table.into_inner() {
            let setting = setting(value.get_ref(), &text[value.span()]);
            let unfit = || Error::input(format!("{key} must be a text, a number, or a list of those"));
            settings
                .insert(key.replace('_', "-"), setting.ok_or_else(|| unfit().at(place(value.span().start)))?);
        }
        let Some(Setting::Text(plugin)) = settings.remove("plugin") else {
            return Err(Error::input("a [[constraint]] needs plugin = \"NAME\"").at(table_place));
        };
        constraints.push(FileConstraint { plugin, settings, place: table_place });
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    Ok(ProblemFile {
        graph: folder.join(document.graph),
        reading: given.clone().or(options, folder),
        constraints,
    })
}

/// A decimal is taken from its `source` text, as a float would round it.
fn setting(value: &Value, source: &str) -> Option<Setting> {
    let scalar = |value: &Value| match value {
        Value::String(text) => Some(text.clone()),
        Value::Integer(_) | Value::Boolean(_) | Value::Float(_) => Some(value.to_string()),
        _ => None,
    };
    match value {
        Value::Float(_) => Some(Setting::Text(source.replace('_', ""))),
        Value::Array(members) => members.iter().map(scalar).collect::<Option<_>>().map(Setting::List),
        _ => scalar(value).map(Setting::Text),
    }
}
