use std::path::PathBuf;

use frontis_sdk::Result;
use num_bigint::BigUint;
use serde_json::json;

use crate::api::Judgement;
use crate::cli::input::ProblemArgs;
use crate::cli::objective::ObjectiveArgs;
use crate::cli::searching::SearchArgs;
use crate::cli::{Outcome, Session, output};
use crate::report::{MapLayer, ReportOptions};

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    objective: ObjectiveArgs,
    #[command(flatten)]
    search: SearchArgs,
    /// A page (.html), a figure (.svg), an assignment table (.csv) or a map (.gpkg, .geojson)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// A plan to show first, as for `check`
    #[arg(long, value_name = "FILE")]
    solution: Option<PathBuf>,
    /// Plot the histogram of this measure, with each plan marked (.html) [default: the first objective]
    #[arg(long, value_name = "MEASURE")]
    of: Option<String>,
    /// Place each plan among this many uniform samples, by --of or else by cut (.html)
    #[arg(long, value_name = "N", conflicts_with = "marginals")]
    ensemble: Option<usize>,
    /// Add box plots of this ratio of two vertex attributes in each part of the ensemble
    #[arg(long, value_name = "ATTR/ATTR", requires = "ensemble")]
    share: Option<String>,
    /// How many uniform samples to show [default: 10 on a page; elsewhere 1 if there is no objective]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// The same seed gives the same samples
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Draw each edge's or vertex's share of all solutions, in place of a plan (.svg)
    #[arg(long, conflicts_with_all = ["samples", "minimize", "maximize", "solution", "of"])]
    marginals: bool,
    /// Add the answers of every engine and method (.html)
    #[arg(long)]
    crosscheck: bool,
    /// The vertex attribute that loads are sums of [default: a constraint's `weight`]
    #[arg(long, value_name = "ATTR")]
    weight: Option<String>,
    /// The vertex attribute with each root's capacity [default: a constraint's `limit` times its `factor`]
    #[arg(long, value_name = "ATTR")]
    capacity: Option<String>,
    /// Write only this layer of a map (.gpkg, .geojson)
    #[arg(long, value_name = "LAYER")]
    export: Option<MapLayer>,
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let problem = args.problem.load(session)?;
    let plan = match args.solution.map(|path| problem.check_file(&path, &session.options)).transpose()? {
        Some(Judgement::Valid(plan)) => Some(plan),
        Some(invalid) => return super::check::print_verdict(invalid.violations(), session),
        None => None,
    };
    let Args { of, ensemble, share, samples, seed, marginals, crosscheck, weight, capacity, export, .. } =
        args;
    let wanted = ReportOptions {
        objective: args.objective.get()?,
        plan,
        of,
        ensemble,
        share,
        samples,
        seed,
        marginals,
        crosscheck,
        weight,
        capacity,
        export,
    };
    let options = args.search.options_if(wanted.objective.is_some(), &problem, session)?;
    let report = problem.report(&args.output, &wanted, &options)?;
    report.remarks.iter().for_each(output::warn);
    let (file, count) = (args.output.display().to_string(), report.count.as_ref().map(BigUint::to_string));
    match session.json {
        true => output::print(json!({ "output": file, "plans": report.plans, "count": count }))?,
        false => output::print(format_args!("wrote {file}"))?,
    }
    Ok(match (report.has_failed, report.is_incomplete) {
        (true, _) => Outcome::Failed,
        (_, true) => Outcome::Stopped,
        _ => Outcome::Answered,
    })
}
