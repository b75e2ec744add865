//! The answer to an optimisation.

use frontis_sdk::{Error, Number, Result, Solution};

use super::engine::Engine;
use super::instance::Instance;
use super::objective::Costs;

/// What the engines found.
#[derive(Debug, Default)]
pub(crate) struct Found {
    /// Sets of items, cheapest first.
    pub solutions: Vec<Vec<u32>>,
    /// The limit that stopped the search, if one did.
    pub stopped: Option<Error>,
    /// After a stop, a cost that no solution is below.
    pub bound: Option<i128>,
    /// Whether it stopped because the gap was as small as wanted.
    pub is_within_gap: bool,
    pub engine: Option<Engine>,
}

impl Found {
    pub fn verified(self, instance: &Instance, costs: &Costs) -> Result<Optimum> {
        self.valued(instance, std::slice::from_ref(costs))
    }

    /// The same under several objectives, where the bound is of the first.
    pub fn valued(self, instance: &Instance, all: &[Costs]) -> Result<Optimum> {
        let values_of = |items: &Vec<u32>| all.iter().map(|costs| costs.measure().value(items)).collect();
        let values: Vec<Vec<Number>> = self.solutions.iter().map(values_of).collect::<Result<_>>()?;
        let valued =
            |(items, values): (&Vec<u32>, &Vec<Number>)| Ok((instance.verified(items)?, values[0].clone()));
        let solutions: Vec<(Solution, Number)> =
            self.solutions.iter().zip(&values).map(valued).collect::<Result<_>>()?;
        let costs = &all[0];
        let (status, bound) = match (&self.stopped, solutions.first()) {
            (Some(_), _) if self.is_within_gap => (Status::Gap, self.bound.map(|cost| costs.value(cost))),
            (Some(_), _) => (Status::Limit, self.bound.map(|cost| costs.value(cost))),
            (None, Some((_, value))) => (Status::Optimal, Some(value.clone())),
            (None, None) => (Status::Infeasible, None),
        };
        Ok(Optimum { status, solutions, values, bound, stopped: self.stopped, engine: self.engine })
    }
}

/// How an optimisation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The solutions are proven to be the best.
    Optimal,
    /// There is proven to be no solution.
    Infeasible,
    /// A limit stopped the run first.
    Limit,
    /// The run stopped without a proof, as the gap was as small as wanted.
    Gap,
    /// Only for [`Problem::tighten`](crate::Problem::tighten): no value is too tight.
    Unbounded,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The best solutions that were found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// What is proven.
    pub status: Status,
    /// Each with its value, best first.
    pub solutions: Vec<(Solution, Number)>,
    /// For each solution, its value by each of the objectives. The other fields speak of the first.
    pub values: Vec<Vec<Number>>,
    /// A value that no solution is better than.
    pub bound: Option<Number>,
    /// Without a proof, which limit stopped the run and how far it came.
    pub stopped: Option<Error>,
    /// The engine that found the best solution; `None` if there is none, or it is the one to start from.
    pub engine: Option<Engine>,
}

impl Optimum {
    /// The value of the best solution found.
    pub fn value(&self) -> Option<&Number> {
        self.solutions.first().map(|(_, value)| value)
    }

    /// How far the bound is from the value, as a fraction of the value. `None` if either is missing, or
    /// only the value is 0.
    pub fn gap(&self) -> Option<Number> {
        gap(self.value()?, self.bound.as_ref()?)
    }
}

pub(super) fn gap(value: &Number, bound: &Number) -> Option<Number> {
    let zero = Number::default();
    let signed =
        if value == bound { zero.clone() } else { (*value != zero).then(|| &(value - bound) / value)? };
    Some(if signed.is_negative() { &zero - &signed } else { signed })
}

/// A gap in percent, rounded up so that it reads 0 only if it is.
pub(crate) fn percent(gap: &Number) -> String {
    format!("{}%", &Number::from((gap * &Number::from(10_000)).ceil()) / &Number::from(100))
}
