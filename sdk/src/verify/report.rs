use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::trial::{Counts, name_of};
use crate::Capability;
use crate::client::PluginHandle;

/// Good states stay below this many built nodes for each reduced one, on the kit's grids.
const WASTEFUL: f64 = 3.0;

/// What the kit found. It displays as text for a person, and serialises for a program.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The plugin's name.
    pub plugin: String,
    /// The graphs on which it was tested.
    pub trials: usize,
    /// For each capability, the graphs on which it was tested.
    pub tested: BTreeMap<String, usize>,
    /// The states that its steps made on some 3 by 4 grids that had a solution.
    pub built_nodes: u64,
    /// What is left of those without dead ends, and with states of equal futures merged.
    pub reduced_nodes: u64,
    /// What is no fault, but makes the plugin slow or the test weak.
    pub warnings: Vec<String>,
    /// The smallest failing case; `None` if the plugin passed.
    pub failure: Option<Failure>,
}

/// The kinds of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mistake {
    /// A capability loses a set that the plain check accepts.
    Missing,
    /// A capability keeps a set that the plain check rejects.
    Extra,
    /// A solution is reached in two ways, and would be counted twice.
    Duplicate,
    /// The same question got two answers.
    Nondeterministic,
    /// The reported parts, or the promised shape, are not the solution's.
    WrongParts,
    /// A callback panicked, or returned something impossible.
    Crash,
}

/// A case on which a plugin is wrong. An edge is written `A-B`, and a second one between them `A-B#2`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The capability at fault, as `frontis plugins` names it.
    pub capability: String,
    /// The kind of fault.
    pub mistake: Mistake,
    /// What went wrong, in words.
    pub detail: String,
    /// The edges or vertices of the one set that shows it.
    pub solution: Option<Vec<String>>,
    /// The `KEY=VALUE` settings.
    pub settings: Vec<String>,
    /// What other constraints were taken to guarantee.
    pub assumed: Option<String>,
    /// The graph's vertices.
    pub vertices: Vec<String>,
    /// The graph's edges.
    pub edges: Vec<String>,
    /// The values of each vertex attribute that is not 1 throughout.
    pub vertex_attributes: BTreeMap<String, Vec<String>>,
    /// The same for the edges.
    pub edge_attributes: BTreeMap<String, Vec<String>>,
    /// The order of the steps.
    pub order: Vec<String>,
}

impl Report {
    pub(super) fn new(plugin: &PluginHandle, counts: &Counts, failure: Option<Failure>) -> Self {
        let mut report = Self {
            plugin: plugin.name().to_owned(),
            trials: counts.trials,
            tested: counts.tested.iter().map(|(&one, &trials)| (name_of(Some(one)), trials)).collect(),
            built_nodes: counts.built_nodes,
            reduced_nodes: counts.reduced_nodes,
            warnings: Vec::new(),
            failure,
        };
        if report.failure.is_none() {
            report.warn(&plugin.description().capabilities, counts);
        }
        report
    }

    /// Built nodes for each reduced one: 1 for perfect states. `None` without steps, or if no
    /// grid had a solution.
    pub fn node_ratio(&self) -> Option<f64> {
        (self.reduced_nodes > 0).then(|| self.built_nodes as f64 / self.reduced_nodes as f64)
    }

    fn warn(&mut self, exported: &[Capability], counts: &Counts) {
        if exported.is_empty() {
            self.warnings.push("it has only its plain check, so there was nothing to compare".to_owned());
        }
        for &capability in exported.iter().filter(|one| !counts.tested.contains_key(one)) {
            let reason =
                counts.refusals.get(&capability).map_or("not offered with these settings", String::as_str);
            self.warnings.push(format!("{} went untested: {reason}", name_of(Some(capability))));
        }
        if counts.with_solutions == 0 {
            self.warnings.push("no graph had a solution: choose settings that suit small graphs".to_owned());
        } else if counts.with_rejections == 0 {
            self.warnings.push("every set was a solution: choose settings that suit small graphs".to_owned());
        }
        if counts.undecided > 0 {
            let undecided = counts.undecided;
            self.warnings.push(format!("for {undecided} sets the rows were too hard to solve here"));
        }
        if self.node_ratio().is_some_and(|ratio| ratio > WASTEFUL) {
            let dead = 100 * counts.dead_nodes / counts.built_nodes;
            self.warnings.push(format!(
                "the states are not canonical: many differ in what cannot matter any more, or are \
                 dead ends ({dead}% of all) that could be rejected sooner"
            ));
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(failure) = &self.failure {
            return write!(f, "{}: FAILED in {failure}", self.plugin);
        }
        write!(f, "{}: passed on {} graphs", self.plugin, self.trials)?;
        for (capability, trials) in &self.tested {
            write!(f, "\n  {capability}: as the plain check on {trials} graphs")?;
        }
        if let Some(ratio) = self.node_ratio() {
            let (built, reduced) = (self.built_nodes, self.reduced_nodes);
            write!(f, "\n  nodes on grids: {built} built, {reduced} reduced, ratio {ratio:.2}")?;
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\n  warning: {warning}"))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.capability, self.detail)?;
        let mut line = |label: &str, text: String| match text.is_empty() {
            true => Ok(()),
            false => write!(f, "\n  {:9} {text}", format!("{label}:")),
        };
        line("set", self.solution.as_ref().map(|set| format!("{{{}}}", set.join(" "))).unwrap_or_default())?;
        line("vertices", self.vertices.join(" "))?;
        self.vertex_attributes.iter().try_for_each(|(name, values)| line(name, values.join(" ")))?;
        line("edges", if self.edges.is_empty() { "none".to_owned() } else { self.edges.join(" ") })?;
        self.edge_attributes.iter().try_for_each(|(name, values)| line(name, values.join(" ")))?;
        line("order", self.order.join(" "))?;
        line("settings", self.settings.join(" "))?;
        line("assumed", self.assumed.clone().unwrap_or_default())
    }
}
