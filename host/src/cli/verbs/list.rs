use frontis_sdk::Result;
use num_bigint::BigUint;

use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::model::Run;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Stop after this many solutions
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let family = problem.family(&session.options)?;
    if *family.count() == BigUint::ZERO {
        // No lines are the answer, also as JSON.
        output::print_no_solution(&problem, false, serde_json::Value::Null, "")?;
    }
    let limits = Run::on_this_thread(&session.options);
    for (listed, solution) in family.solutions().take(args.limit.unwrap_or(usize::MAX)).enumerate() {
        limits.report("listing", 0, 0, format_args!("{listed} solutions so far"));
        limits.check()?;
        let solution = solution?;
        output::print(if session.json {
            output::solution_json(&solution).to_string()
        } else {
            output::solution_line(&solution)
        })?;
    }
    Ok(Outcome::Answered)
}
