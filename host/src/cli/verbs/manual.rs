use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};
use frontis_sdk::{Error, Result};

use crate::api::Plugins;
use crate::cli::{Cli, Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {}

pub(super) fn run(_args: Args, _session: &Session) -> Result<Outcome> {
    let page = page(&Plugins::shipped()?).map_err(|error| Error::input(error.to_string()))?;
    output::print(String::from_utf8_lossy(&page).trim_end())?;
    Ok(Outcome::Answered)
}

/// One page for everything: clap_mangen by itself would point to a further page for each verb.
fn page(plugins: &Plugins) -> std::io::Result<Vec<u8>> {
    let command = Cli::command();
    let (man, mut page) = (Man::new(command.clone()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    let mut roff = Roff::new();
    add_verbs(&mut roff, &command);
    add_plugins(&mut roff, plugins);
    roff.control("SH", ["ENVIRONMENT"]);
    add_entry(&mut roff, "FRONTIS_PLUGIN_PATH", "Folders whose plugin libraries are loaded, as in PATH");
    roff.control("SH", ["NOTES"]);
    for paragraph in command.get_after_help().map(ToString::to_string).unwrap_or_default().split("\n\n") {
        roff.control("PP", []).text([roman(paragraph)]);
    }
    roff.to_writer(&mut page)?;
    Ok(page)
}

fn add_entry(roff: &mut Roff, term: &str, meaning: &str) {
    roff.control("TP", []).text([bold(term)]).text([roman(meaning)]);
}

fn add_verbs(roff: &mut Roff, command: &clap::Command) {
    roff.control("SH", ["VERBS"]);
    // Arguments can be displayed only once their command is built.
    let mut built = command.clone().disable_help_subcommand(true);
    built.build();
    let mut pending: Vec<&clap::Command> = built.get_subcommands().collect();
    pending.reverse();
    while let Some(verb) = pending.pop() {
        roff.control("SS", [verb.get_bin_name().unwrap_or(verb.get_name())]);
        roff.text([roman(verb.get_about().map(ToString::to_string).unwrap_or_default())]);
        let is_own = |arg: &&clap::Arg| !arg.is_global_set() && !arg.is_hide_set() && arg.get_id() != "help";
        for arg in verb.get_arguments().filter(is_own) {
            let short =
                arg.get_short().filter(|_| arg.get_long().is_some()).map(|short| format!("-{short}, "));
            let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
            add_entry(roff, &format!("{}{arg}", short.unwrap_or_default()), &help);
        }
        pending.extend(verb.get_subcommands().collect::<Vec<_>>().into_iter().rev());
    }
}

fn add_plugins(roff: &mut Roff, plugins: &Plugins) {
    roff.control("SH", ["PLUGINS"]);
    for known in plugins.all() {
        let description = known.handle.description();
        roff.control("SS", [description.name.as_str()]).text([roman(&description.about)]);
        description.keys.iter().for_each(|key| add_entry(roff, &key.name, &key.help));
    }
}
