//! The command line. Each verb is a file in `verbs/`, with its `Args` and its `run`.

mod input;
mod output;
mod session;
mod verbs;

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

/// Runs the command with this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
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
