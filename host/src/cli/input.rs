//! The arguments that pose a problem.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Command};
use frontis_sdk::{Error, Result};

use super::{Session, output};
use crate::api::{Family, Problem};
use crate::files::{ReadOptions, problem_file, saved};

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
        let mut problem =
            match self.input.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
                true => self.load_problem_file(session)?,
                false => open(&self.input, &self.reading, session)?,
            };
        problem.use_measures(&session.plugins);
        for words in &self.constraints.0 {
            problem.constrain(&session.plugins, &words[0], &words[1..])?;
        }
        Ok(problem)
    }

    fn load_problem_file(&self, session: &Session) -> Result<Problem> {
        let file = problem_file::read(&self.input, &self.reading)?;
        let mut problem = open(&file.graph, &file.reading, session)?;
        for constraint in file.constraints {
            // Asking for its shape validates its keys, while their place is still known.
            let plugin = session.plugins.get(&constraint.plugin);
            let shape = plugin.and_then(|plugin| plugin.shape(problem.graph(), &constraint.settings));
            shape.map_err(|error| error.at(&constraint.place))?;
            problem.constrain_with(&session.plugins, &constraint.plugin, constraint.settings)?;
        }
        Ok(problem)
    }
}

pub(super) fn open_diagram(path: &Path, session: &Session) -> Result<Family> {
    let family = Family::load(path, &session.plugins)?;
    family.graph().on_note(note);
    for missing in family.problem().unchecked.iter().filter(|named| named.checked) {
        let (path, plugin) = (path.display(), &missing.plugin);
        output::warn(format_args!(
            "note: {path}: plugin {plugin} is not loaded, so its plain check is not run"
        ));
    }
    Ok(family)
}

fn note(note: &str) {
    output::warn(format_args!("note: {note}"));
}

fn open(path: &Path, options: &ReadOptions, session: &Session) -> Result<Problem> {
    if saved::is_diagram(path) {
        let refusal =
            "a saved diagram keeps its graph as it was read; give --vertices and the like to build instead";
        return match *options == ReadOptions::default() {
            true => Ok(open_diagram(path, session)?.problem().clone()),
            false => Err(Error::input(refusal).at(path.display())),
        };
    }
    let reading = options.read(path)?;
    reading.notes.iter().for_each(|one| note(one));
    reading.graph.on_note(note);
    Ok(Problem::new(reading.graph))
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
