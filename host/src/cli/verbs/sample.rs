use frontis_sdk::Result;
use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// How many solutions to draw, independently of each other
    #[arg(short, long, default_value_t = 1)]
    n: usize,
    /// The same seed gives the same draws [default: a new one, which is printed]
    #[arg(long)]
    seed: Option<u64>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let family = problem.family(&session.options)?;
    let seed = args.seed.unwrap_or_else(|| fastrand::u32(..).into());
    let solutions = family.sample(args.n, seed, &session.options)?;
    let to_json = || {
        let solutions: Value = solutions.iter().map(output::solution_json).collect();
        json!({ "count": family.count().to_string(), "seed": seed, "solutions": solutions })
    };
    if *family.count() == BigUint::ZERO {
        output::print_no_solution(&problem, session.json, to_json(), "")?;
    } else if session.json {
        output::print(to_json())?;
    } else {
        output::print(format_args!("{} of {} solutions, by seed {seed}", solutions.len(), family.count()))?;
        for (solution, number) in solutions.iter().zip(1..) {
            output::print(output::solution_text(&format!("sample {number}"), solution))?;
        }
    }
    Ok(Outcome::Answered)
}
