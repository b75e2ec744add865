//! A description of a problem, and a prediction of the work.

use frontis_sdk::{ErrorKind, Result, Universe};
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::api::Problem;
use crate::engines::interface::Plan;
use crate::model::{Instance, Options, Run};
use crate::planner::outlook::{self, Foresight, HASTY_ORDER, Outlook};
use crate::sweep::machines::Machines;

/// Ordering a graph with more edges takes seconds, which a plain description should not.
const MOST_EDGES_ORDERED_UNASKED: usize = 100_000;

/// What `frontis info` says. It serialises to that verb's JSON, with `null` for what is absent, and no `order`.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of vertices.
    pub vertices: usize,
    /// The number of edges.
    pub edges: usize,
    /// The number of connected components.
    pub components: usize,
    /// The names of the vertices' attributes.
    pub vertex_attributes: Vec<String>,
    /// The names of the edges' attributes.
    pub edge_attributes: Vec<String>,
    /// Each as on the command line.
    pub constraints: Vec<String>,
    /// The number of solutions, if they are a diagram already.
    #[serde(serialize_with = "as_digits")]
    pub count: Option<BigUint>,
    /// The size of that diagram.
    pub nodes: Option<usize>,
    /// The most vertices on the frontier, in the order that the `zdd` engine would take.
    pub frontier: Option<usize>,
    /// About how many states that engine would make.
    #[serde(serialize_with = "as_magnitude")]
    pub predicted_states: Option<f64>,
    /// More than the tallies of weights that a count is likely to take, where that could be told.
    #[serde(serialize_with = "as_magnitude")]
    pub predicted_tallies: Option<f64>,
    /// What these mean for a count, in words.
    pub outlook: Option<String>,
    /// What to expect of counting.
    pub count_outlook: Option<Outlook>,
    /// What to expect of sampling.
    pub sample_outlook: Option<Outlook>,
    /// What to expect of optimising.
    pub optimize_outlook: Option<Outlook>,
    /// A simple reason why there is no solution.
    pub reason: Option<String>,
    /// If it was asked for, the positions of the edges or vertices in that order.
    #[serde(skip)]
    pub order: Option<Vec<usize>>,
}

fn as_digits<S: Serializer>(count: &Option<BigUint>, serializer: S) -> Result<S::Ok, S::Error> {
    count.as_ref().map(BigUint::to_string).serialize(serializer)
}

fn as_magnitude<S: Serializer>(number: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    number.and_then(|number| format!("{number:.0e}").parse::<serde_json::Number>().ok()).serialize(serializer)
}

impl Problem {
    /// Describes it and predicts the work, without solving it.
    pub fn info(&self, with_order: bool, options: &Options) -> Result<Info> {
        let (graph, instance) = (&self.graph, self.instance()?);
        let attributes = |on| graph.attribute_names(on).map(str::to_owned).collect();
        let mut info = Info {
            vertices: graph.vertex_count(),
            edges: graph.edge_count(),
            components: graph.components().len(),
            vertex_attributes: attributes(Universe::Vertices),
            edge_attributes: attributes(Universe::Edges),
            constraints: self.named().iter().map(ToString::to_string).collect(),
            ..Info::default()
        };
        let order = if let Some(base) = instance.base.as_ref().filter(|_| instance.constraints.is_empty()) {
            (info.count, info.nodes) = (Some(base.count.clone()), Some(base.circuit.inner_nodes()));
            base.order.clone()
        } else {
            Run::with(options, |run| predict(&instance, with_order, &mut info, run))?
        };
        info.order = with_order.then(|| order.into_iter().map(|item| item as usize).collect());
        Ok(info)
    }

    /// Whether building all solutions is not worth a try, where an optimisation can stand in for that.
    pub(crate) fn is_far_too_wide(&self, options: &Options) -> Result<bool> {
        let instance = self.instance()?;
        match Run::with(options, |run| outlook::is_far_too_wide(&instance, run)) {
            Err(error) if error.kind() != ErrorKind::Plugin => Ok(false),
            verdict => verdict,
        }
    }
}

/// Adds what the engines would face, and returns the zdd engine's order. Only one that is asked for gets the
/// full effort.
fn predict(instance: &Instance, needs_order: bool, info: &mut Info, run: &Run) -> Result<Vec<u32>> {
    let most_effort = if needs_order { f64::INFINITY } else { HASTY_ORDER };
    if !instance.constraints.is_empty() {
        let foresight = Foresight::new(instance, most_effort, run)?;
        let [count, sample, optimize] = foresight.outlooks(instance);
        (info.outlook, info.predicted_tallies) = (Some(foresight.count.expect), foresight.tallies);
        (info.count_outlook, info.sample_outlook, info.optimize_outlook) =
            (Some(count), Some(sample), Some(optimize));
        info.reason = instance.obstacle();
        if let Some(plan) = foresight.stages {
            (info.frontier, info.predicted_states) = (Some(plan.order.frontier), Some(plan.forecast()));
            return Ok(plan.order.items);
        }
    }
    if !needs_order && instance.graph.edge_count() > MOST_EDGES_ORDERED_UNASKED {
        return Ok(Vec::new());
    }
    let mut machines = Machines::of_graph(instance);
    machines.most_effort = machines.most_effort.min(most_effort);
    let order = machines.order(1e7 / (1 + instance.item_count()) as f64, run)?;
    info.frontier = Some(order.frontier);
    Ok(order.items)
}
