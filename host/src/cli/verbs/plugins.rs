use frontis_sdk::Result;
use frontis_sdk::client::Key;
use serde_json::{Value, json};

use crate::api::MeasureInfo;
use crate::api::plugins::Known;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// The plugin to describe, with its keys
    name: Option<String>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let plugins = &session.plugins;
    let (shown, problems) = match &args.name {
        Some(name) => (vec![plugins.find(name)?], Vec::new()),
        None => {
            let ambiguous = plugins.all().into_iter().filter_map(Known::ambiguity);
            let skipped = plugins.skipped().iter().map(|error| format!("skipped {error}"));
            (plugins.all(), skipped.chain(ambiguous.map(|error| error.to_string())).collect())
        }
    };
    problems.iter().for_each(|problem| output::warn(format_args!("warning: {problem}")));
    match (session.json, args.name) {
        (true, _) => {
            output::print(json!({ "plugins": shown.into_iter().map(as_json).collect::<Value>() }))?;
        }
        (false, Some(_)) => output::print(page(shown[0]))?,
        (false, None) => output::print(table(&shown))?,
    }
    Ok(Outcome::Answered)
}

fn measure_table(measures: impl Iterator<Item = MeasureInfo>) -> String {
    let measures: Vec<MeasureInfo> = measures.collect();
    let width = measures.iter().map(|one| one.usage.chars().count()).max().unwrap_or(0);
    let row = |MeasureInfo { usage, about, needs, capabilities, .. }| {
        let needs = needs.map(|plugin| format!("with {plugin}; ")).unwrap_or_default();
        format!("\n  {usage:width$}  {about}\n  {:width$}  ({needs}{})", "", capabilities.join(", "))
    };
    "\nMeasures:".to_owned() + &measures.into_iter().map(row).collect::<String>()
}

fn universe(known: &Known) -> String {
    known.handle.description().universe.map_or("either".to_owned(), |universe| universe.to_string())
}

fn as_json(known: &Known) -> Value {
    let description = known.handle.description();
    json!({
        "name": description.name,
        "about": description.about,
        "universe": universe(known),
        "capabilities": known.info().capabilities,
        "keys": description.keys,
        "is_constraint": !description.only_measures,
        "measures": known.measures().collect::<Vec<_>>(),
        "file": known.origin.file().map(|file| file.to_string_lossy()),
    })
}

fn table(shown: &[&Known]) -> String {
    let width = shown.iter().map(|known| known.handle.name().chars().count()).max().unwrap_or(0);
    let rows = shown.iter().filter(|known| !known.handle.description().only_measures).map(|known| {
        let (name, about) = (known.handle.name(), &known.handle.description().about);
        let file = known.origin.file().map(|file| format!("; from {}", file.display())).unwrap_or_default();
        let offers = known.info().capabilities.join(", ");
        format!("{name:width$}  {about}\n{:width$}  ({}; {offers}{file})\n", "", universe(known))
    });
    rows.collect::<String>()
        + &measure_table(MeasureInfo::plain_sums().chain(shown.iter().flat_map(|known| known.measures())))
        + "\n\n`frontis plugins NAME` shows a plugin's keys."
}

fn page(known: &Known) -> String {
    let description = known.handle.description();
    if description.only_measures {
        return measure_table(known.measures()).trim_start().to_owned();
    }
    let mut lines = vec![
        format!("{}: {}\n", description.name, description.about),
        format!("Solutions:    sets of {}", universe(known).replace("either", "edges or of vertices")),
        format!("Capabilities: {}", known.info().capabilities.join(", ")),
    ];
    lines.extend(known.origin.file().map(|file| format!("File:         {}", file.display())));
    lines.push(if description.keys.is_empty() { "\nIt has no keys." } else { "\nKeys:" }.to_owned());
    let width = description.keys.iter().map(|key| key.name.chars().count()).max().unwrap_or(0);
    lines.extend(description.keys.iter().map(|key| format!("  {:width$}  {}", key.name, help(key))));
    lines.extend((!description.measures.is_empty()).then(|| measure_table(known.measures())));
    lines.join("\n")
}

fn help(key: &Key) -> String {
    let choices = (!key.choices.is_empty()).then(|| format!("One of: {}.", key.choices.join(", ")));
    let required = key.required.then(|| "Required.".to_owned());
    [key.help.clone()].into_iter().chain(choices).chain(required).collect::<Vec<_>>().join(" ")
}
