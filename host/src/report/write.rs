//! Solves for what a report shows, and writes it.

use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use frontis_sdk::{Error, ErrorKind, Result, Solution};
use num_bigint::BigUint;

use super::contents::Report;
use super::destination::check_output;
use super::map::{Map, MapFormat, MapLayer};
use super::measured::PATIENCE;
use super::plan::Subject;
use super::sampled::{Comparison, PartShare};
use super::share::Share;
use super::text::grouped;
use crate::api::Problem;
use crate::files::{extension, replace_file};
use crate::model::{Engine, Objective, Options, Status};

const SAMPLES_ON_A_PAGE: usize = 10;

/// What a report shows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReportOptions {
    /// Show the best plan by this. With two measures, a page also plots their trade-off.
    pub objective: Option<Objective>,
    /// Show this solution before all others.
    pub plan: Option<Solution>,
    /// The measure of a page's histogram. Default: the objective's first, if that is quickly done.
    pub of: Option<String>,
    /// On a page, place each plan among this many uniform samples, and not among all solutions.
    pub ensemble: Option<usize>,
    /// With an ensemble, two vertex attributes as `PART/WHOLE`, whose ratio in each part gets a box plot.
    pub share: Option<String>,
    /// How many uniform samples to show. Default: 10 on a page; elsewhere 1 if there is no objective.
    pub samples: Option<usize>,
    /// The same seed gives the same samples.
    pub seed: u64,
    /// Draw each edge's or vertex's share of all solutions, in place of a plan.
    pub marginals: bool,
    /// Add the answers of every engine and method to a page.
    pub crosscheck: bool,
    /// The vertex attribute that loads are sums of. Default: a constraint's `weight`.
    pub weight: Option<String>,
    /// The vertex attribute with each root's capacity. Default: a constraint's `limit` times its `factor`.
    pub capacity: Option<String>,
    /// The one layer of a map to write. Default: the usual ones of its format.
    pub export: Option<MapLayer>,
}

impl Default for ReportOptions {
    fn default() -> Self {
        Self {
            objective: None,
            plan: None,
            of: None,
            ensemble: None,
            share: None,
            samples: None,
            seed: 1,
            marginals: false,
            crosscheck: false,
            weight: None,
            capacity: None,
            export: None,
        }
    }
}

/// What a report that was written holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reported {
    /// The number of its plans.
    pub plans: usize,
    /// The number of solutions, if they were counted.
    pub count: Option<BigUint>,
    /// What its reader must know: that there is no solution, or that a limit was reached.
    pub remarks: Vec<String>,
    /// Whether a limit kept something out that was asked for.
    pub is_incomplete: bool,
    /// Whether its cross-check found a disagreement.
    pub has_failed: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Answered,
    Failed,
    Stopped,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Page,
    Figure,
    Table,
    Map(MapFormat),
}

impl ReportOptions {
    /// The format, and the number of samples.
    fn contents(&self, output: &Path) -> Result<(Format, usize)> {
        let given = usize::from(self.objective.is_some()) + usize::from(self.plan.is_some());
        let format = match extension(output).as_str() {
            "html" | "htm" => Format::Page,
            "svg" => Format::Figure,
            "csv" => Format::Table,
            _ => MapFormat::of(output).map(Format::Map).ok_or_else(|| {
                Error::input("the output's name must end in .html, .svg, .csv, .gpkg or .geojson")
            })?,
        };
        let usual = if format == Format::Page {
            SAMPLES_ON_A_PAGE
        } else {
            usize::from(given == 0 && !self.marginals)
        };
        let samples = self.samples.unwrap_or(usual);
        let plans = samples.saturating_add(given);
        match format {
            _ if self.marginals && (given > 0 || self.samples.is_some()) => {
                Err(Error::input("marginals take the place of plans: give no objective and no samples"))
            }
            _ if self.crosscheck && format != Format::Page => {
                Err(Error::input("--crosscheck needs a page: use .html"))
            }
            Format::Page | Format::Figure | Format::Table if self.export.is_some() => {
                Err(Error::input("--export chooses the layer of a map: use .gpkg or .geojson"))
            }
            _ if self.ensemble.is_some_and(|size| size == 0 || format != Format::Page || plans == 0) => {
                Err(Error::input(
                    "--ensemble places a plan among samples, on a page: use .html, with at least one of each",
                ))
            }
            _ if self.share.is_some() && self.ensemble.is_none() => {
                Err(Error::input("--share needs --ensemble"))
            }
            _ if self.of.is_some() && (format != Format::Page || plans == 0) => Err(Error::input(
                "--of places a plan among all, on a page: use .html, with at least one plan",
            )),
            Format::Table | Format::Map(_) if self.marginals => {
                Err(Error::input("--marginals draws a figure: use .svg or .html"))
            }
            Format::Figure | Format::Map(_) if plans > 1 => {
                Err(Error::input("this format holds one plan: use .html or .csv for several"))
            }
            _ if plans == 0 && format != Format::Page && !self.marginals => {
                Err(Error::input("with --samples 0 and no objective there is no plan to write"))
            }
            _ => Ok((format, samples)),
        }
    }
}

impl Problem {
    /// Writes a page (`.html`), a figure (`.svg`), a table (`.csv`) or a map (`.gpkg`, `.geojson`). A limit is
    /// an error only if it leaves nothing to show.
    pub fn report(&self, output: &Path, wanted: &ReportOptions, options: &Options) -> Result<Reported> {
        write(self, output, wanted, options)
    }
}

fn write(problem: &Problem, output: &Path, wanted: &ReportOptions, options: &Options) -> Result<Reported> {
    let ((format, samples), objective) = (wanted.contents(output)?, &wanted.objective);
    check_output(output, problem.graph())?;
    let subject = Subject::new(problem, wanted.weight.as_deref(), wanted.capacity.as_deref())?;
    if matches!(format, Format::Map(_)) {
        // Before any long work.
        Map::new(&subject, wanted.export)?;
    }
    let share = wanted.share.as_deref().map(|share| PartShare::new(problem.graph(), share)).transpose()?;
    let mut report = Report::new(&subject);
    report.add_given(problem, wanted.plan.as_ref(), wanted.of.as_deref(), options)?;
    let mut outcome = Outcome::Answered;
    if let Some(objective) = objective {
        outcome = add_best(&mut report, problem, objective, options)?;
    }
    let has_own = objective.is_some() || wanted.plan.is_some();
    if let Some(size) = wanted.ensemble.filter(|_| outcome == Outcome::Answered) {
        let measure = wanted.of.as_deref().unwrap_or("cut");
        let comparison = Comparison { size, seed: wanted.seed, shown: samples, measure, share };
        if let Some(limit) = report.add_ensemble(problem, &comparison, options)? {
            report.remarks.push(format!("This report is incomplete: {limit}"));
            outcome = Outcome::Stopped;
        }
    } else if !has_own || (samples > 0 && outcome == Outcome::Answered && !report.plans.is_empty()) {
        let mut options = options.clone();
        let is_extra = has_own && wanted.samples.is_none() && options.deadline.is_none();
        options.deadline = options.deadline.or(is_extra.then(|| Instant::now() + PATIENCE));
        if objective.is_some() && matches!(options.engine, Engine::Cuts | Engine::Compact) {
            options.engine = Engine::Auto;
        }
        let with_shares = format == Format::Page || wanted.marginals;
        match add_family(&mut report, problem, (samples, wanted.seed), with_shares, &options) {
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
    if format == Format::Page
        && wanted.ensemble.is_none()
        && outcome == Outcome::Answered
        && !report.add_plots(problem, objective.as_ref(), wanted.of.as_deref(), options)?
    {
        outcome = Outcome::Stopped;
    }
    if report.count == Some(BigUint::ZERO) {
        let reason = problem.obstacle()?.map(|reason| format!(": {reason}"));
        report.remarks.push(format!("There is no solution{}.", reason.unwrap_or_default()));
    }
    if wanted.crosscheck && outcome == Outcome::Answered {
        outcome = add_crosscheck(&mut report, problem, objective.as_ref(), options)?;
    }
    let content = match format {
        Format::Page => report.page().into_bytes(),
        Format::Figure => report.figure().into_bytes(),
        Format::Table => report.table()?,
        Format::Map(format) => Map::new(&subject, wanted.export)?.content(report.plans.first(), format)?,
    };
    replace_file(output, &content)?;
    let (is_incomplete, has_failed) = (outcome == Outcome::Stopped, outcome == Outcome::Failed);
    Ok(Reported {
        plans: report.plans.len(),
        count: report.count,
        remarks: report.remarks,
        is_incomplete,
        has_failed,
    })
}

fn add_best(
    report: &mut Report,
    problem: &Problem,
    objective: &Objective,
    options: &Options,
) -> Result<Outcome> {
    let optimum = problem.optimize(objective, 1, &options.for_scratch()?)?;
    if optimum.status == Status::Infeasible {
        report.count = Some(BigUint::ZERO);
    }
    let heading = if optimum.stopped.is_some() { "Best plan found" } else { "Best plan" };
    for ((solution, _), values) in optimum.solutions.into_iter().zip(&optimum.values) {
        let values: Vec<String> = values.iter().map(grouped).collect();
        report.plans.push(report.subject.plan(
            "best",
            &format!("{heading}: {objective}, {}", values.join(" and ")),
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
