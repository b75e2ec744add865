use std::path::Path;

use frontis_sdk::client::PluginHandle;
use frontis_sdk::verify::{self, Mistake, Report};
use frontis_sdk::{Error, Result};
use serde_json::json;

use crate::api::Plugins;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    /// A plugin's name, or the file of its library
    #[arg(value_name = "PLUGIN")]
    name_or_file: String,
    /// Its settings [default: the plugin's own examples]
    #[arg(value_name = "KEY=VALUE")]
    settings: Vec<String>,
    /// How many random graphs to try
    #[arg(long, value_name = "N", default_value_t = verify::Options::default().trials)]
    trials: usize,
    /// Another seed draws other graphs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let mut options = verify::Options::default();
    (options.settings, options.trials, options.seed) = (args.settings, args.trials, args.seed);
    (options.deadline, options.interrupt) = (session.options.deadline, session.options.interrupt.clone());
    let report = crate::api::verify(&chosen(&args.name_or_file, session)?, &options)?;
    print(&report, session.json)?;
    match report.failure {
        None => Ok(Outcome::Answered),
        Some(failure) if failure.mistake == Mistake::Crash => Err(Error::plugin(failure.detail)),
        Some(_) => Ok(Outcome::Failed),
    }
}

/// A bare word is always a name, so that it never loads a file which happens to lie here.
fn chosen(name_or_file: &str, session: &Session) -> Result<PluginHandle> {
    if !name_or_file.contains(std::path::is_separator)
        && !name_or_file.ends_with(std::env::consts::DLL_SUFFIX)
    {
        return session.plugins.get(name_or_file);
    }
    let mut plugins = Plugins::shipped()?;
    match plugins.load(Path::new(name_or_file))?.as_slice() {
        [name] => plugins.get(name),
        names => Err(Error::input(format!(
            "{name_or_file} holds the plugins {}; load it with --plugin, and name one",
            frontis_sdk::list_names(names)
        ))),
    }
}

fn print(report: &Report, as_json: bool) -> Result<()> {
    if !as_json {
        return output::print(report);
    }
    let mut json = json!(report);
    (json["passed"], json["node_ratio"]) = (report.failure.is_none().into(), report.node_ratio().into());
    output::print(json)
}
