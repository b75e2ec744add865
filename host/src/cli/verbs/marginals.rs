use frontis_sdk::Result;
use num_bigint::BigUint;
use serde_json::{Value, json};

use crate::api::Problem;
use crate::api::questions::share_text;
use crate::cli::estimates::{self, EstimateArgs};
use crate::cli::input::ProblemArgs;
use crate::cli::{Outcome, Session, output};
use crate::model::{Estimating, item_json, item_name};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    estimate: EstimateArgs,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    if let Some(asked) = args.estimate.asked() {
        return estimate(&problem, &asked, session);
    }
    let family = estimates::or_estimate(problem.family(&session.options))?;
    let (graph, universe, total) = (family.graph(), family.universe(), family.count());
    if *total == BigUint::ZERO {
        output::print_no_solution(&problem, session.json, json!({ "count": "0", "marginals": [] }), "")?;
        return Ok(Outcome::Answered);
    }
    let marginals = family.marginals(&session.options)?;
    let by_root = problem.assignments(&session.options)?;
    let assignments =
        by_root.iter().flatten().map(|(vertex, root, count)| (graph.name(*vertex), graph.name(*root), count));

    if !session.json {
        output::print(format_args!(
            "The share of the {total} solutions that hold each {}:",
            universe.item()
        ))?;
        for (count, item) in marginals.iter().zip(0..) {
            output::print(format_args!(
                "  {:<20} {}",
                share_text(count, total),
                item_name(graph, universe, item)
            ))?;
        }
        if by_root.is_some() {
            output::print("The share that send each vertex to each root:")?;
        }
        for (vertex, root, count) in assignments {
            output::print(format_args!("  {:<20} {vertex} to {root}", share_text(count, total)))?;
        }
        return Ok(Outcome::Answered);
    }
    let with_share = |mut entry: Value, count: &BigUint| {
        entry["count"] = count.to_string().into();
        entry["share"] = output::decimal_json(&share_text(count, total));
        entry
    };
    let entry = |item| json!({ universe.item(): item_json(graph, universe, item) });
    let marginals: Value =
        marginals.iter().zip(0..).map(|(count, item)| with_share(entry(item), count)).collect();
    let mut answer = json!({ "count": total.to_string(), "marginals": marginals });
    if by_root.is_some() {
        answer["assignments"] = assignments
            .map(|(vertex, root, count)| with_share(json!({ "vertex": vertex, "root": root }), count))
            .collect();
    }
    output::print(answer).map(|()| Outcome::Answered)
}

fn estimate(problem: &Problem, asked: &Estimating, session: &Session) -> Result<Outcome> {
    let (graph, universe) = (problem.graph(), problem.universe()?);
    let marginals = problem.estimate_marginals(asked, &session.options)?;
    let items = (0..).zip(marginals.items);
    let pairs = marginals
        .assignments
        .iter()
        .map(|&(vertex, root, share)| (graph.name(vertex), graph.name(root), share));
    if session.json {
        let mut answer = estimates::to_json(&marginals.count, "count", asked);
        let entry = |item| json!({ universe.item(): item_json(graph, universe, item) });
        answer["marginals"] = items.map(|(item, share)| estimates::with_share(entry(item), share)).collect();
        if !marginals.assignments.is_empty() {
            let entry = |(vertex, root, share)| {
                estimates::with_share(json!({ "vertex": vertex, "root": root }), share)
            };
            answer["assignments"] = pairs.map(entry).collect();
        }
        output::print(answer)?;
    } else {
        output::print(estimates::to_text(&marginals.count, " solutions", asked))?;
        estimates::print_shares(
            universe.item(),
            items.map(|(item, share)| (item_name(graph, universe, item), share)),
        )?;
        if !marginals.assignments.is_empty() {
            let rows = pairs.map(|(vertex, root, share)| (format!("{vertex} to {root}"), share));
            estimates::print_shares("vertex to root", rows)?;
        }
    }
    Ok(Outcome::after(marginals.count.stopped))
}
