//! What to optimise.

use std::sync::Arc;

use frontis_sdk::client::{ItemSum, Limits, MeasureHandle, Spelled};
use frontis_sdk::{Error, Number, Result, Scale};

use super::instance::Instance;

/// What to minimise or maximise: one measure, or several in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Objective(Vec<Aim>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Aim {
    maximize: bool,
    measure: String,
}

impl Objective {
    /// Minimises `size` (items chosen), `sum:ATTR` (over those), `cut` (edges left out), `cut:ATTR`, or a
    /// measure of a plugin, such as `walk:people`. Whether a problem has that shows when it is solved.
    pub fn minimize(measure: &str) -> Result<Self> {
        Self::of(false, measure)
    }

    /// Maximises one of the same measures.
    pub fn maximize(measure: &str) -> Result<Self> {
        Self::of(true, measure)
    }

    fn of(maximize: bool, measure: &str) -> Result<Self> {
        Spelled::new(measure).map(|_| Self(vec![Aim { maximize, measure: measure.to_owned() }]))
    }

    /// This one first, and `next` among its ties.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.0.extend(next.0);
        self
    }

    /// Each measure, with whether it is maximised.
    pub(crate) fn aims(&self) -> impl ExactSizeIterator<Item = (&str, bool)> {
        self.0.iter().map(|aim| (aim.measure.as_str(), aim.maximize))
    }

    pub(crate) fn all_costs(&self, instance: &Instance) -> Result<Vec<Costs>> {
        self.aims()
            .map(|(measure, maximize)| Ok(Costs::new(instance.measures.find(measure)?, maximize)))
            .collect()
    }

    /// For work that takes only one.
    pub(crate) fn costs(&self, instance: &Instance) -> Result<Costs> {
        match <[Costs; 1]>::try_from(self.all_costs(instance)?) {
            Ok([only]) => Ok(only),
            Err(_) => {
                Err(Error::input("this takes one objective: hold the others with the constraint budget"))
            }
        }
    }
}

/// Such as `least cut` or `greatest total length, then least walk:people`.
impl std::fmt::Display for Objective {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (place, (measure, maximize)) in self.aims().enumerate() {
            f.write_str(if place > 0 { ", then " } else { "" })?;
            f.write_str(if maximize { "greatest " } else { "least " })?;
            match measure.split_once(':') {
                Some(("cut", attribute)) => write!(f, "cut by {attribute}"),
                Some(("sum", attribute)) => write!(f, "total {attribute}"),
                _ => f.write_str(measure),
            }?;
        }
        Ok(())
    }
}

/// One objective as the engines see it: an integer cost to minimise. Clones are cheap.
///
/// The cost is the measure's units, negated to maximise. A plain sum's constant is left out.
#[derive(Clone, Debug)]
pub(crate) struct Costs {
    measure: MeasureHandle,
    sign: i128,
    of_item: Option<Arc<[i128]>>,
}

impl Costs {
    pub fn new(measure: MeasureHandle, maximize: bool) -> Self {
        let sign = if maximize { -1 } else { 1 };
        let of_item = measure.item_sum().map(|sum| sum.of_item.iter().map(|units| sign * units).collect());
        Self { measure, sign, of_item }
    }

    /// Any solution is as good as any other.
    pub fn none(items: usize) -> Self {
        Self::of_sum(vec![0; items])
    }

    /// Each chosen item adds its own.
    pub fn of_sum(of_item: Vec<i128>) -> Self {
        Self::new(MeasureHandle::of_sum("a sum", Scale::WHOLE, ItemSum { constant: 0, of_item }), false)
    }

    /// The same objective, where this sum gives its units.
    pub fn as_sum(&self, sum: &ItemSum) -> Self {
        Self::new(
            MeasureHandle::of_sum(self.measure.text(), self.measure.scale(), sum.clone()),
            self.maximizes(),
        )
    }

    pub fn measure(&self) -> &MeasureHandle {
        &self.measure
    }

    pub fn maximizes(&self) -> bool {
        self.sign < 0
    }

    /// What each chosen item adds, if the cost is a plain sum.
    pub fn of_item(&self) -> Option<&[i128]> {
        self.of_item.as_deref()
    }

    /// The same for an engine that needs it. The error says why the engine does not apply.
    pub fn plain_sum(&self) -> Result<&[i128]> {
        let text = self.measure.text();
        self.of_item()
            .ok_or_else(|| Error::input(format!("the measure {text} is no plain sum over the chosen items")))
    }

    /// The error says why a MIP cannot have it as its objective.
    pub fn has_model(&self) -> Result<()> {
        let lacks = || Error::input(format!("the measure {} has no model", self.measure.text()));
        self.measure.has_model().then_some(()).ok_or_else(lacks)
    }

    /// The exact cost of a solution.
    pub fn of(&self, items: &[u32]) -> Result<i128> {
        match self.of_item() {
            Some(of_item) => Ok(items.iter().map(|&item| of_item[item as usize]).sum()),
            None => Ok(self.sign * self.measure.units(items)?),
        }
    }

    /// The measure's units at a cost.
    pub fn units(&self, cost: i128) -> i128 {
        self.sign * cost + self.measure.item_sum().map_or(0, |sum| sum.constant)
    }

    /// The objective's value at a cost.
    pub fn value(&self, cost: i128) -> Number {
        self.measure.scale().number(self.units(cost))
    }

    /// The limits that hold the cost from `least` to `most`.
    pub fn limits(&self, least: Option<i128>, most: Option<i128>) -> Limits {
        let [min, max] =
            if self.maximizes() { [most, least] } else { [least, most] }.map(|cost| Some(self.units(cost?)));
        Limits { measure: self.measure.clone(), min, max }
    }
}
