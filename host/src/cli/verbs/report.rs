use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use frontis_sdk::{Error, ErrorKind, Graph, Result};
use num_bigint::BigUint;
use serde_json::json;

use super::generate::extension;
use crate::api::Problem;
use crate::cli::input::{ObjectiveArgs, ProblemArgs};
use crate::cli::{Outcome, Session, output};
use crate::files::replace_file;
use crate::model::{Engine, Objective, Options, Status};
use crate::report::{Report, Share, Subject, grouped};

const SAMPLES_ON_A_PAGE: usize = 10;
/// The best plan is often found where the plans are far too many to count. A page that has it does
/// not wait longer than this for a count that nobody asked for.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(clap::Args)]
pub(in crate::cli) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    objective: ObjectiveArgs,
    /// A page (.html), a figure (.svg), an assignment table (.csv) or a map layer (.geojson)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How many uniform samples to show [default: 10 on a page; elsewhere 1 if there is no objective]
    #[arg(long, value_name = "N")]
    samples: Option<usize>,
    /// The same seed gives the same samples
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Draw each edge's or vertex's share of all solutions, in place of a plan (.svg)
    #[arg(long, conflicts_with_all = ["samples", "minimize", "maximize"])]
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
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Page,
    Figure,
    Table,
    GeoJson,
}

impl Args {
    /// The format, and the number of samples.
    fn contents(&self, has_objective: bool) -> Result<(Format, usize)> {
        let format = match extension(&self.output).as_str() {
            "html" | "htm" => Format::Page,
            "svg" => Format::Figure,
            "csv" => Format::Table,
            "geojson" => Format::GeoJson,
            _ => return Err(Error::input("the output's name must end in .html, .svg, .csv or .geojson")),
        };
        let usual = if format == Format::Page {
            SAMPLES_ON_A_PAGE
        } else {
            usize::from(!has_objective && !self.marginals)
        };
        let samples = self.samples.unwrap_or(usual);
        let plans = samples.saturating_add(usize::from(has_objective));
        match format {
            _ if self.crosscheck && format != Format::Page => {
                Err(Error::input("--crosscheck needs a page: use .html"))
            }
            Format::Table | Format::GeoJson if self.marginals => {
                Err(Error::input("--marginals draws a figure: use .svg or .html"))
            }
            Format::Figure | Format::GeoJson if plans > 1 => {
                Err(Error::input("this format holds one plan: use .html or .csv for several"))
            }
            _ if plans == 0 && format != Format::Page && !self.marginals => {
                Err(Error::input("with --samples 0 and no objective there is no plan to write"))
            }
            _ => Ok((format, samples)),
        }
    }
}

pub(super) fn run(args: Args, session: &Session) -> Result<Outcome> {
    let objective = args.objective.get()?;
    let (format, samples) = args.contents(objective.is_some())?;
    let problem = args.problem.load(session)?;
    check_output(&args.output, problem.graph())?;
    let subject = Subject::new(&problem, args.weight.as_deref(), args.capacity.as_deref())?;
    if format == Format::GeoJson {
        subject.require_places()?;
    }
    let mut report = Report::new(&subject);
    let mut outcome = Outcome::Answered;
    if let Some(objective) = &objective {
        outcome = add_best(&mut report, &problem, objective, &session.options)?;
    }
    if objective.is_none() || (samples > 0 && outcome == Outcome::Answered && !report.plans.is_empty()) {
        let mut options = session.options.clone();
        let is_extra = objective.is_some() && args.samples.is_none() && options.deadline.is_none();
        options.deadline = options.deadline.or(is_extra.then(|| Instant::now() + PATIENCE));
        if objective.is_some() && matches!(options.engine, Engine::Cuts | Engine::Compact) {
            options.engine = Engine::Auto;
        }
        let with_shares = format == Format::Page || args.marginals;
        match add_family(&mut report, &problem, (samples, args.seed), with_shares, &options) {
            Err(error)
                if is_extra && error.kind() != ErrorKind::Plugin && !options.interrupt.load(Relaxed) =>
            {
                report.remarks.push(format!(
                    "The count, samples and shares are left out; --samples N insists on them: {error}"
                ));
            }
            Err(error) if error.kind() == ErrorKind::Limit && !report.plans.is_empty() => {
                report.remarks.push(format!("This report is incomplete: {error}"));
                outcome = Outcome::Stopped;
            }
            other => other?,
        }
    }
    if report.count == Some(BigUint::ZERO) {
        let reason = problem.obstacle()?.map(|reason| format!(": {reason}"));
        report.remarks.push(format!("There is no solution{}.", reason.unwrap_or_default()));
    }
    if args.crosscheck && outcome == Outcome::Answered {
        outcome = add_crosscheck(&mut report, &problem, objective.as_ref(), &session.options)?;
    }
    let content = match format {
        Format::Page => report.page().into_bytes(),
        Format::Figure => report.figure().into_bytes(),
        Format::Table => report.table()?,
        Format::GeoJson => report.geojson()?.into_bytes(),
    };
    replace_file(&args.output, &content)?;
    report.remarks.iter().for_each(output::warn);
    let (file, count) = (args.output.display().to_string(), report.count.as_ref().map(BigUint::to_string));
    match session.json {
        true => output::print(json!({ "output": file, "plans": report.plans.len(), "count": count }))?,
        false => output::print(format_args!("wrote {file}"))?,
    }
    Ok(outcome)
}

/// Before any long work, and because a table or a map can be input and output alike.
fn check_output(output: &Path, graph: &Graph) -> Result<()> {
    let fault = |cause: &str| Err(Error::input(format!("cannot write {}: {cause}", output.display())));
    let mut sources =
        graph.data().vertex_columns.iter().map(|column| &column.source).chain([&graph.data().source]);
    match (output.canonicalize(), output.parent()) {
        (Ok(own), _)
            if sources
                .any(|source| std::fs::canonicalize(source.as_str()).is_ok_and(|input| input == own)) =>
        {
            fault("it is the input")
        }
        (_, Some(folder)) if !Path::new(".").join(folder).is_dir() => fault("there is no such folder"),
        _ => Ok(()),
    }
}

fn add_best(
    report: &mut Report,
    problem: &Problem,
    objective: &Objective,
    options: &Options,
) -> Result<Outcome> {
    let optimum = problem.optimize(objective, 1, options)?;
    if optimum.status == Status::Infeasible {
        report.count = Some(BigUint::ZERO);
    }
    let heading = if optimum.stopped.is_some() { "Best plan found" } else { "Best plan" };
    for (solution, value) in optimum.solutions {
        report.plans.push(report.subject.plan(
            "best",
            &format!("{heading}: {objective}, {}", grouped(value)),
            solution,
        ));
    }
    match optimum.stopped {
        None => Ok(Outcome::Answered),
        Some(limit) if report.plans.is_empty() => Err(limit),
        Some(limit) => {
            let bound = optimum.bound.map(|bound| format!(" (the bound is {bound})"));
            report.remarks.push(format!("A better plan may exist{}: {limit}", bound.unwrap_or_default()));
            Ok(Outcome::Stopped)
        }
    }
}

fn add_family(
    report: &mut Report,
    problem: &Problem,
    (samples, seed): (usize, u64),
    with_shares: bool,
    options: &Options,
) -> Result<()> {
    let family = problem.family(options)?;
    report.count = Some(family.count().clone());
    if *family.count() == BigUint::ZERO {
        return Ok(());
    }
    for (solution, number) in family.sample(samples, seed, options)?.into_iter().zip(1..) {
        let title = format!("Random plan {number}, seed {seed}");
        report.plans.push(report.subject.plan(&format!("sample_{number}"), &title, solution));
    }
    if with_shares {
        report.shares =
            Some(family.marginals(options)?.iter().map(|part| Share::new(part, family.count())).collect());
    }
    Ok(())
}

fn add_crosscheck(
    report: &mut Report,
    problem: &Problem,
    objective: Option<&Objective>,
    options: &Options,
) -> Result<Outcome> {
    let crosscheck = report.crosscheck.insert(problem.crosscheck(objective, options)?);
    report
        .remarks
        .extend(crosscheck.disagreements.iter().map(|one| format!("The cross-check failed: {one}")));
    if !crosscheck.disagreements.is_empty() {
        return Ok(Outcome::Failed);
    }
    if crosscheck.agree() {
        return Ok(Outcome::Answered);
    }
    report
        .remarks
        .push("The cross-check is undecided: fewer than two engines or methods finished.".to_owned());
    Ok(if crosscheck.runs.iter().any(|run| run.stopped.is_some()) {
        Outcome::Stopped
    } else {
        Outcome::Answered
    })
}
