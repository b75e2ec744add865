use frontis_sdk::{Result, list_names};
use serde_json::{Value, json};

use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::model::{item_json, item_name};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    /// Also give the order in which the zdd engine would decide the edges or vertices
    #[arg(long)]
    order: bool,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let (graph, universe, info) =
        (problem.graph(), problem.universe()?, problem.info(args.order, &session.options)?);
    let mut facts = json!(info);
    facts.as_object_mut().into_iter().for_each(|facts| facts.retain(|_, fact| !fact.is_null()));
    if let Some(order) = info.order {
        let order = order.into_iter().map(|item| item as u32);
        facts["order"] = match session.json {
            true => order.map(|item| item_json(graph, universe, item)).collect(),
            false => order.map(|item| item_name(graph, universe, item)).collect::<Vec<_>>().join(" ").into(),
        };
    }
    if session.json {
        return output::print(facts).map(|()| Outcome::Answered);
    }
    facts.as_object_mut().map(|facts| facts.shift_remove("outlook"));
    let line = |(name, value): (&String, &Value)| {
        let text = match value {
            Value::Array(names) => list_names(names.iter().filter_map(Value::as_str)),
            Value::String(text) => text.clone(),
            Value::Object(outlook) => {
                let [exact, expect] =
                    ["exact", "expect"].map(|key| outlook[key].as_str().unwrap_or_default());
                format!("an exact answer is {exact}: {expect}")
            }
            number => number.to_string(),
        };
        vec![name.replace('_', " "), text]
    };
    output::print_table(&facts.as_object().into_iter().flatten().map(line).collect::<Vec<_>>())?;
    Ok(Outcome::Answered)
}
