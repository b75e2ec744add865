use std::num::NonZeroUsize;
use std::path::PathBuf;

use frontis_sdk::Result;
use serde_json::{Value, json};

use crate::cli::input::ProblemArgs;
use crate::cli::objective::ObjectiveArgs;
use crate::cli::searching::SearchArgs;
use crate::cli::{Outcome, Session, output};
use crate::model::{Optimum, Options, Status, percent};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    objective: ObjectiveArgs,
    /// How many of the best solutions to give
    #[arg(long, value_name = "N", default_value = "1")]
    top: NonZeroUsize,
    #[command(flatten)]
    search: SearchArgs,
    /// The seed of the search. With --threads 1, a run with the same seed repeats
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Also save the MIP for another solver, as FILE.lp or FILE.mps
    #[arg(long, value_name = "FILE")]
    pub write_model: Option<PathBuf>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let objective = args.objective.required()?;
    let problem = args.problem.load(session)?;
    let options = &Options { seed: args.seed, ..args.search.options(&problem, session)? };
    let (warnings, found) = match &args.write_model {
        Some(path) => problem.write_model_for(path, &objective, args.top.get(), options)?,
        None => (Vec::new(), None),
    };
    warnings.iter().for_each(|warning| output::warn(format_args!("warning: {warning}")));
    let optimum = found.map_or_else(|| problem.optimize(&objective, args.top.get(), options), Ok)?;
    match (optimum.status, session.json) {
        (Status::Infeasible, as_json) => {
            output::print_no_solution(&problem, as_json, to_json(&optimum), "infeasible")?
        }
        (_, true) => output::print(to_json(&optimum))?,
        (_, false) => print_text(&optimum)?,
    }
    Ok(optimum.stopped.map_or(Outcome::Answered, |limit| {
        output::warn(format_args!("stopped: {limit}"));
        Outcome::Stopped
    }))
}

fn to_json(optimum: &Optimum) -> Value {
    let solutions = optimum.solutions.iter().zip(&optimum.values).map(|((solution, value), values)| {
        let mut json = output::solution_json(solution);
        json["value"] = output::number_json(value);
        if values.len() > 1 {
            json["values"] = values.iter().map(output::number_json).collect();
        }
        json
    });
    json!({
        "status": optimum.status,
        "value": optimum.value().map(output::number_json),
        "bound": optimum.bound.as_ref().map(output::number_json),
        "solutions": solutions.collect::<Value>(),
        "gap": optimum.gap().map(|gap| output::number_json(&gap)),
        "engine": optimum.engine.map(|engine| engine.to_string()),
    })
}

fn print_text(optimum: &Optimum) -> Result<()> {
    let value = optimum.value().map_or("no solution found".to_owned(), |value| format!("value {value}"));
    let bound = optimum.bound.as_ref().map(|bound| format!(", bound {bound}")).unwrap_or_default();
    let gap = optimum.gap().map(|gap| format!(", gap {}", percent(&gap))).unwrap_or_default();
    let unproven = if optimum.stopped.is_some() { bound + &gap } else { String::new() };
    output::print(format_args!("{}: {value}{unproven}", optimum.status))?;
    optimum.solutions.iter().zip(&optimum.values).zip(1..).try_for_each(|(((solution, _), values), rank)| {
        let value = values.iter().map(ToString::to_string).collect::<Vec<_>>().join(", then ");
        output::print(output::solution_text(&format!("solution {rank}, value {value}"), solution))
    })
}
