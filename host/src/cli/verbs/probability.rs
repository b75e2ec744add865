use frontis_sdk::Result;
use serde_json::json;

use crate::cli::estimates::{self, EstimateArgs};
use crate::cli::input::ProblemArgs;
use crate::cli::output::{self, decimal_json};
use crate::cli::{Outcome, Session};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The attribute with each edge's probability to fail, or one probability for all
    #[arg(long, value_name = "ATTR|P", allow_negative_numbers = true)]
    failure: String,
    #[command(flatten)]
    estimate: EstimateArgs,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    if let Some(asked) = args.estimate.asked() {
        let estimate = problem.estimate_probability(&args.failure, &asked, &session.options)?;
        return estimates::print(estimate, ["probability", ""], &asked, session.json);
    }
    let chance = estimates::or_estimate(problem.probability(&args.failure, &session.options))?;
    match session.json {
        true => output::print(
            json!({ "probability": decimal_json(&chance.holds), "complement": decimal_json(&chance.fails) }),
        )?,
        false => output::print(format_args!(
            "holds with probability {}\nfails with probability {}",
            chance.holds, chance.fails
        ))?,
    }
    Ok(Outcome::Answered)
}
