//! What there is to know about each plugin.

use std::path::PathBuf;

use frontis_sdk::client::PLAIN_SUMS;
use frontis_sdk::{Capability, Universe};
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

/// A measure, as `frontis plugins` describes it.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct MeasureInfo {
    /// Its name.
    pub name: String,
    /// How it is written, such as `walk[:ATTR]`.
    pub usage: String,
    /// What it measures, in a line.
    pub about: String,
    /// The constraint that a problem must have for it.
    pub needs: Option<String>,
    /// `value` first, which every measure has.
    pub capabilities: Vec<String>,
}

impl MeasureInfo {
    /// Those that need no plugin.
    pub(crate) fn plain_sums() -> impl Iterator<Item = Self> {
        PLAIN_SUMS.into_iter().map(|(usage, about)| Self {
            name: usage.split([':', '[']).take(1).collect(),
            usage: usage.to_owned(),
            about: about.to_owned(),
            needs: None,
            capabilities: named("value", &[Capability::ItemCosts]),
        })
    }
}

fn named(plain: &str, capabilities: &[Capability]) -> Vec<String> {
    let usable = capabilities.iter().filter(|&&one| one != Capability::Unknown);
    let names = usable.filter_map(|one| Some(json!(one).as_str()?.to_owned()));
    [plain.to_owned()].into_iter().chain(names).collect()
}

impl Known {
    pub fn measures(&self) -> impl Iterator<Item = MeasureInfo> {
        let plugin = self.handle.description();
        plugin.measures.iter().map(|measure| MeasureInfo {
            name: measure.name.clone(),
            usage: measure.usage(),
            about: measure.about.clone(),
            needs: (!plugin.only_measures).then(|| plugin.name.clone()),
            capabilities: named("value", &measure.capabilities),
        })
    }

    pub fn info(&self) -> PluginInfo {
        let description = self.handle.description().clone();
        let key = |key: frontis_sdk::client::Key| KeyInfo {
            name: key.name,
            help: key.help,
            required: key.required,
            choices: key.choices,
        };
        PluginInfo {
            capabilities: named("check", &description.capabilities),
            name: description.name,
            about: description.about,
            universe: description.universe,
            keys: description.keys.into_iter().map(key).collect(),
            file: self.origin.file().map(Into::into),
        }
    }
}

impl Plugins {
    /// Every plugin that is a constraint, by name.
    pub fn list(&self) -> Vec<PluginInfo> {
        let constraints = self.all().into_iter().filter(|known| !known.handle.description().only_measures);
        constraints.map(Known::info).collect()
    }

    /// Every measure.
    pub fn measures(&self) -> Vec<MeasureInfo> {
        MeasureInfo::plain_sums().chain(self.all().into_iter().flat_map(Known::measures)).collect()
    }
}
