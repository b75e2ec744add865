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
//! Test graphs have loops, parallel edges, lone vertices and ties. Their vertices have `weight`, their
//! edges have `length`, and they gain whatever other attributes and vertex ids the plugin asks for.
//! A third are directed, if the plugin takes arcs.

mod algebra;
mod case;
mod cases;
mod diagram;
mod feasible;
mod joins;
mod layers;
mod reductions;
mod report;
mod rows;
mod selection;
mod simplex;
mod steps;
mod trial;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub use report::{Failure, Mistake, Report};

use crate::client::PluginHandle;
use crate::{Error, Exported, Result};
use cases::Cases;
use trial::{Counts, Trial};

/// The node ratio is taken over this many grids, or fewer if they have `ENOUGH_NODES`.
const GRIDS: usize = 20;
const ENOUGH_NODES: u64 = 100_000;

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
    let (mut cases, mut counts) = (Cases::new(plugin, options)?, Counts::default());
    for number in 0..options.trials {
        if options.must_stop() {
            return Err(Error::limit(format!("stopped after {number} of {} trials", options.trials)));
        }
        let Some((case, posed)) = cases.next(number) else { continue };
        if let Err(finding) = posed.and_then(|posed| Trial::run(posed, &mut counts)) {
            let (case, finding) = cases.shrink(case, finding);
            return Ok(Report::new(plugin, &counts, Some(case.failure(finding))));
        }
    }
    if counts.trials == 0 {
        return Err(cases.why_none());
    }
    for _ in 0..GRIDS {
        let Some((case, posed)) = cases.next_grid() else { continue };
        if let Err(finding) = posed.and_then(|posed| steps::count_nodes(&posed, &mut counts)) {
            return Ok(Report::new(plugin, &counts, Some(case.failure(finding))));
        }
        if counts.built_nodes > ENOUGH_NODES {
            break;
        }
    }
    Ok(Report::new(plugin, &counts, None))
}
