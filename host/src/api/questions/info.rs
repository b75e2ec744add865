//! A description of a problem, and a prediction of the work.

use frontis_sdk::{Result, Universe};
use num_bigint::BigUint;
use serde::{Serialize, Serializer};

use crate::api::Problem;
use crate::engines::interface::{Plan, Question, Solver};
use crate::engines::zdd;
use crate::model::{Instance, Options, Run};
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
    /// What that means, in words.
    pub outlook: Option<String>,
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
}

/// Adds what the zdd engine would face, and returns its order.
fn predict(instance: &Instance, needs_order: bool, info: &mut Info, run: &Run) -> Result<Vec<u32>> {
    if instance.constraints.is_empty() || zdd::Zdd.applies(Question::Family, instance).is_err() {
        if !needs_order && instance.graph.edge_count() > MOST_EDGES_ORDERED_UNASKED {
            return Ok(Vec::new());
        }
        let order = Machines::of_graph(instance).order(1e7 / (1 + instance.item_count()) as f64, run)?;
        info.frontier = Some(order.frontier);
        return Ok(order.items);
    }
    let plan = zdd::Stages::new(instance, false, run)?;
    info.frontier = Some(plan.order.frontier);
    info.predicted_states = Some(plan.forecast());
    let outlook = match plan.forecast() {
        ..1e7 => "the steps take a second or less",
        ..1e9 => "the steps take seconds to a minute",
        ..1e11 => "the steps take minutes to an hour, and gigabytes",
        _ => "too wide for the zdd engine; tighten a bound, or optimise with --engine cuts",
    };
    let more = if plan.has_later_stages() { "; the weights come on top of that" } else { "" };
    info.outlook = Some(format!("{outlook}{more}"));
    info.reason = instance.obstacle();
    Ok(plan.order.items.clone())
}
