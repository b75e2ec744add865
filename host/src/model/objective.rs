//! What to optimise.

use frontis_sdk::{Amounts, Error, Number, Result, Universe};

use super::instance::Instance;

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
