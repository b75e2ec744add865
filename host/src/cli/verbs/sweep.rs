use frontis_sdk::{Error, ErrorKind, Number, Result};
use num_bigint::BigUint;
use serde_json::{Map, Value, json};

use crate::api::Problem;
use crate::api::questions::Key;
use crate::cli::input::{ObjectiveArgs, ProblemArgs};
use crate::cli::{Outcome, Session, output};
use crate::model::{Objective, Status};
use crate::report;

const MOST_ROWS: usize = 100_000;

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// A key with its values: KEY=FIRST..LAST:STEP (the step is 1 if left out) or KEY=A,B,C. Several multiply
    #[arg(long, required = true, value_name = "KEY=VALUES")]
    over: Vec<String>,
    #[command(flatten)]
    objective: ObjectiveArgs,
    /// Print CSV in place of a table
    #[arg(long)]
    csv: bool,
}

struct Row {
    values: Vec<String>,
    count: Option<BigUint>,
    /// Without an objective it is only set after a limit.
    status: Option<Status>,
    optimum: Option<Number>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let (objective, problem) = (args.objective.get()?, args.problem.load(session)?);
    let (mut names, mut cases) = (Vec::new(), vec![(Vec::new(), problem.clone())]);
    for over in &args.over {
        let (name, values) = parse_over(over).map_err(|error| error.at(format_args!("--over {over}")))?;
        let key = &Key::find(&problem, name)?;
        if cases.len() * values.len() > MOST_ROWS || names.contains(&name) {
            return Err(Error::input(format!(
                "a sweep varies each key once, and has at most {MOST_ROWS} rows"
            )));
        }
        names.push(name);
        let vary = |(set, case): &(Vec<String>, Problem)| {
            values
                .iter()
                .map(|value| ([&set[..], std::slice::from_ref(value)].concat(), key.set(case, value)))
                .collect::<Vec<_>>()
        };
        cases = cases.iter().flat_map(vary).collect();
    }
    // A bad value should not come to light hours in.
    cases.iter().try_for_each(|(_, case)| case.instance().map(drop))?;

    let mut first_limit = None;
    let rows = cases
        .into_iter()
        .map(|(values, case)| solve(values, &case, objective.as_ref(), session, &mut first_limit));
    let rows: Vec<Row> = rows.collect::<Result<_>>()?;
    if session.json {
        output::print(json!({ "rows": rows.iter().map(|row| row.to_json(&names)).collect::<Value>() }))?;
    } else {
        let width = names.len() + if objective.is_some() { 3 } else { 1 };
        let heading =
            names.iter().chain(&["count", "status", "value"]).map(|&name| name.to_owned()).collect();
        let lines = [heading]
            .into_iter()
            .chain(rows.iter().map(Row::cells))
            .map(|cells: Vec<String>| cells[..width].to_vec());
        if args.csv { print_csv(lines)? } else { output::print_table(&lines.collect::<Vec<_>>())? }
    }
    Ok(first_limit.map_or(Outcome::Answered, |limit| {
        output::warn(format_args!("stopped: {limit}"));
        Outcome::Stopped
    }))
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

fn solve(
    values: Vec<String>,
    case: &Problem,
    objective: Option<&Objective>,
    session: &Session,
    first_limit: &mut Option<Error>,
) -> Result<Row> {
    let mut row = Row { values, count: None, status: None, optimum: None };
    match case.count(&session.options) {
        Ok(count) => row.count = Some(count),
        Err(limit) if limit.kind() == ErrorKind::Limit => {
            first_limit.get_or_insert(limit);
            row.status = Some(Status::Limit);
        }
        Err(error) => return Err(error),
    }
    if let Some(objective) = objective {
        let optimum = case.optimize(objective, 1, &session.options)?;
        row.optimum = optimum.value().cloned();
        row.status = Some(optimum.status);
        *first_limit = first_limit.take().or(optimum.stopped);
    }
    Ok(row)
}

impl Row {
    fn cells(&self) -> Vec<String> {
        let count = self.count.as_ref().map_or("limit".to_owned(), BigUint::to_string);
        let rest =
            [self.status.map(|status| status.to_string()), self.optimum.as_ref().map(Number::to_string)];
        self.values.iter().cloned().chain([count]).chain(rest.map(Option::unwrap_or_default)).collect()
    }

    fn to_json(&self, names: &[&str]) -> Value {
        let keys: Map<String, Value> = names
            .iter()
            .zip(&self.values)
            .map(|(&name, value)| (name.into(), value.as_str().into()))
            .collect();
        let (count, value) =
            (self.count.as_ref().map(BigUint::to_string), self.optimum.as_ref().map(output::number_json));
        json!({ "keys": keys, "count": count, "status": self.status, "value": value })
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
