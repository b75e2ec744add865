//! From what a user writes to a measure on one problem.
#![allow(missing_docs, reason = "hidden: not for plugin authors")]

use super::Scale;
use super::client::{ItemSum, MeasureDescription, MeasureHandle};
use crate::client::{ConstraintHandle, PluginHandle, Settings};
use crate::{Amounts, Error, Graph, Result, Shape, Universe, list_names};

/// The measures that need no plugin, each with its help.
pub const PLAIN_SUMS: [(&str, &str); 3] = [
    ("size", "The number of chosen edges or vertices"),
    ("sum:ATTR", "The sum of an attribute over the chosen edges or vertices"),
    ("cut[:ATTR]", "The number of edges that are left out, or the sum of an attribute over them"),
];

/// A measure's name, and what follows its colon.
#[derive(Clone, Copy)]
pub struct Spelled<'a> {
    pub name: &'a str,
    pub argument: Option<&'a str>,
}

impl<'a> Spelled<'a> {
    /// It fails where no plugin could give the text a meaning.
    pub fn new(text: &'a str) -> Result<Self> {
        let (name, argument) = text.split_once(':').map_or((text, None), |(name, rest)| (name, Some(rest)));
        match (name, argument) {
            ("", _) | ("size", Some(_)) | ("sum", None) => Err(Error::input(format!(
                "the measure {text:?} is none of: size, sum:ATTR, cut, cut:ATTR, or one of a plugin"
            ))),
            _ => Ok(Self { name, argument }),
        }
    }
}

/// The measures that one problem can name.
#[derive(Clone)]
pub struct Measures {
    pub graph: Graph,
    pub shape: Shape,
    /// The problem's constraints, each with its settings.
    pub posed: Vec<(PluginHandle, Settings)>,
    /// Further plugins that may define measures, each once.
    pub plugins: Vec<PluginHandle>,
}

fn described<'a>(plugin: &'a PluginHandle, name: &str) -> Option<&'a MeasureDescription> {
    plugin.description().measures.iter().find(|measure| measure.name == name)
}

impl Measures {
    fn universe(&self) -> Universe {
        self.shape.universe.unwrap_or(Universe::Edges)
    }

    pub fn find(&self, text: &str) -> Result<MeasureHandle> {
        let Spelled { name, argument } = Spelled::new(text)?;
        if matches!(name, "size" | "sum" | "cut") {
            return self.plain_sum(text, name == "cut", argument);
        }
        let no_settings = Settings::new();
        let posed = self.posed.iter().map(|(plugin, settings)| (plugin, settings));
        let alone = self.plugins.iter().filter(|plugin| plugin.description().only_measures);
        let mut owners: Vec<_> = (posed.chain(alone.map(|plugin| (plugin, &no_settings))))
            .filter_map(|(plugin, settings)| Some((plugin, settings, described(plugin, name)?)))
            .collect();
        owners.dedup_by(|a, b| a.0.name() == b.0.name() && a.1 == b.1);
        let &[(plugin, settings, description)] = owners.as_slice() else {
            return Err(self.not_one(text, name, owners.iter().map(|owner| owner.0.name()).collect()));
        };
        if argument.map_or(description.needs_argument, |_| description.argument.is_none()) {
            return Err(Error::input(format!("the measure {text:?} is written {}", description.usage())));
        }
        let served: ConstraintHandle = plugin
            .configure_as(&self.graph, settings, &self.shape, Some((name, argument)))
            .map_err(|error| error.at(format_args!("the measure {text}")))?;
        MeasureHandle::of_plugin(text, self.universe(), description, served)
    }

    fn not_one(&self, text: &str, name: &str, owners: Vec<&str>) -> Error {
        let absent = self.plugins.iter().find(|plugin| described(plugin, name).is_some());
        Error::input(match (owners.is_empty(), absent) {
            (false, _) => format!("the measure {name} is ambiguous: {} each define it", owners.join(" and ")),
            (true, Some(plugin)) => format!("the measure {name} needs the constraint {}", plugin.name()),
            (true, None) => {
                let defined = self.plugins.iter().flat_map(|plugin| &plugin.description().measures);
                let plain = PLAIN_SUMS.iter().map(|&(usage, _)| usage.to_owned());
                let known = list_names(plain.chain(defined.map(MeasureDescription::usage)));
                format!("the measure {text:?} is none of: {known}")
            }
        })
    }

    fn plain_sum(&self, text: &str, left_out: bool, attribute: Option<&str>) -> Result<MeasureHandle> {
        let universe = self.universe();
        if left_out && universe != Universe::Edges {
            return Err(Error::input(
                "the measure cut counts edges, but these solutions are sets of vertices",
            ));
        }
        let amounts = match attribute {
            Some(name) => self.graph.amounts(universe, name)?,
            None => Amounts::ones(self.graph.item_count(universe)),
        };
        let (factor, constant) = if left_out { (-1, amounts.total()) } else { (1, 0) };
        let of_item = amounts.units().iter().map(|units| factor * units).collect();
        Ok(MeasureHandle::of_sum(text, Scale::of(&amounts), ItemSum { constant, of_item }))
    }
}
