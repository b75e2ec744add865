//! What to optimise, and the answer.

use frontis_sdk::{Amounts, Error, Number, Result, Solution, Universe};

use crate::model::Instance;

/// What to minimise or maximise.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objective {
    maximize: bool,
    /// Whether it sums over the items left out, not over those chosen.
    left_out: bool,
    attribute: Option<String>,
}

impl Objective {
    /// Minimises `size` (items chosen), `sum:ATTR` (over those), `cut` (edges left out) or `cut:ATTR`.
    pub fn minimize(measure: &str) -> Result<Self> {
        let (left_out, attribute) = match measure.split_once(':') {
            None if measure == "size" || measure == "cut" => (measure == "cut", None),
            Some((kind @ ("sum" | "cut"), attribute)) => (kind == "cut", Some(attribute.to_owned())),
            _ => {
                return Err(Error::input(format!(
                    "the objective {measure:?} is none of: size, sum:ATTR, cut, cut:ATTR"
                )));
            }
        };
        Ok(Self { maximize: false, left_out, attribute })
    }

    /// Maximises one of the same measures.
    pub fn maximize(measure: &str) -> Result<Self> {
        Ok(Self { maximize: true, ..Self::minimize(measure)? })
    }

    pub(crate) fn costs(&self, instance: &Instance) -> Result<Costs> {
        if self.left_out && instance.universe != Universe::Edges {
            return Err(Error::input(
                "the objective cut counts edges, but these solutions are sets of vertices",
            ));
        }
        let amounts = match &self.attribute {
            Some(name) => instance.graph.amounts(instance.universe, name)?,
            None => Amounts::ones(instance.item_count()),
        };
        let sign = if self.maximize { -1 } else { 1 };
        let (factor, offset) = if self.left_out { (-sign, sign * amounts.total()) } else { (sign, 0) };
        Ok(Costs {
            of_item: amounts.units().iter().map(|units| factor * units).collect(),
            offset,
            sign,
            amounts,
        })
    }
}

/// Such as `least cut` or `greatest total length`.
impl std::fmt::Display for Objective {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if self.maximize { "greatest " } else { "least " })?;
        match (&self.attribute, self.left_out) {
            (Some(attribute), true) => write!(f, "cut by {attribute}"),
            (Some(attribute), false) => write!(f, "total {attribute}"),
            (None, left_out) => f.write_str(if left_out { "cut" } else { "size" }),
        }
    }
}

/// An objective as the engines see it: minimise the sum of `of_item` over the chosen items.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    pub of_item: Vec<i128>,
    offset: i128,
    sign: i128,
    amounts: Amounts,
}

impl Costs {
    /// Any solution is as good as any other.
    pub fn none(items: usize) -> Self {
        Self { of_item: vec![0; items], offset: 0, sign: 1, amounts: Amounts::ones(items) }
    }

    pub fn of(&self, items: &[u32]) -> i128 {
        items.iter().map(|&item| self.of_item[item as usize]).sum()
    }

    /// The objective's value at a cost.
    pub fn value(&self, cost: i128) -> Number {
        self.amounts.number(self.sign * (cost + self.offset))
    }
}

/// What an engine found.
#[derive(Debug, Default)]
pub(crate) struct Found {
    /// Sets of items, cheapest first.
    pub solutions: Vec<Vec<u32>>,
    /// The limit that stopped the search, if one did.
    pub stopped: Option<Error>,
    /// After a stop, a cost that no solution is below.
    pub bound: Option<i128>,
}

impl Found {
    /// The answer of an engine that has nothing to show until it is done.
    pub fn all_or_nothing(solutions: Result<Vec<Vec<u32>>>) -> Result<Self> {
        match solutions {
            Ok(solutions) => Ok(Self { solutions, ..Self::default() }),
            Err(error) if error.kind() == frontis_sdk::ErrorKind::Limit => {
                Ok(Self { stopped: Some(error), ..Self::default() })
            }
            Err(error) => Err(error),
        }
    }

    pub fn verified(self, instance: &Instance, costs: &Costs) -> Result<Optimum> {
        let valued = |items: &Vec<u32>| Ok((instance.verified(items)?, costs.value(costs.of(items))));
        let solutions: Vec<(Solution, Number)> = self.solutions.iter().map(valued).collect::<Result<_>>()?;
        let (status, bound) = match (&self.stopped, solutions.first()) {
            (Some(_), _) => (Status::Limit, self.bound.map(|cost| costs.value(cost))),
            (None, Some((_, value))) => (Status::Optimal, Some(value.clone())),
            (None, None) => (Status::Infeasible, None),
        };
        Ok(Optimum { status, solutions, bound, stopped: self.stopped })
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
    /// A value that no solution is better than.
    pub bound: Option<Number>,
    /// With [`Status::Limit`], which limit it was and how far the run came.
    pub stopped: Option<Error>,
}

impl Optimum {
    /// The value of the best solution found.
    pub fn value(&self) -> Option<&Number> {
        self.solutions.first().map(|(_, value)| value)
    }
}
