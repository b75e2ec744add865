use std::path::{Path, PathBuf};

use frontis_sdk::{Error, Result};
use serde_json::{Value, json};

use crate::api::questions::estimate::scientific;
use crate::api::{Drawn, Sample, Sampler};
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, estimates, output};
use crate::model::Method;
use crate::report::{Ensemble, WEIGHT_DIGITS};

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
    /// How to draw
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// Write a CSV table with a row for each sample, and each vertex's part in a column; - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Add a column with this measure to the table; repeatable
    #[arg(long = "measure", value_name = "MEASURE", requires = "output")]
    measures: Vec<String>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let (problem, options) = (args.problem.load(session)?, &session.options);
    let file = args.output.as_deref().filter(|path| *path != Path::new("-"));
    if session.json && args.output.is_some() && file.is_none() {
        return Err(Error::input("standard output takes the table or the JSON, not both"));
    }
    let table = args.output.as_ref().map(|_| Ensemble::new(&problem, &args.measures, file)).transpose()?;
    let advice = "--method weighted reaches further, with samples that are not uniform";
    let sampler = estimates::advising(advice, problem.sampler(args.n, args.method, options))?;
    let (n, seed) = (args.n, estimates::seed_or_new(args.seed));
    let mut json = sampler.count().map_or(json!({}), |count| json!({ "count": count.to_string() }));
    json["seed"] = seed.into();
    let drawn = match &table {
        Some(table) => table.write(&sampler, n, seed, options)?,
        None if session.json => {
            stream_json(&sampler, std::mem::replace(&mut json, json!({})), (n, seed), session)?
        }
        None => stream_text(&sampler, (n, seed), session)?,
    };
    let is_empty = sampler
        .count()
        .map_or(n > 0 && drawn.samples == 0 && drawn.stopped.is_none(), |count| count.bits() == 0);
    if session.json {
        json["method"] = sampler.method().to_string().into();
        let more = [
            ("output", file.map(|file| file.display().to_string().into())),
            ("samples", file.map(|_| drawn.samples.into())),
            ("rate", drawn.draws_for_one.map(|draws| draws.recip().into())),
            ("effective_size", drawn.effective_size.map(Value::from)),
            ("reason", if is_empty { problem.obstacle()?.map(Value::from) } else { None }),
        ];
        more.into_iter()
            .filter_map(|(key, value)| Some((key, value?)))
            .for_each(|(key, value)| json[key] = value);
        let text = json.to_string();
        output::print(if file.is_some() { text } else { text.replacen('{', "],", 1) })?;
    } else if is_empty {
        output::print_no_solution(&problem, false, json, "")?;
    } else {
        let how = match (drawn.draws_for_one, drawn.effective_size) {
            (Some(draws), _) => format!(", exactly uniform: 1 in {draws:.1} draws from a superset passed"),
            (_, Some(size)) => {
                format!(", not uniform: with their weights they tell as much as {size:.1} uniform ones")
            }
            _ => String::new(),
        };
        match (file, &table) {
            (Some(file), _) => output::print(format_args!(
                "wrote {} samples to {}, by seed {seed}{how}",
                drawn.samples,
                file.display()
            ))?,
            (None, Some(_)) => output::warn(format_args!("{} samples, by seed {seed}{how}", drawn.samples)),
            (None, None) if how.is_empty() => {}
            (None, None) => output::print(format_args!("{} samples{how}", drawn.samples))?,
        }
    }
    Ok(Outcome::after(drawn.stopped))
}

fn weight_text(ln: f64) -> String {
    scientific(ln, WEIGHT_DIGITS, f64::round)
}

/// Leaves the list of the solutions open, after the fields of `first`.
fn stream_json(sampler: &Sampler, first: Value, (n, seed): (usize, u64), session: &Session) -> Result<Drawn> {
    let first = first.to_string();
    let mut opening = Some(format!("{},\"solutions\":[", &first[..first.len() - 1]));
    let drawn = sampler.draw(n, seed, &session.options, |Sample { solution, ln_weight }| {
        let mut json = output::solution_json(&solution);
        ln_weight.into_iter().for_each(|ln| json["weight"] = weight_text(ln).into());
        output::stream(format_args!("{}{json}", opening.take().as_deref().unwrap_or(",")))
    })?;
    output::stream(format_args!("{}", opening.unwrap_or_default())).map(|()| drawn)
}

fn stream_text(sampler: &Sampler, (n, seed): (usize, u64), session: &Session) -> Result<Drawn> {
    // It waits for the first sample, so that a run which fails at once prints nothing.
    let mut heading = match sampler.count() {
        Some(count) if count.bits() == 0 => String::new(),
        Some(count) => format!("{n} of {count} solutions, by seed {seed}\n"),
        None => format!("{n} solutions, by seed {seed} and the {} method\n", sampler.method()),
    };
    let mut number = 0;
    let drawn = sampler.draw(n, seed, &session.options, |Sample { solution, ln_weight }| {
        number += 1;
        let weight = ln_weight.map(|ln| format!(", of weight {}", weight_text(ln))).unwrap_or_default();
        let text = output::solution_text(&format!("sample {number}{weight}"), &solution);
        output::stream(format_args!("{}{text}\n", std::mem::take(&mut heading)))
    })?;
    output::stream(format_args!("{heading}")).map(|()| drawn)
}
