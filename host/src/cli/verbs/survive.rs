use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::json;

use crate::api::questions::share_text;
use crate::api::{Judgement, Survival};
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The attribute with each edge's probability of being blocked, or one probability for all
    #[arg(long, value_name = "ATTR|P")]
    failure: String,
    /// The plan to judge, as for `check` [default: the one most likely to survive]
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let plan = match &args.solution {
        Some(path) => match problem.check_file(path, &session.options)? {
            Judgement::Valid(plan) => Some(plan),
            Judgement::Invalid(violations) => return super::check::print_verdict(&violations, session),
        },
        None => None,
    };
    let Some(Survival { solution: plan, numerator, denominator }) =
        problem.survive(&args.failure, plan.as_ref(), &session.options)?
    else {
        output::print_no_solution(
            &problem,
            session.json,
            json!({ "probability": null, "solutions": [] }),
            "",
        )?;
        return Ok(Outcome::Answered);
    };
    let probability = share_text(&numerator, &denominator);
    match session.json {
        true => output::print(
            json!({ "probability": output::decimal_json(&probability), "solutions": [output::solution_json(&plan)] }),
        )?,
        false => {
            output::print(output::solution_text(&format!("survives with probability {probability}"), &plan))?
        }
    }
    Ok(Outcome::Answered)
}
