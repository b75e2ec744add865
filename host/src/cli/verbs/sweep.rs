use frontis_sdk::{Error, Number, Result};
use num_bigint::BigUint;
use serde_json::{Map, Value, json};

use crate::api::SweepRow;
use crate::api::questions::ranges::MOST_ROWS;
use crate::cli::input::ProblemArgs;
use crate::cli::objective::ObjectiveArgs;
use crate::cli::searching::SearchArgs;
use crate::cli::{Outcome, Session, output};
use crate::report;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// A key with its values: KEY=FIRST..LAST:STEP (the step is 1 if left out) or KEY=A,B,C. Several multiply
    #[arg(long, required = true, value_name = "KEY=VALUES")]
    over: Vec<String>,
    #[command(flatten)]
    objective: ObjectiveArgs,
    #[command(flatten)]
    search: SearchArgs,
    /// Print CSV in place of a table
    #[arg(long)]
    csv: bool,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let (objective, problem) = (args.objective.get()?, args.problem.load(session)?);
    let over = args
        .over
        .iter()
        .map(|over| parse_over(over).map_err(|error| error.at(format_args!("--over {over}"))));
    let over: Vec<_> = over.collect::<Result<_>>()?;
    let names: Vec<&str> = over.iter().map(|&(name, _)| name).collect();
    let options = args.search.options_if(objective.is_some(), &problem, session)?;
    let rows = problem.sweep(&over, objective.as_ref(), &options)?;
    if session.json {
        output::print(json!({ "rows": rows.iter().map(|row| row.to_json(&names)).collect::<Value>() }))?;
    } else {
        let has_gaps = rows.iter().any(|row| row.bound.is_some() && row.bound != row.value);
        let width = names.len() + if objective.is_some() { 3 + usize::from(has_gaps) } else { 1 };
        let heading =
            names.iter().chain(&["count", "status", "value", "bound"]).map(|&name| name.to_owned()).collect();
        let lines = [heading]
            .into_iter()
            .chain(rows.iter().map(SweepRow::cells))
            .map(|cells: Vec<String>| cells[..width].to_vec());
        if args.csv { print_csv(lines)? } else { output::print_table(&lines.collect::<Vec<_>>())? }
    }
    Ok(Outcome::after(rows.into_iter().find_map(|row| row.stopped)))
}

fn parse_over(text: &str) -> Result<(&str, Vec<String>)> {
    let (name, values) =
        text.split_once('=').ok_or_else(|| Error::input("expected KEY=FIRST..LAST:STEP or KEY=A,B,C"))?;
    let Some((first, rest)) = values.split_once("..") else {
        return Ok((name, values.split(',').map(str::to_owned).collect()));
    };
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    let (first, last, step): (Number, Number, Number) = (first.parse()?, last.parse()?, step.parse()?);
    if step <= Number::default() || last < first {
        return Err(Error::input("a range goes upwards, by a step above 0"));
    }
    let values =
        std::iter::successors(Some(first), |value| Some(value + &step)).take_while(|value| *value <= last);
    Ok((name, values.take(MOST_ROWS + 1).map(|value| value.to_string()).collect()))
}

impl SweepRow {
    fn cells(&self) -> Vec<String> {
        let count = self.count.as_ref().map_or("limit".to_owned(), BigUint::to_string);
        let rest = [
            self.status.map(|status| status.to_string()),
            self.value.as_ref().map(Number::to_string),
            self.bound.as_ref().map(Number::to_string),
        ];
        self.values.iter().cloned().chain([count]).chain(rest.map(Option::unwrap_or_default)).collect()
    }

    fn to_json(&self, names: &[&str]) -> Value {
        let keys: Map<String, Value> = names
            .iter()
            .zip(&self.values)
            .map(|(&name, value)| (name.into(), value.as_str().into()))
            .collect();
        let (count, value) =
            (self.count.as_ref().map(BigUint::to_string), self.value.as_ref().map(output::number_json));
        json!({ "keys": keys, "count": count, "status": self.status, "value": value, "bound": self.bound.as_ref().map(output::number_json) })
    }
}

fn print_csv(lines: impl Iterator<Item = Vec<String>>) -> Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for cells in lines {
        writer
            .write_record(cells.iter().map(|cell| report::inert(cell)))
            .map_err(|error| Error::input(error.to_string()))?;
    }
    let bytes = writer.into_inner().map_err(|error| Error::input(error.to_string()))?;
    output::print(String::from_utf8_lossy(&bytes).trim_end())
}
