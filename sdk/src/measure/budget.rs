//! Constraints that bound measures.

use serde::{Deserialize, Serialize};

use super::client::{MeasureHandle, topic};
use super::lookup::Measures;
use crate::client::{ConstraintHandle, PluginHandle, Settings};
use crate::mip::client::topic::MODEL_WITHIN;
use crate::mip::client::{Context, Written};
use crate::mip::{Pressure, write_bounds};
use crate::{Capability, Constraint, Definition, Error, Number, Result, Setup, Solution, Universe};

/// The capability of a constraint that only bounds measures, its own or any other plugin's.
///
/// The budgets are the whole constraint. The host checks and enforces them, with whatever each measure
/// offers, so the constraint's own plain check has nothing to add.
pub trait Budgets: Constraint {
    /// Budgets that all hold at once.
    fn budgets(&self) -> Result<Vec<Budget>>;
}

/// Inclusive bounds on a measure.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Budget {
    /// As a user would write it, such as `sum:length`.
    pub measure: String,
    /// Its least value.
    pub min: Option<Number>,
    /// Its greatest value.
    pub max: Option<Number>,
}

impl Budget {
    /// The measure is from `min` to `max`.
    pub fn new(measure: &str, min: Option<Number>, max: Option<Number>) -> Self {
        Self { measure: measure.to_owned(), min, max }
    }
}

impl<T: Budgets> Definition<T> {
    /// Adds its [`Budgets`].
    pub fn budgets(self) -> Self {
        self.with_capability(Capability::Budgets).answering(topic::BUDGETS, |own, _, ()| own.budgets())
    }
}

/// Inclusive bounds on a measure of one problem, in its units.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "hidden: not for plugin authors")]
pub struct Limits {
    pub measure: MeasureHandle,
    pub min: Option<i128>,
    pub max: Option<i128>,
}

impl Limits {
    /// How many units a value is outside them; 0 if it is inside.
    pub fn excess(&self, units: i128) -> i128 {
        let under = self.min.map_or(0, |min| min - units);
        under.max(self.max.map_or(0, |max| units - max)).max(0)
    }
}

/// The constraint that the host makes of a budget.
#[derive(Clone)]
struct Within {
    limits: Limits,
    /// The bounds as they were given, for messages.
    given: [Option<Number>; 2],
    /// The constraint that asked for it.
    source: Option<ConstraintHandle>,
}

impl Within {
    fn model(&self, setup: &Setup, context: Context) -> Result<Written> {
        let Limits { measure, min, max } = &self.limits;
        // A row for each part has smaller numbers than the measure's own model, and no further variable.
        let has_roots = setup.shape.roots.is_some() && setup.universe == Universe::Edges;
        if let Some(most) = max.filter(|_| has_roots && self.offers(Capability::PartBounds)) {
            let bounds = measure.at_most(most)?;
            if bounds.iter().all(|bound| bound.ratio.is_none()) {
                return write_bounds(&bounds, setup, context);
            }
        }
        let pressure = match (min, max) {
            (None, _) => Pressure::Down,
            (_, None) => Pressure::Up,
            _ => Pressure::Both,
        };
        Ok(measure.model(pressure, &context)?.within(*min, *max))
    }

    fn violation(&self, items: &[u32]) -> Result<Option<String>> {
        let Limits { measure, min, .. } = &self.limits;
        let units = measure.units(items)?;
        if self.limits.excess(units) == 0 {
            return self.source.as_ref().map_or(Ok(None), |source| source.check(items));
        }
        let side = usize::from(min.is_none_or(|min| units >= min));
        let (value, bound) = (measure.scale().number(units), self.given[side].clone().unwrap_or_default());
        Ok(Some(format!("{} is {value}, {} {bound}", measure.text(), ["under", "over"][side])))
    }
}

/// Only its rows and bounds are asked for through the ABI: its handle checks it.
impl Constraint for Within {
    fn check(&self, _: &Solution) -> Result<(), String> {
        Ok(())
    }

    fn obstacle(&self) -> Option<String> {
        let Limits { measure, min, max } = &self.limits;
        let between = || format!("no value of {} is within its bounds", measure.text());
        let own = min.zip(*max).is_some_and(|(min, max)| min > max).then(between);
        own.or_else(|| Some(self.source.as_ref()?.obstacle()?.to_owned()))
    }

    fn offers(&self, capability: Capability) -> bool {
        let Limits { measure, min, max } = &self.limits;
        match capability {
            Capability::Model => measure.has_model(),
            Capability::PartBounds => measure.offers(capability) && min.is_none() && max.is_some(),
            _ => true,
        }
    }
}

/// What a [`ConstraintHandle`] keeps of the budget that it stands for.
pub(crate) struct Budgeted(Within);

impl Budgeted {
    pub fn limits(&self) -> &Limits {
        &self.0.limits
    }

    pub fn violation(&self, items: &[u32]) -> Result<Option<String>> {
        self.0.violation(items)
    }
}

impl Measures {
    /// What the host enforces for a constraint: one for each of its budgets, or else itself.
    pub fn enforcing(&self, constraint: ConstraintHandle) -> Result<Vec<ConstraintHandle>> {
        if !constraint.offers(Capability::Budgets) {
            return Ok(vec![constraint]);
        }
        let enforce = |Budget { measure, min, max }| {
            let measure = self.find(&measure).map_err(|error| error.at(constraint.name()))?;
            let (least, most) = (min.as_ref(), max.as_ref());
            let limits = Limits {
                min: least.map(|min| measure.scale().at_least(min)),
                max: most.map(|max| measure.scale().at_most(max)),
                measure,
            };
            self.serve(
                constraint.name(),
                Within { limits, given: [min, max], source: Some(constraint.clone()) },
            )
        };
        constraint.ask::<Vec<Budget>>(topic::BUDGETS, &())?.into_iter().map(enforce).collect()
    }

    /// The constraint that a measure is within limits.
    pub fn limiting(&self, limits: Limits) -> Result<ConstraintHandle> {
        let given = [limits.min, limits.max].map(|units| Some(limits.measure.scale().number(units?)));
        self.serve("budget", Within { limits, given, source: None })
    }

    fn serve(&self, name: &str, within: Within) -> Result<ConstraintHandle> {
        let own = within.clone();
        let definition = Definition::with_settings(name, None, Box::new(move |_, _| Ok(own.clone())))
            .with_capability(Capability::Budgets)
            .with_capability(Capability::Model)
            .with_capability(Capability::PartBounds)
            .answering(MODEL_WITHIN, Within::model)
            .answering(crate::client::topic::PART_BOUNDS, |own, _, ()| {
                own.limits.measure.at_most(own.limits.max.ok_or_else(|| Error::plugin("has no upper limit"))?)
            });
        let plugin = PluginHandle::new(definition.arcs().export().into_abi())?;
        Ok(plugin.configure(&self.graph, &Settings::new(), &self.shape)?.standing_for(Budgeted(within)))
    }
}
