use frontis_sdk::Result;
use serde_json::{Value, json};

use crate::cli::input::ProblemArgs;
use crate::cli::objective::ObjectiveArgs;
use crate::cli::{Outcome, Session, output};
use crate::model::Status;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    objectives: ObjectiveArgs,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let (both, problem) = (args.objectives.required()?, args.problem.load(session)?);
    let front = problem.tradeoff(&both, &session.options)?;
    let plans = || front.solutions.iter().map(|(solution, _)| solution).zip(&front.values);
    let solutions = plans().map(|(solution, values)| {
        let mut json = output::solution_json(solution);
        json["values"] = values.iter().map(output::number_json).collect();
        json
    });
    let json = json!({ "status": front.status, "solutions": solutions.collect::<Value>() });
    match (front.status, session.json) {
        (Status::Infeasible, as_json) => output::print_no_solution(&problem, as_json, json, "infeasible")?,
        (_, true) => output::print(json)?,
        (_, false) => {
            let heading =
                both.aims().map(|(measure, _)| measure).chain(["plan"]).map(str::to_owned).collect();
            let rows = plans().map(|(plan, values)| {
                values.iter().map(ToString::to_string).chain([output::solution_line(plan)]).collect()
            });
            output::print_table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())?;
        }
    }
    Ok(front.stopped.map_or(Outcome::Answered, |limit| {
        output::warn(format_args!("stopped, so the list is not complete: {limit}"));
        Outcome::Stopped
    }))
}
