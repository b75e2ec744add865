use frontis_sdk::client::{Key, MeasureDescription, PLAIN_SUMS};
use frontis_sdk::{Capability, Result};
use serde_json::{Value, json};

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

/// `check` first, which every plugin has.
fn capabilities(known: &Known) -> Vec<String> {
    named("check", &known.handle.description().capabilities)
}

fn named(plain: &str, capabilities: &[Capability]) -> Vec<String> {
    let usable = capabilities.iter().filter(|&&one| one != Capability::Unknown);
    let names = usable.filter_map(|one| Some(json!(one).as_str()?.to_owned()));
    [plain.to_owned()].into_iter().chain(names).collect()
}

fn measure_json(measure: &MeasureDescription) -> Value {
    let capabilities = named("value", &measure.capabilities);
    json!({ "name": measure.name, "usage": measure.usage(), "about": measure.about, "capabilities": capabilities })
}

/// The measures of some plugins, after the `plain` ones.
fn measure_table(plain: &[(&str, &str)], shown: &[&Known]) -> String {
    let mut rows: Vec<_> = plain.iter().map(|&(usage, about)| (usage.to_owned(), about, None)).collect();
    for plugin in shown.iter().map(|known| known.handle.description()) {
        let needs = if plugin.only_measures { String::new() } else { format!("with {}; ", plugin.name) };
        for measure in &plugin.measures {
            let offers = named("value", &measure.capabilities).join(", ");
            rows.push((measure.usage(), &measure.about, Some(format!("({needs}{offers})"))));
        }
    }
    let width = rows.iter().map(|(usage, ..)| usage.chars().count()).max().unwrap_or(0);
    let row = |(usage, about, offers): (String, &str, Option<String>)| {
        let offers = offers.map(|offers| format!("\n  {:width$}  {offers}", "")).unwrap_or_default();
        format!("\n  {usage:width$}  {about}{offers}")
    };
    "\nMeasures:".to_owned() + &rows.into_iter().map(row).collect::<String>()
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
        "capabilities": capabilities(known),
        "keys": description.keys,
        "is_constraint": !description.only_measures,
        "measures": description.measures.iter().map(measure_json).collect::<Value>(),
        "file": known.origin.file().map(|file| file.to_string_lossy()),
    })
}

fn table(shown: &[&Known]) -> String {
    let width = shown.iter().map(|known| known.handle.name().chars().count()).max().unwrap_or(0);
    let rows = shown.iter().filter(|known| !known.handle.description().only_measures).map(|known| {
        let (name, about) = (known.handle.name(), &known.handle.description().about);
        let file = known.origin.file().map(|file| format!("; from {}", file.display())).unwrap_or_default();
        let offers = capabilities(known).join(", ");
        format!("{name:width$}  {about}\n{:width$}  ({}; {offers}{file})\n", "", universe(known))
    });
    rows.collect::<String>()
        + &measure_table(&PLAIN_SUMS, shown)
        + "\n\n`frontis plugins NAME` shows a plugin's keys."
}

fn page(known: &Known) -> String {
    let description = known.handle.description();
    if description.only_measures {
        return measure_table(&[], &[known]).trim_start().to_owned();
    }
    let mut lines = vec![
        format!("{}: {}\n", description.name, description.about),
        format!("Solutions:    sets of {}", universe(known).replace("either", "edges or of vertices")),
        format!("Capabilities: {}", capabilities(known).join(", ")),
    ];
    lines.extend(known.origin.file().map(|file| format!("File:         {}", file.display())));
    lines.push(if description.keys.is_empty() { "\nIt has no keys." } else { "\nKeys:" }.to_owned());
    let width = description.keys.iter().map(|key| key.name.chars().count()).max().unwrap_or(0);
    lines.extend(description.keys.iter().map(|key| format!("  {:width$}  {}", key.name, help(key))));
    lines.extend((!description.measures.is_empty()).then(|| measure_table(&[], &[known])));
    lines.join("\n")
}

fn help(key: &Key) -> String {
    let choices = (!key.choices.is_empty()).then(|| format!("One of: {}.", key.choices.join(", ")));
    let required = key.required.then(|| "Required.".to_owned());
    [key.help.clone()].into_iter().chain(choices).chain(required).collect::<Vec<_>>().join(" ")
}
