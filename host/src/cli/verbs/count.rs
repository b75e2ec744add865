use frontis_sdk::Result;
use num_bigint::BigUint;
use serde_json::json;

use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let count = problem.count(&session.options)?;
    let digits = count.to_string();
    match (count == BigUint::ZERO, session.json) {
        (true, as_json) => output::print_no_solution(&problem, as_json, json!({ "count": digits }), &digits)?,
        (false, true) => output::print(json!({ "count": digits }))?,
        (false, false) => output::print(digits)?,
    }
    Ok(Outcome::Answered)
}
