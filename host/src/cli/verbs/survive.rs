use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::json;

use crate::api::questions::share_text;
use crate::api::{Judgement, Survival};
use crate::cli::input::ProblemArgs;
use crate::cli::searching::SearchArgs;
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
    #[command(flatten)]
    search: SearchArgs,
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
    let Some(Survival { solution: plan, numerator, denominator, stopped, log_bound }) = problem.survive(
        &args.failure,
        plan.as_ref(),
        &args.search.options_if(plan.is_none(), &problem, session)?,
    )?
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
    let bound = log_bound.map(chance_text);
    if session.json {
        let mut json = json!({ "probability": output::decimal_json(&probability), "solutions": [output::solution_json(&plan)] });
        if stopped.is_some() {
            (json["status"], json["bound"]) =
                ("limit".into(), bound.as_deref().map(output::decimal_json).into());
        }
        output::print(json)?;
    } else {
        let bound = bound.map(|bound| format!("; none is above {bound}")).unwrap_or_default();
        let doubt =
            if stopped.is_some() { format!(" (not proven the likeliest{bound})") } else { String::new() };
        output::print(output::solution_text(
            &format!("survives with probability {probability}{doubt}"),
            &plan,
        ))?;
    }
    Ok(Outcome::after(stopped))
}

/// A chance from its natural logarithm, rounded up. It may be below the range of a float.
fn chance_text(logarithm: f64) -> String {
    let decimal = logarithm / std::f64::consts::LN_10;
    let digits = (10_f64.powf(decimal - decimal.floor()) * 1e4).ceil() / 1e4;
    format!("{digits}e{}", decimal.floor() as i64)
}
