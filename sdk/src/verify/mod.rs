//! The conformance kit: every capability of a plugin against its plain check, on seeded random graphs
//! and orders. `frontis verify` runs the same code.
//!
//! ```ignore
//! #[test]
//! fn conforms() {
//!     frontis_sdk::verify::assert_conforms(crate::plugin(), &[]);
//! }
//! ```
//!
//! Test graphs have loops, parallel edges, lone vertices, ties, and huge, negative and decimal values.
//! Every set of a small one is checked; of a large one, samples and their near misses.
//! Their vertices have `weight`, their
//! edges have `length`, and they gain whatever other attributes and vertex ids the plugin asks for.
//! A third are directed, if the plugin takes arcs.

mod algebra;
mod capabilities;
mod case;
mod cases;
mod counts;
mod coverage;
mod diagram;
mod feasible;
mod follow;
mod graphs;
mod joins;
mod large;
mod layers;
mod measures;
mod posed;
mod reductions;
mod report;
mod rows;
mod searching;
mod selection;
mod sets;
mod simplex;
mod steps;
mod trial;
mod values;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub use report::{Failure, Mistake, Report};

use crate::client::PluginHandle;
use crate::{Error, Exported, Graph, Result};
use cases::Cases;
use coverage::Coverage;
use sets::Finding;

/// The node ratio is taken over this many grids, or fewer if they have `ENOUGH_NODES`.
const GRIDS: usize = 20;
const ENOUGH_NODES: u64 = 100_000;
/// One in this many trials is also run beside other plugins; and for so many, there is a large one more.
const SELDOM: usize = 10;

/// What to test, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// `KEY=VALUE` words. Where the plugin needs more, [`Plugin::example`](crate::Plugin::example) adds them.
    pub settings: Vec<String>,
    /// How many graphs to draw.
    pub trials: usize,
    /// Equal seeds give equal reports.
    pub seed: u64,
    /// When to give up, with a limit error.
    pub deadline: Option<Instant>,
    /// Set it from another thread to give up in the same way.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Options {
    fn default() -> Self {
        Self { settings: Vec::new(), trials: 300, seed: 0, deadline: None, interrupt: Arc::default() }
    }
}

impl Options {
    fn must_stop(&self) -> bool {
        self.interrupt.load(Ordering::Relaxed) || self.deadline.is_some_and(|end| Instant::now() >= end)
    }
}

/// Tests a plugin in `cargo test`, with these `KEY=VALUE` settings or else its own examples.
///
/// # Panics
/// With the smallest failing case, if the plugin has a fault.
#[track_caller]
pub fn assert_conforms(plugin: Exported, settings: &[&str]) {
    let settings = settings.iter().map(|&word| word.to_owned()).collect();
    match run(plugin, &Options { settings, ..Options::default() }) {
        Ok(report) => assert!(report.failure.is_none(), "{report}"),
        Err(error) => panic!("{error}"),
    }
}

/// Tests a plugin. A fault is in the report; an error means that the plugin could not be tested.
pub fn run(plugin: Exported, options: &Options) -> Result<Report> {
    run_loaded(&PluginHandle::new(plugin.into_abi())?, options)
}

#[doc(hidden)]
pub fn run_loaded(plugin: &PluginHandle, options: &Options) -> Result<Report> {
    run_beside(plugin, options, None)
}

/// A small case that has passed, for a host to solve beside another constraint.
#[doc(hidden)]
pub struct Passed<'a> {
    pub graph: &'a Graph,
    pub settings: &'a [String],
    /// Its measures, as a user would write them.
    pub measures: &'a [String],
    pub seed: u64,
}

/// Gives the name of the other plugin if one fitted, or else says what went wrong.
#[doc(hidden)]
pub type Beside<'a> = &'a dyn Fn(Passed) -> Result<Option<String>, String>;

#[doc(hidden)]
pub fn run_beside(plugin: &PluginHandle, options: &Options, beside: Option<Beside>) -> Result<Report> {
    let (mut cases, mut coverage) = (Cases::new(plugin, options)?, Coverage::default());
    let all = options.trials + options.trials.div_ceil(SELDOM);
    for number in 0..all {
        if options.must_stop() {
            return Err(Error::limit(format!(
                "stopped after {} of {} trials",
                number.min(options.trials),
                options.trials
            )));
        }
        let (drawn, counts) = match number.checked_sub(options.trials) {
            None => (cases.next(number), &mut coverage.small),
            Some(turn) => (cases.next_large(turn), &mut coverage.large),
        };
        let Some((case, posed)) = drawn else { continue };
        let measures: Vec<String> =
            posed.iter().flat_map(|posed| &posed.measures).map(|(_, one)| one.text().into()).collect();
        if let Err(finding) = posed.and_then(|posed| capabilities::test(posed, counts)) {
            let (case, finding) = cases.shrink(case, finding);
            return Ok(coverage.report(plugin, Some(case.failure(finding))));
        }
        counts.settings.extend(case.settings.iter().cloned());
        counts.kinds.extend(case.values().concat().into_iter().filter_map(values::Kind::of));
        if let Some(beside) = beside.filter(|_| number < options.trials && number % SELDOM == SELDOM - 1) {
            let passed = Passed {
                graph: &cases.graph(&case),
                settings: &case.settings,
                measures: &measures,
                seed: case.seed,
            };
            match beside(passed) {
                Ok(other) => {
                    other.into_iter().for_each(|other| *coverage.beside.entry(other).or_default() += 1)
                }
                Err(detail) => {
                    let finding =
                        Finding { mistake: Mistake::Disagreement, ..Finding::crash(Error::plugin(detail)) };
                    let failure = Failure {
                        capability: "the engines".into(),
                        order: Vec::new(),
                        assumed: None,
                        ..case.failure(finding)
                    };
                    return Ok(coverage.report(plugin, Some(failure)));
                }
            }
        }
    }
    if coverage.small.trials == 0 {
        return Err(cases.why_none());
    }
    for _ in 0..GRIDS {
        let Some((case, posed)) = cases.next_grid() else { continue };
        if let Err(finding) = posed.and_then(|posed| steps::count_nodes(&posed, &mut coverage.small)) {
            return Ok(coverage.report(plugin, Some(case.failure(finding))));
        }
        if coverage.small.built_nodes > ENOUGH_NODES {
            break;
        }
    }
    Ok(coverage.report(plugin, None))
}
