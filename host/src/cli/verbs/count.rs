use frontis_sdk::Result;
use num_bigint::BigUint;
use serde_json::json;

use crate::cli::estimates::{self, EstimateArgs};
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    estimate: EstimateArgs,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    if let Some(asked) = args.estimate.asked() {
        let estimate = problem.estimate_count(&asked, &session.options)?;
        return estimates::print(estimate, ["count", " solutions"], &asked, session.json);
    }
    let count = estimates::or_estimate(problem.count(&session.options))?;
    let digits = count.to_string();
    match (count == BigUint::ZERO, session.json) {
        (true, as_json) => output::print_no_solution(&problem, as_json, json!({ "count": digits }), &digits)?,
        (false, true) => output::print(json!({ "count": digits }))?,
        (false, false) => output::print(digits)?,
    }
    Ok(Outcome::Answered)
}
