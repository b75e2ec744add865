//! Parts of nearly equal weight.
//!
//! With `tolerance`, each part weighs within that fraction of the mean. With `ratio`, the heaviest
//! part weighs at most that many times the lightest.

mod check;
mod cuts;

use frontis_sdk::{Amounts, Error, Graph, Number, PartBound, PartBounds, Plugin, Result, Setup, Universe};
use schemars::JsonSchema;
use serde::Deserialize;

frontis_sdk::export!(Balance: part_bounds, cuts, model, arcs);

#[derive(Deserialize, JsonSchema)]
struct Params {
    /// The vertex attribute with weights. Without it each vertex weighs 1.
    weight: Option<String>,
    /// How far a part may be from the mean, as a fraction of it. Needs a fixed number of parts.
    tolerance: Option<Number>,
    /// The greatest ratio of the heaviest part to the lightest.
    ratio: Option<Number>,
}

struct Balance {
    graph: Graph,
    weights: Amounts,
    /// The least and the greatest weight of a part, from `tolerance`.
    range: Option<(Number, Number)>,
    /// The same as text. Sampling by rejection fails the check millions of times, and a fraction is slow to print.
    range_text: [String; 2],
    ratio: Option<Number>,
    /// The number of parts, if another constraint fixes it.
    parts: Option<usize>,
}

impl Plugin for Balance {
    const NAME: &str = "balance";
    const ABOUT: &str = "Parts weigh nearly the same: within a tolerance of the mean, or within a ratio";
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let weights = setup.graph.weights(Universe::Vertices, params.weight.as_deref())?;
        if params.tolerance.is_none() && params.ratio.is_none() {
            return Err(Error::input("needs tolerance=... or ratio=..."));
        }
        if let Some(ratio) = params.ratio.as_ref().filter(|&ratio| *ratio < Number::from(1)) {
            return Err(Error::input(format!("ratio is {ratio}, but must be at least 1")));
        }
        let range = params.tolerance.map(|tolerance| {
            let no_mean =
                "tolerance needs a fixed number of parts: add partition with parts=..., or use ratio";
            let parts = setup.shape.parts.filter(|&parts| parts > 0).ok_or_else(|| Error::input(no_mean))?;
            let mean = &weights.number(weights.total()) / &Number::from(parts as i128);
            let slack = &mean * &tolerance.not_negative("tolerance")?;
            Ok((&mean - &slack, &mean + &slack))
        });
        let range: Option<(Number, Number)> = range.transpose()?;
        let range_text =
            range.as_ref().map(|(least, most)| [least, most].map(Number::to_string)).unwrap_or_default();
        let (graph, parts) = (setup.graph.clone(), setup.shape.parts);
        Ok(Self { graph, range, range_text, weights, ratio: params.ratio, parts })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        vec!["weight=weight".into(), format!("ratio={}", ["1", "1.5", "2", "4"][pick(4)])]
    }
}

impl PartBounds for Balance {
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        let min = self.range.as_ref().map(|(least, _)| self.weights.in_units(least).ceil());
        let max = self.range.as_ref().map(|(_, most)| self.weights.in_units(most).floor());
        let mut bound = PartBound::new(self.weights.units(), min, max);
        let fraction =
            |ratio: &Number| ratio.to_fraction().ok_or_else(|| Error::input("ratio has too many digits"));
        bound.ratio = self.ratio.as_ref().map(fraction).transpose()?;
        Ok(vec![bound])
    }
}
