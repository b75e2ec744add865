use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

/// What the kit found. It displays as text for a person, and serialises for a program.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The plugin's name.
    pub plugin: String,
    /// The small graphs on which it was tested, with every set.
    pub trials: usize,
    /// For each capability, the graphs on which it was tested.
    pub tested: BTreeMap<String, usize>,
    /// The same for each of its measures.
    pub measures: BTreeMap<String, BTreeMap<String, usize>>,
    /// The large graphs on which it was tested, with samples and their near misses.
    pub large_trials: usize,
    /// Those on which its steps were counted in several orders.
    pub recounted: usize,
    /// For each other plugin, the graphs on which the engines solved both together. Only `frontis verify` does that.
    pub beside: BTreeMap<String, usize>,
    /// What no trial reached, such as a key that no example sets.
    pub untested: Vec<String>,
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
    /// A measure's capability gives a solution another value than its plain definition.
    WrongValue,
    /// The steps count differently in two orders.
    DependsOnOrder,
    /// Beside another constraint, the engines disagree.
    Disagreement,
    /// Nothing could be compared, or a capability declined every graph. No case goes with it.
    Untested,
}

/// A case on which a plugin is wrong. An edge is written `A-B`, and a second one between them `A-B#2`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The capability at fault, as `frontis plugins` names it.
    pub capability: String,
    /// The measure that has it, as a user would write it; `None` for the constraint.
    pub measure: Option<String>,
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
    /// Built nodes for each reduced one: 1 for perfect states. `None` without steps, or if no
    /// grid had a solution.
    pub fn node_ratio(&self) -> Option<f64> {
        (self.reduced_nodes > 0).then(|| self.built_nodes as f64 / self.reduced_nodes as f64)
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
        for (measure, tested) in &self.measures {
            for (capability, trials) in tested {
                write!(f, "\n  {measure}, {capability}: as the plain definition on {trials} graphs")?;
            }
        }
        write!(
            f,
            "\n  large graphs: {} by samples, {} counted in other orders",
            self.large_trials, self.recounted
        )?;
        if !self.beside.is_empty() {
            write!(f, "\n  in every engine beside: {}", crate::list_names(self.beside.keys()))?;
        }
        if let Some(ratio) = self.node_ratio() {
            let (built, reduced) = (self.built_nodes, self.reduced_nodes);
            write!(f, "\n  nodes on grids: {built} built, {reduced} reduced, ratio {ratio:.2}")?;
        }
        self.untested.iter().try_for_each(|untested| write!(f, "\n  untested: {untested}"))?;
        self.warnings.iter().try_for_each(|warning| write!(f, "\n  warning: {warning}"))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of =
            self.measure.as_ref().map(|measure| format!(" of the measure {measure}")).unwrap_or_default();
        write!(f, "{}{of}: {}", self.capability, self.detail)?;
        if self.mistake == Mistake::Untested {
            return Ok(());
        }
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
