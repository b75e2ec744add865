use frontis_sdk::{Error, Result};
use serde_json::{Value, json};

use crate::api::{Attempt, Crosscheck};
use crate::cli::input::ProblemArgs;
use crate::cli::objective::ObjectiveArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    objective: ObjectiveArgs,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let objective = args.objective.get()?;
    let outcome = args.problem.load(session)?.crosscheck(objective.as_ref(), &session.options)?;
    if session.json {
        let runs: Value = outcome.runs.iter().map(to_json).collect();
        output::print(
            json!({ "agree": outcome.agree(), "runs": runs, "disagreements": outcome.disagreements }),
        )?;
    } else {
        print_text(&outcome, objective.is_some())?;
    }
    if !outcome.disagreements.is_empty() {
        return Ok(Outcome::Failed);
    }
    if outcome.agree() {
        return Ok(Outcome::Answered);
    }
    if outcome.runs.len() < 2 && outcome.runs.iter().all(|run| run.stopped.is_none()) {
        let hint =
            if objective.is_none() { "; with --minimize or --maximize the MIP engines join in" } else { "" };
        return Err(Error::input(format!("fewer than two engines or methods apply to this problem{hint}")));
    }
    for run in &outcome.runs {
        run.stopped.iter().for_each(|limit| output::warn(format_args!("stopped: {}: {limit}", run.name())));
    }
    Ok(Outcome::Stopped)
}

fn status(run: &Attempt) -> String {
    let of_count = if run.stopped.is_some() { "limit" } else { "counted" };
    run.status.map_or(of_count.to_owned(), |status| status.to_string())
}

fn to_json(run: &Attempt) -> Value {
    let mut json = json!({ "engine": run.engine.to_string(), "method": run.method, "status": status(run) });
    if run.status.is_some() {
        json["value"] = run.value.as_ref().map(output::number_json).into();
        json["bound"] = run.bound.as_ref().map(output::number_json).into();
    } else {
        json["count"] = run.count.as_ref().map(ToString::to_string).into();
    }
    json["size"] = run.size.as_str().into();
    json["seconds"] = (run.time.as_millis() as f64 / 1000.0).into();
    json
}

fn print_text(outcome: &Crosscheck, optimizes: bool) -> Result<()> {
    let answer: &[&str] = if optimizes { &["value", "bound"] } else { &["count"] };
    let heading = [&["engine", "status"], answer, &["size", "seconds"]].concat();
    let mut table: Vec<Vec<String>> = vec![heading.into_iter().map(str::to_owned).collect()];
    for run in &outcome.runs {
        let answer = match optimizes {
            true => [&run.value, &run.bound].map(|number| number.as_ref().map(ToString::to_string)).to_vec(),
            false => vec![run.count.as_ref().map(ToString::to_string)],
        };
        let size = Some(run.size.clone()).filter(|size| !size.is_empty());
        let seconds = Some(format!("{:.3}", run.time.as_secs_f64()));
        let cells = [Some(run.name()), Some(status(run))].into_iter().chain(answer).chain([size, seconds]);
        table.push(cells.map(|cell| cell.unwrap_or("-".to_owned())).collect());
    }
    output::print_table(&table)?;
    let finished = outcome.runs.iter().filter(|run| run.stopped.is_none()).count();
    match &outcome.disagreements[..] {
        [] if outcome.agree() => {
            output::print(format_args!("agree: {finished} of {} finished", outcome.runs.len()))
        }
        [] => output::print(format_args!("undecided: {finished} of {} finished", outcome.runs.len())),
        all => all.iter().try_for_each(|one| output::print(format_args!("disagree: {one}"))),
    }
}
