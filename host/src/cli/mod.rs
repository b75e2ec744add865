//! The command line. Each verb is a file in `verbs/`, with its `Args` and its `run`.

mod estimates;
mod input;
#[cfg(feature = "mpi")]
mod mpi;
mod objective;
mod output;
mod ranks;
mod searching;
mod session;
mod signals;
mod verbs;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use frontis_sdk::{Error, ErrorKind, Result};

use ranks::Team;
use session::{GlobalArgs, Session};

/// Counts, optimises and samples the subgraphs that meet a set of constraints, exactly.
#[derive(Parser)]
#[command(name = "frontis", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    verb: verbs::Verb,
    #[command(flatten)]
    global: GlobalArgs,
}

const AFTER_HELP: &str = "\
Example:
  frontis count town.graphml -c sspf shelters=capacity max-distance=1200 -c capacity weight=people limit=capacity

Exit status: 0 answered, 1 a check failed, 2 bad usage or input, 3 a limit was reached, 4 a plugin failed.";

/// How a verb that gave its answer ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Outcome {
    Answered = 0,
    /// A check, cross-check or verification found a fault.
    Failed = 1,
    /// A limit was reached, and what is known has been printed.
    Stopped = 3,
}

impl Outcome {
    /// Says which limit stopped the run, if one did.
    fn after(stopped: Option<frontis_sdk::Error>) -> Self {
        stopped.map_or(Self::Answered, |limit| {
            output::warn(format_args!("stopped: {limit}"));
            Self::Stopped
        })
    }
}

/// Runs the command with this process's arguments.
pub fn main() -> ExitCode {
    ExitCode::from(match ranks::launched_as() {
        #[cfg(feature = "mpi")]
        Some(_) => mpi::run(run),
        #[cfg(not(feature = "mpi"))]
        Some(1) => {
            output::warn("note: this build of Frontis has no MPI, so each rank runs by itself");
            run(Team::alone())
        }
        _ => run(Team::alone()),
    })
}

/// Returns the exit status. The first rank speaks for all, as a launcher ends the job at any other's failure.
fn run(team: Team) -> u8 {
    let is_first = team.ranks.own == 0;
    if !is_first {
        output::mute();
    }
    let parsed = Cli::try_parse().or_else(|error| match error.kind() {
        clap::error::ErrorKind::MissingRequiredArgument => {
            Cli::try_parse_from(inputs_first(std::env::args_os()))
        }
        _ => Err(error),
    });
    let outcome = match parsed {
        Ok(cli) => answer(cli, &team),
        Err(error) if is_first => {
            _ = error.print();
            team.ranks.end(None);
            return error.exit_code() as u8;
        }
        Err(error) => Err(Error::input(error.kind().to_string())),
    };
    team.ranks.end(outcome.as_ref().err());
    output::end_progress();
    match outcome {
        _ if !is_first => 0,
        Ok(outcome) => outcome as u8,
        Err(error) => {
            output::warn(format_args!("error: {error}"));
            match error.kind() {
                ErrorKind::Limit => Outcome::Stopped as u8,
                ErrorKind::Plugin => 4,
                _ => 2,
            }
        }
    }
}

fn answer(Cli { verb, global }: Cli, team: &Team) -> Result<Outcome> {
    let (ranks, is_one_question) = (&team.ranks, verb.is_one_question());
    if ranks.count > 1 && !is_one_question {
        output::warn("note: this runs on one rank; only count, histogram and optimize use more");
        if ranks.own > 0 {
            return Ok(Outcome::Answered);
        }
    }
    let mut session = Session::start(global)?;
    if !is_one_question && !verb.is_one_diagram() {
        session.options = session.options.for_scratch()?;
    } else if is_one_question && ranks.count > 1 {
        team.join(&mut session.options)?;
    }
    let outcome = verb.run(&session)?;
    if session.options.ranks.is_some() && !ranks.has_shared_work() {
        output::warn("note: the ranks could not divide this work, so one would do as well");
    }
    Ok(outcome)
}

/// `-c` takes all words up to the next option, so in `-c cycle FILE` it takes the input too. This moves
/// each word that is no setting in front of its `-c`.
fn inputs_first(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let (mut ordered, mut constraint) = (Vec::new(), Vec::new());
    let mut first_constraint = None;
    for word in words {
        let text = word.to_string_lossy();
        let is_option = text.starts_with('-') && text != "-";
        if is_option {
            ordered.append(&mut constraint);
        }
        let is_input = constraint.len() > 1 && (!text.contains('=') || Path::new(&word).is_file());
        match &mut first_constraint {
            Some(place) if is_input => {
                ordered.insert(*place, word);
                *place += 1;
            }
            _ if text == "-c" || text == "--constraint" || !constraint.is_empty() => {
                first_constraint.get_or_insert(ordered.len());
                constraint.push(word);
            }
            _ => ordered.push(word),
        }
    }
    [ordered, constraint].concat()
}
