use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::json;

use crate::api::Judgement;
use crate::api::questions::share_text;
use crate::api::questions::survival::Risks;
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::model::Run;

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
    let (graph, universe) = (problem.graph(), problem.universe()?);
    let risks = Risks::new(graph, universe, &args.failure)?;
    let plan = match &args.solution {
        Some(path) => match problem.check_file(path, &session.options)? {
            Judgement::Valid(plan) => Some(plan),
            Judgement::Invalid(violations) => return super::check::print_verdict(&violations, session),
        },
        None => risks.safest(&problem.family(&session.options)?, &Run::on_this_thread(&session.options))?,
    };
    let Some(plan) = plan else {
        output::print_no_solution(
            &problem,
            session.json,
            json!({ "probability": null, "solutions": [] }),
            "",
        )?;
        return Ok(Outcome::Answered);
    };
    let chance = risks.survival(&plan);
    let probability = share_text(&chance.above, &chance.below);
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
