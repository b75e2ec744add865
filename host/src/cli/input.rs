//! The arguments that pose a problem.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use frontis_sdk::Result;

use super::{Session, output};
use crate::api::{Family, Problem};
use crate::files::{ReadOptions, open};

#[derive(clap::Args)]
pub(super) struct ProblemArgs {
    /// A graph file, a saved diagram or a TOML problem file; - for standard input
    pub input: PathBuf,
    #[command(flatten)]
    constraints: Constraints,
    #[command(flatten)]
    reading: ReadOptions,
}

impl ProblemArgs {
    pub fn load(&self, session: &Session) -> Result<Problem> {
        let mut problem = Problem::open(&self.input, &self.reading, &session.plugins, note)?;
        for words in &self.constraints.0 {
            problem.constrain(&session.plugins, &words[0], &words[1..])?;
        }
        Ok(problem)
    }
}

pub(super) fn open_diagram(path: &Path, session: &Session) -> Result<Family> {
    open::open_diagram(path, &session.plugins, note)
}

fn note(note: &str) {
    output::warn(format_args!("note: {note}"));
}

/// The words of each `-c`. Clap's derive cannot keep occurrences apart.
struct Constraints(Vec<Vec<String>>);

impl clap::Args for Constraints {
    fn augment_args(command: Command) -> Command {
        let arg = Arg::new("constraint").short('c').long("constraint").value_names(["PLUGIN", "KEY=VALUE"]);
        command.arg(
            arg.num_args(1..).action(ArgAction::Append).help("A constraint; `frontis plugins` lists them"),
        )
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Constraints {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let occurrences = matches.get_occurrences::<String>("constraint").into_iter().flatten();
        Ok(Self(occurrences.map(|words| words.cloned().collect()).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}
