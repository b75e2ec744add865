//! The weight of the heaviest part less that of the lightest; 0 where there is no part.

use std::sync::Arc;

use frontis_sdk::mip::{CostModel, Parts, Pressure, Program, Sum};
use frontis_sdk::{
    Amounts, Argument, Capability, FollowsParts, Measure, Number, PartState, Result, Scale, Setup, Solution,
    Standalone, Universe, Verdict, VertexId,
};

pub(crate) struct Spread {
    weights: Amounts,
    has_model: bool,
}

impl Measure for Spread {
    const NAME: &str = "spread";
    const ARGUMENT: Argument = Argument::Optional("ATTR");
    const ABOUT: &str = "The weight of the heaviest part less that of the lightest";
    type Of = Standalone;

    fn new(_: Arc<Standalone>, weight: Option<&str>, setup: &Setup) -> Result<Self> {
        let has_parts = setup.graph.vertex_count() > 0 && setup.shape.parts != Some(0);
        let weights = setup.graph.weights(Universe::Vertices, weight)?;
        Ok(Self { weights, has_model: setup.universe == Universe::Edges && has_parts })
    }

    fn value(&self, solution: &Solution) -> Number {
        let weights: Vec<i128> = solution.parts().iter().map(|part| self.weights.sum(part)).collect();
        self.weights.number(weights.iter().max().unwrap_or(&0) - weights.iter().min().unwrap_or(&0))
    }

    fn scale(&self) -> Scale {
        Scale::of(&self.weights)
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::Model || self.has_model
    }
}

impl FollowsParts for Spread {
    /// Its weight so far.
    type Part = i128;
    /// The lightest and the heaviest complete part.
    type Whole = Option<[i128; 2]>;
    const ONLY_RISES: bool = true;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        state.parts[part] += self.weights[vertex];
        Verdict::Continue
    }

    fn close(&self, state: &mut PartState<Self>, weight: i128) -> Verdict {
        let [lightest, heaviest] = state.whole.unwrap_or([weight; 2]);
        state.whole = Some([lightest.min(weight), heaviest.max(weight)]);
        state.cost += (lightest - weight).max(weight - heaviest).max(0);
        Verdict::Continue
    }
}

impl CostModel for Spread {
    /// The lightest part is the one that leaves the most to the others. One that does not exist leaves 0.
    fn model(&self, program: &mut Program, pressure: Pressure) -> Result<Sum> {
        let (parts, total) = (Parts::weighing(program, &self.weights)?, self.weights.total());
        let weights = || parts.numbers().map(|part| parts.weight(part, &self.weights));
        let left = parts.numbers().zip(weights()).map(|(part, weight)| parts.exists(part) * total - weight);
        let heaviest = program.greatest("heaviest", weights().collect(), 0..=total, pressure);
        let most_left = program.greatest("most left", left.collect(), 0..=total, pressure);
        let one = program.integers("one", 1, 1..=1).at(0_usize);
        Ok(Sum::of([heaviest, most_left]).plus(-total, one))
    }
}
