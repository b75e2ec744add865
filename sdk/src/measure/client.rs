//! The messages of measures, and the caller's side of them.
#![allow(missing_docs, reason = "hidden: not for plugin authors")]

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Scale;
use crate::client::{ConstraintHandle, MachineHandle, StepsRequest};
use crate::mip::client::{Context, Written};
use crate::mip::{CostWritten, Pressure, Sum, Variable};
use crate::number::GREATEST_TOTAL;
use crate::{Capability, Error, Number, PartBound, Result, Universe};

pub(crate) mod topic {
    pub const MEASURE: &str = "measure";
    pub const VALUE: &str = "value";
    pub const ITEM_COSTS: &str = "item-costs";
    pub const BOUNDS: &str = "cost-bounds";
    pub const MODEL: &str = "cost-model";
    pub const BUDGETS: &str = "budgets";
}

/// A measure as its plugin lists it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct MeasureDescription {
    pub name: String,
    pub about: String,
    /// The word for what may follow the colon.
    pub argument: Option<String>,
    pub needs_argument: bool,
    pub capabilities: Vec<Capability>,
    pub only_rises: bool,
}

impl MeasureDescription {
    /// Such as `walk[:ATTR]`.
    pub fn usage(&self) -> String {
        match &self.argument {
            None => self.name.clone(),
            Some(word) if self.needs_argument => format!("{}:{word}", self.name),
            Some(word) => format!("{}[:{word}]", self.name),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct About {
    pub scale: Scale,
    pub split_groups: Option<Vec<Option<u32>>>,
}

/// A measure that is a constant plus a sum over the chosen items, in units.
#[derive(Clone, Debug)]
pub struct ItemSum {
    pub constant: i128,
    pub of_item: Vec<i128>,
}

impl ItemSum {
    pub fn of(&self, items: &[u32]) -> i128 {
        self.constant + items.iter().map(|&item| self.of_item[item as usize]).sum::<i128>()
    }
}

/// A measure on one problem. Clones are cheap.
#[derive(Clone)]
pub struct MeasureHandle(Arc<Known>);

struct Known {
    /// As the user wrote it.
    text: String,
    about: About,
    only_rises: bool,
    sum: Option<ItemSum>,
    /// `None` for the sums that need no plugin.
    served: Option<(ConstraintHandle, Universe)>,
}

impl std::fmt::Debug for MeasureHandle {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.text())
    }
}

impl MeasureHandle {
    pub fn of_sum(text: &str, scale: Scale, sum: ItemSum) -> Self {
        let (text, about) = (text.to_owned(), About { scale, split_groups: None });
        Self(Arc::new(Known { text, about, only_rises: true, sum: Some(sum), served: None }))
    }

    pub(super) fn of_plugin(
        text: &str,
        universe: Universe,
        description: &MeasureDescription,
        served: ConstraintHandle,
    ) -> Result<Self> {
        let about: About = served.ask(topic::MEASURE, &())?;
        served.demand(about.scale.is_sound(), "gave an impossible scale")?;
        let vertices = served.graph().vertex_count();
        let in_range = |groups: &Vec<Option<u32>>| {
            groups.len() == vertices && groups.iter().flatten().all(|&group| (group as usize) < vertices)
        };
        served.demand(about.split_groups.as_ref().is_none_or(in_range), "gave impossible groups")?;
        let mut sum = None;
        if served.offers(Capability::ItemCosts) {
            let (constant, of_item): (i128, Vec<i128>) = served.ask(topic::ITEM_COSTS, &())?;
            let total = of_item
                .iter()
                .fold(constant.saturating_abs(), |total, cost| total.saturating_add(cost.saturating_abs()));
            let sound = of_item.len() == served.graph().item_count(universe) && total <= 2 * GREATEST_TOTAL;
            served.demand(sound, "gave not one cost of at most 36 digits for each item")?;
            sum = Some(ItemSum { constant, of_item });
        }
        let (text, only_rises) = (text.to_owned(), description.only_rises);
        Ok(Self(Arc::new(Known { text, about, only_rises, sum, served: Some((served, universe)) })))
    }

    /// As the user wrote it.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn scale(&self) -> Scale {
        self.0.about.scale
    }

    /// The units of a set's value, by the plain definition.
    pub fn units(&self, items: &[u32]) -> Result<i128> {
        match (&self.0.served, &self.0.sum) {
            (None, Some(sum)) => Ok(sum.of(items)),
            _ => self.served()?.ask(topic::VALUE, &items),
        }
    }

    pub fn value(&self, items: &[u32]) -> Result<Number> {
        Ok(self.scale().number(self.units(items)?))
    }

    /// Only where it is a plain sum.
    pub fn item_sum(&self) -> Option<&ItemSum> {
        self.0.sum.as_ref()
    }

    /// Only where it counts the groups that lie in more than one part: each vertex's group, a number
    /// below that of the vertices. Its units are then that count.
    pub fn split_groups(&self) -> Option<&[Option<u32>]> {
        self.0.about.split_groups.as_deref()
    }

    /// Whether its cost never falls as it follows parts.
    pub fn only_rises(&self) -> bool {
        self.0.only_rises
    }

    /// Whether its plugin offers a capability for it. A plain sum may offer none.
    pub fn offers(&self, capability: Capability) -> bool {
        self.0.served.as_ref().is_some_and(|(served, _)| served.offers(capability))
    }

    pub fn has_model(&self) -> bool {
        self.0.sum.is_some() || self.offers(Capability::Model)
    }

    /// The plugin's side of it, which follows parts as a constraint does.
    pub fn served(&self) -> Result<&ConstraintHandle> {
        Ok(&self.served_on()?.0)
    }

    fn served_on(&self) -> Result<&(ConstraintHandle, Universe)> {
        let none = || Error::plugin(format!("the measure {} has no plugin to ask", self.text()));
        self.0.served.as_ref().ok_or_else(none)
    }

    /// A machine whose codes [`MachineHandle::costs`] reads.
    pub fn steps(&self, order: &[u32]) -> Result<MachineHandle> {
        self.served()?.steps(order, StepsRequest::LABELLED)
    }

    pub fn at_most(&self, units: i128) -> Result<Vec<PartBound>> {
        let served = self.served()?;
        served.sound_bounds(served.ask(topic::BOUNDS, &units)?)
    }

    /// Its own model, or else its plain sum.
    pub fn model(&self, pressure: Pressure, context: &Context) -> Result<CostWritten> {
        if let (Some(sum), false) = (&self.0.sum, self.offers(Capability::Model)) {
            let terms = sum.of_item.iter().zip(0..).map(|(&cost, item)| (cost, Variable(item)));
            let terms = Sum::weighted(terms).within(None, None).terms;
            return Ok(CostWritten { written: Written::default(), terms, constant: sum.constant });
        }
        let (served, universe) = self.served_on()?;
        served.ask::<CostWritten>(topic::MODEL, &(pressure, context))?.validated(served, *universe)
    }
}
