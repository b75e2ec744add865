use frontis_sdk::{Result, Universe, list_names};
use serde_json::{Value, json};

use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::engines::interface::{Plan, Question, Solver};
use crate::engines::zdd;
use crate::model::{Instance, Run, item_json, item_name};
use crate::sweep::machines::Machines;

/// Ordering a graph with more edges takes seconds, which a plain description should not.
const MOST_EDGES_ORDERED_UNASKED: usize = 100_000;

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
    let (graph, instance) = (problem.graph(), problem.instance()?);
    let attributes = |on| graph.attribute_names(on).collect::<Vec<_>>();
    let mut facts = json!({
        "vertices": graph.vertex_count(),
        "edges": graph.edge_count(),
        "components": graph.components().len(),
        "vertex_attributes": attributes(Universe::Vertices),
        "edge_attributes": attributes(Universe::Edges),
        "constraints": problem.named().iter().map(ToString::to_string).collect::<Vec<_>>(),
    });
    let order = if let Some(base) = instance.base.as_ref().filter(|_| instance.constraints.is_empty()) {
        facts["count"] = base.count.to_string().into();
        facts["nodes"] = base.circuit.inner_nodes().into();
        base.order.clone()
    } else {
        Run::with(&session.options, |run| predict(&instance, args.order, &mut facts, run))?
    };
    if args.order {
        facts["order"] = match session.json {
            true => order.iter().map(|&item| item_json(graph, instance.universe, item)).collect(),
            false => order
                .iter()
                .map(|&item| item_name(graph, instance.universe, item))
                .collect::<Vec<_>>()
                .join(" ")
                .into(),
        };
    }
    if session.json {
        return output::print(facts).map(|()| Outcome::Answered);
    }
    let line = |(name, value): (&String, &Value)| {
        let text = match value {
            Value::Array(names) => list_names(names.iter().filter_map(Value::as_str)),
            Value::String(text) => text.clone(),
            number => number.to_string(),
        };
        vec![name.replace('_', " "), text]
    };
    output::print_table(&facts.as_object().into_iter().flatten().map(line).collect::<Vec<_>>())?;
    Ok(Outcome::Answered)
}

/// Adds what the zdd engine would face, and returns its order.
fn predict(instance: &Instance, needs_order: bool, facts: &mut Value, run: &Run) -> Result<Vec<u32>> {
    if instance.constraints.is_empty() || zdd::Zdd.applies(Question::Family, instance).is_err() {
        if !needs_order && instance.graph.edge_count() > MOST_EDGES_ORDERED_UNASKED {
            return Ok(Vec::new());
        }
        let order = Machines::of_graph(instance).order(1e7 / (1 + instance.item_count()) as f64, run)?;
        facts["frontier"] = order.frontier.into();
        return Ok(order.items);
    }
    let plan = zdd::Stages::new(instance, false, run)?;
    facts["frontier"] = plan.order.frontier.into();
    facts["predicted_states"] = output::decimal_json(&format!("{:.0e}", plan.forecast()));
    let outlook = match plan.forecast() {
        ..1e7 => "the steps take a second or less",
        ..1e9 => "the steps take seconds to a minute",
        ..1e11 => "the steps take minutes to an hour, and gigabytes",
        _ => "too wide for the zdd engine; tighten a bound, or optimise with --engine cuts",
    };
    let more = if plan.has_later_stages() { "; the weights come on top of that" } else { "" };
    facts["outlook"] = format!("{outlook}{more}").into();
    instance.obstacle().into_iter().for_each(|reason| facts["reason"] = reason.into());
    Ok(plan.order.items.clone())
}
