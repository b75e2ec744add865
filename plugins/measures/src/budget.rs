//! A measure is within bounds. The host enforces that with whatever the measure offers.

use frontis_sdk::{
    Budget, Budgets, Constraint, Error, Graph, Number, Plugin, Result, Setup, Solution, Universe,
};
use schemars::JsonSchema;
use serde::Deserialize;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Params {
    /// What to bound, such as `sum:length` or `splits:county`. `frontis plugins` lists the measures.
    measure: String,
    /// Its least value.
    min: Option<Number>,
    /// Its greatest value.
    max: Option<Number>,
}

pub(crate) struct Bounded(Budget);

impl Plugin for Bounded {
    const NAME: &str = "budget";
    const ABOUT: &str = "A measure is within bounds";
    const UNIVERSE: Option<Universe> = None;
    type Params = Params;

    fn configure(Params { measure, min, max }: Params, _: &Setup) -> Result<Self> {
        if min.is_none() && max.is_none() {
            return Err(Error::input("needs min=... or max=..."));
        }
        Ok(Self(Budget::new(&measure, min, max)))
    }

    fn example(_: &Graph, pick: &mut dyn FnMut(usize) -> usize) -> Vec<String> {
        let mut words = vec![format!("measure={}", ["size", "cut", "cut:length", "sum:length"][pick(4)])];
        let sides = pick(3);
        words.extend((sides != 0).then(|| format!("min={}", ["1", "1.5", "2", "3"][pick(4)])));
        words.extend((sides != 1).then(|| format!("max={}", ["2", "3", "10/3", "5"][pick(4)])));
        words
    }
}

impl Constraint for Bounded {
    fn check(&self, _: &Solution) -> Result<(), String> {
        Ok(())
    }
}

impl Budgets for Bounded {
    fn budgets(&self) -> Result<Vec<Budget>> {
        Ok(vec![self.0.clone()])
    }
}
