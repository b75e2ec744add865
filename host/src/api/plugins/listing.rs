//! What there is to know about each plugin.

use std::path::PathBuf;

use frontis_sdk::verify::{self, Report};
use frontis_sdk::{Capability, Result, Universe};
use serde_json::json;

use super::{Known, Plugins};

/// A plugin, as `frontis plugins` describes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PluginInfo {
    /// Its name.
    pub name: String,
    /// What it demands, in a line.
    pub about: String,
    /// What its solutions are sets of; `None` if they may be either.
    pub universe: Option<Universe>,
    /// `check` first, which every plugin has.
    pub capabilities: Vec<String>,
    /// Its keys.
    pub keys: Vec<KeyInfo>,
    /// The library that it was loaded from.
    pub file: Option<PathBuf>,
}

/// One key of a plugin.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct KeyInfo {
    /// Its name.
    pub name: String,
    /// What it means.
    pub help: String,
    /// Whether it must be given.
    pub required: bool,
    /// The values allowed; empty if they are not a fixed set.
    pub choices: Vec<String>,
}

impl Known {
    pub fn info(&self) -> PluginInfo {
        let description = self.handle.description().clone();
        let usable = description.capabilities.iter().filter(|&&one| one != Capability::Unknown);
        let names = usable.filter_map(|one| Some(json!(one).as_str()?.to_owned()));
        let key = |key: frontis_sdk::client::Key| KeyInfo {
            name: key.name,
            help: key.help,
            required: key.required,
            choices: key.choices,
        };
        PluginInfo {
            capabilities: ["check".to_owned()].into_iter().chain(names).collect(),
            name: description.name,
            about: description.about,
            universe: description.universe,
            keys: description.keys.into_iter().map(key).collect(),
            file: self.origin.file().map(Into::into),
        }
    }
}

impl Plugins {
    /// Every plugin, by name.
    pub fn list(&self) -> Vec<PluginInfo> {
        self.all().into_iter().map(Known::info).collect()
    }

    /// Tests a plugin's capabilities against its plain check, as `frontis verify` does.
    pub fn verify(&self, name: &str, options: &verify::Options) -> Result<Report> {
        verify::run_loaded(&self.get(name)?, options)
    }
}
