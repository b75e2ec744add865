//! An upper bound on the weight of each part.
//!
//! A part is a connected component of the solution, a lone vertex too. It weighs at most `max`, and
//! at most `factor` times the `limit` of its root. Roots come from another constraint: the shelters
//! of `sspf`, or the `roots` of `partition`.

mod check;
mod cuts;
mod subtract;

use frontis_sdk::{
    Amounts, Error, Graph, Number, PartBound, PartBounds, Plugin, Result, Setup, Universe, VertexId,
};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Capacity: part_bounds, set_operations, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The vertex attribute with weights. Without it each vertex weighs 1.
    weight: Option<String>,
    /// The greatest weight of every part.
    max: Option<Number>,
    /// The vertex attribute with each root's capacity.
    limit: Option<String>,
    /// What each `limit` is multiplied by. Default: 1.
    factor: Option<Number>,
    /// How to enforce it. `auto` takes tallies, which are the faster.
    #[serde(default)]
    method: Method,
}

#[derive(Clone, Copy, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Method {
    #[default]
    Auto,
    Tally,
    Subtract,
}

struct Capacity {
    graph: Graph,
    weights: Amounts,
    max: Option<Number>,
    /// Each root with what it can hold; `None` without `limit`.
    limits: Option<Vec<(VertexId, Number)>>,
    /// The number of parts, if another constraint fixes it.
    parts: Option<usize>,
    method: Method,
}

impl Plugin for Capacity {
    const NAME: &str = "capacity";
    const ABOUT: &str = "No part is heavier than a bound, or than its root's capacity";
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let graph = &setup.graph;
        let weights = graph.weights(Universe::Vertices, params.weight.as_deref())?;
        let limits = match (params.limit, params.factor) {
            (None, Some(_)) => return Err(Error::input("factor multiplies limit=ATTR, which is not given")),
            (None, None) if params.max.is_none() => return Err(Error::input("needs max=... or limit=ATTR")),
            (None, None) => None,
            (Some(limit), factor) => {
                let no_roots = "limit=ATTR needs roots: add sspf, or partition with roots=...";
                let roots = setup.shape.roots.as_ref().ok_or_else(|| Error::input(no_roots))?;
                let factor = factor.unwrap_or(Number::from(1)).not_negative("factor")?;
                let limits = graph.weights_on(roots, &limit)?;
                Some(roots.iter().map(|&root| (root, &factor * &limits.number(limits[root]))).collect())
            }
        };
        let max = params.max.map(|max| max.not_negative("max")).transpose()?;
        Ok(Self {
            graph: graph.clone(),
            weights,
            max,
            limits,
            parts: setup.shape.parts,
            method: params.method,
        })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let method = ["tally", "subtract"][pick(2)];
        vec!["weight=weight".into(), format!("max={}", 1 + pick(8)), format!("method={method}")]
    }
}

impl Capacity {
    fn most_units(&self, bound: &Number) -> i128 {
        self.weights.in_units(bound).floor().min(self.weights.total())
    }
}

impl PartBounds for Capacity {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        let by_max = self
            .max
            .as_ref()
            .map(|max| PartBound::new(self.weights.units(), None, Some(self.most_units(max))));
        // A root brings its capacity as a negative weight, so that one bound of 0 serves every part.
        let by_limit = self.limits.as_ref().map(|limits| {
            let mut bound = PartBound::new(self.weights.units(), None, Some(0));
            limits.iter().for_each(|(root, limit)| bound.weights[root.index()] -= self.most_units(limit));
            bound
        });
        Ok(by_max.into_iter().chain(by_limit).collect())
    }
}
