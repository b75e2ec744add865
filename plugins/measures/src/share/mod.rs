//! Parts in which a group has its share: in at least `parts` parts, the sum of `weight` is at least `min`
//! times the sum of `of`. The measure `share` counts those parts.

mod follow;
mod model;

use std::sync::Arc;

use frontis_sdk::{
    Amounts, Capability, Constraint, Error, Graph, Measure, Number, Plugin, Result, Scale, Setup, Solution,
    Universe, VertexId,
};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Params {
    /// The vertex attribute with the group's members.
    weight: String,
    /// The vertex attribute with everyone. Without it each vertex counts 1.
    of: Option<String>,
    /// The group's least share of a part, such as 0.5.
    min: Number,
    /// In how many parts at least. Default: 1. With 0, it only defines the measure.
    parts: Option<usize>,
}

pub(crate) struct Share {
    weight: Amounts,
    of: Amounts,
    min: Number,
    parts: usize,
    /// What each vertex's `weight` exceeds its share by, as an integer. A part needs a sum of 0 or more.
    surplus: Vec<i128>,
    /// The sum of the negative ones, and of the positive ones.
    extremes: [i128; 2],
    universe: Universe,
}

impl Plugin for Share {
    const NAME: &str = "share";
    const ABOUT: &str = "In enough parts, a group has at least a given share";
    const UNIVERSE: Option<Universe> = None;
    type Params = Params;

    fn configure(params: Params, setup: &Setup) -> Result<Self> {
        let weight = setup.graph.weights(Universe::Vertices, Some(&params.weight))?;
        let of = setup.graph.weights(Universe::Vertices, params.of.as_deref())?;
        let min = params.min.not_negative("min")?;
        let too_long = || Error::input("min, weight and of have too many digits together: round them");
        let finest = Scale::of(&weight).per_one().max(Scale::of(&of).per_one());
        let unit = &Number::from(finest) * &i128::from(min.to_fraction().ok_or_else(too_long)?.1).into();
        let most = &weight.number(weight.total()) + &(&min * &of.number(of.total()));
        if &most * &unit > Number::from(1 << 120) {
            return Err(too_long());
        }
        let surplus = |v: VertexId| &(&weight.number(weight[v]) - &(&min * &of.number(of[v]))) * &unit;
        let surplus: Vec<i128> = setup.graph.vertices().map(|vertex| surplus(vertex).floor()).collect();
        let extremes = [i128::min, i128::max].map(|side| surplus.iter().map(|&own| side(own, 0)).sum());
        let (parts, universe) = (params.parts.unwrap_or(1), setup.universe);
        Ok(Self { weight, of, min, parts, surplus, extremes, universe })
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let min = ["0.5", "1", "4/3", "2"][pick(4)];
        let mut words = vec!["weight=weight".into(), format!("min={min}"), format!("parts={}", pick(4))];
        words.extend((pick(2) == 0).then(|| "of=limit".to_owned()));
        words
    }
}

impl Share {
    fn meeting(&self, solution: &Solution) -> usize {
        let meets = |part: &&Vec<VertexId>| {
            self.weight.number(self.weight.sum(part)) >= &self.min * &self.of.number(self.of.sum(part))
        };
        solution.parts().iter().filter(meets).count()
    }
}

impl Constraint for Share {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        match self.meeting(solution) {
            enough if enough >= self.parts => Ok(()),
            few => Err(format!("{few} parts have a share of {}, not {}", self.min, self.parts)),
        }
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::Model || self.universe == Universe::Edges
    }
}

pub(crate) struct Meeting(Arc<Share>);

impl Measure for Meeting {
    const NAME: &str = "share";
    const ABOUT: &str = "The number of parts in which the group has its share";
    type Of = Share;

    fn new(share: Arc<Share>, _: Option<&str>, _: &Setup) -> Result<Self> {
        Ok(Self(share))
    }

    fn value(&self, solution: &Solution) -> Number {
        Number::from(self.0.meeting(solution) as i128)
    }

    fn offers(&self, capability: Capability) -> bool {
        self.0.offers(capability)
    }
}
