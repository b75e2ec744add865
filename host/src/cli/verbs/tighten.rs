use std::path::Path;

use frontis_sdk::{Number, Result};
use serde_json::{Value, json};

use crate::api::{Tightest, Toward};
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// The bound, as KEY or PLUGIN.KEY. Its value in the constraint, if it has one, is where the search starts
    key: String,
    /// Find the least value [default, unless the key's name holds "min"]
    #[arg(long, conflicts_with = "greatest")]
    least: bool,
    /// Find the greatest value
    #[arg(long)]
    greatest: bool,
}

pub(super) fn run(mut args: Args, session: &Session) -> Result<Outcome> {
    // `tighten KEY INPUT` reads as well as `tighten INPUT KEY`.
    if !args.problem.input.exists() && Path::new(&args.key).exists() {
        let input = std::mem::replace(&mut args.problem.input, args.key.into());
        args.key = input.to_string_lossy().into_owned();
    }
    let problem = args.problem.load(session)?;
    let toward = args.least.then_some(Toward::Least).or(args.greatest.then_some(Toward::Greatest));
    let Tightest { status, key, value, solution, stopped } =
        problem.tighten(&args.key, toward, &session.options)?;
    let outcome = Outcome::after(stopped);
    if session.json {
        output::print(json!({
            "status": status,
            "key": key,
            "value": value.as_ref().map(output::number_json),
            "exact": value.as_ref().map(Number::to_string),
            "solutions": solution.iter().map(output::solution_json).collect::<Value>(),
        }))?;
    } else {
        let about = |value: &Number| {
            if value.to_string().contains('/') {
                format!(" (about {:.6})", value.to_f64())
            } else {
                String::new()
            }
        };
        let value = value.map_or_else(
            || format!("no tightest {}", key),
            |value| format!("{}={value}{}", key, about(&value)),
        );
        output::print(format_args!("{status}: {value}"))?;
        solution
            .iter()
            .try_for_each(|solution| output::print(output::solution_text("solution", solution)))?;
    }
    Ok(outcome)
}
