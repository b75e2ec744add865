use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::json;

use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// A plan as JSON (an answer's first is taken), as a table of each vertex's part, or as a line of `list`; - for standard input
    #[arg(long, value_name = "FILE")]
    solution: PathBuf,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    print_verdict(problem.check_file(&args.solution, &session.options)?.violations(), session)
}

pub(super) fn print_verdict(violations: &[String], session: &Session) -> Result<Outcome> {
    if session.json {
        output::print(json!({ "valid": violations.is_empty(), "violations": violations }))?;
    } else {
        output::print(if violations.is_empty() { "valid" } else { "not valid" })?;
        violations.iter().try_for_each(|violation| output::print(format_args!("  {violation}")))?;
    }
    Ok(if violations.is_empty() { Outcome::Answered } else { Outcome::Failed })
}
