//! The command line. Each verb is a file in `verbs/`, with its `Args` and its `run`.

mod input;
mod objective;
mod output;
mod searching;
mod session;
mod signals;
mod verbs;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use frontis_sdk::ErrorKind;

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
    let cli = Cli::try_parse().unwrap_or_else(|error| match error.kind() {
        clap::error::ErrorKind::MissingRequiredArgument => Cli::parse_from(inputs_first(std::env::args_os())),
        _ => error.exit(),
    });
    let outcome = Session::start(cli.global).and_then(|session| cli.verb.run(&session));
    output::end_progress();
    ExitCode::from(outcome.map_or_else(
        |error| {
            output::warn(format_args!("error: {error}"));
            match error.kind() {
                ErrorKind::Limit => Outcome::Stopped as u8,
                ErrorKind::Plugin => 4,
                _ => 2,
            }
        },
        |outcome| outcome as u8,
    ))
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
