//! The plugin's side of a measure. It crosses the ABI as a constraint that answers further topics.

use std::sync::Arc;

use super::client::{About, MeasureDescription, topic};
use super::{Argument, CostBounds, CostSteps, ItemCosts, Measure};
use crate::mip::{CostModel, write_cost_model};
use crate::number::GREATEST_TOTAL;
use crate::plugin::definition::MeasureMaker;
use crate::{
    Capability, Constraint, Definition, Error, FollowsParts, Layout, Result, Setup, Solution, follow,
};

/// In place of the constraint, for a [`Measure`] that needs none.
pub struct Standalone;

impl Constraint for Standalone {
    fn check(&self, _: &Solution) -> Result<(), String> {
        Ok(())
    }
}

struct Measured<M>(Arc<M>);

impl<M: Measure> Constraint for Measured<M> {
    fn check(&self, _: &Solution) -> Result<(), String> {
        Ok(())
    }

    fn offers(&self, capability: Capability) -> bool {
        self.0.offers(capability)
    }
}

/// A measure with its capabilities, as [`export!`](crate::export) builds it.
pub struct MeasureDefinition<M> {
    served: Definition<Measured<M>>,
    only_rises: bool,
}

/// A [`Measure`] with only its plain definition.
impl<M: Measure> Default for MeasureDefinition<M> {
    fn default() -> Self {
        let served = Definition::unconfigured(M::NAME)
            .answering(topic::VALUE, units::<M>)
            .answering(topic::MEASURE, |own, _, ()| {
                Ok(About { scale: own.0.scale(), split_groups: own.0.split_groups() })
            });
        Self { served, only_rises: false }
    }
}

fn units<M: Measure>(own: &Measured<M>, setup: &Setup, items: Vec<usize>) -> Result<i128> {
    let (value, scale) = (own.0.value(&Solution::new(&setup.graph, setup.universe, items)), own.0.scale());
    match scale.units(&value) {
        units if units.abs() <= GREATEST_TOTAL && scale.number(units) == value => Ok(units),
        _ => Err(Error::plugin(format!("the value {value} of {} is not on its scale", M::NAME))),
    }
}

impl<M: Measure> MeasureDefinition<M> {
    fn with(
        self,
        capability: Capability,
        serve: impl FnOnce(Definition<Measured<M>>) -> Definition<Measured<M>>,
    ) -> Self {
        Self { served: serve(self.served).with_capability(capability), ..self }
    }

    /// Adds its [`ItemCosts`].
    pub fn item_costs(self) -> Self
    where
        M: ItemCosts,
    {
        self.with(Capability::ItemCosts, |all| {
            all.answering(topic::ITEM_COSTS, |own, _, ()| own.0.item_costs())
        })
    }

    /// Adds its [`CostSteps`].
    pub fn steps(mut self) -> Self
    where
        M: CostSteps,
    {
        self.served.machine = Some(|own, setup, order, request| {
            Ok(own.0.steps(Layout::new(&setup.graph, setup.universe, order, &|_| [true; 2], request))?.0)
        });
        self.with(Capability::Steps, |all| all)
    }

    /// Adds its [`FollowsParts`].
    pub fn follows_parts(mut self) -> Self
    where
        M: FollowsParts,
    {
        self.served.follower = Some(|own, script| follow::machine(own.0.clone(), script));
        self.only_rises = M::ONLY_RISES;
        self.with(Capability::FollowsParts, |all| all)
    }

    /// Adds its [`CostBounds`].
    pub fn part_bounds(self) -> Self
    where
        M: CostBounds,
    {
        self.with(Capability::PartBounds, |all| {
            all.answering(topic::BOUNDS, |own, _, most| own.0.at_most(most))
        })
    }

    /// Declares that a [`Standalone`] measure is right on directed graphs too. Any other goes along with
    /// its constraint.
    pub fn arcs(self) -> Self {
        Self { served: self.served.arcs(), ..self }
    }

    /// Adds its [`CostModel`].
    pub fn model(self) -> Self
    where
        M: CostModel,
    {
        self.with(Capability::Model, |all| {
            all.answering(topic::MODEL, |own, setup, request| write_cost_model(&*own.0, setup, request))
        })
    }
}

impl<T: Constraint> Definition<T> {
    /// Adds a measure of its solutions.
    pub fn measure<M: Measure<Of = T>>(mut self, measure: MeasureDefinition<M>) -> Self {
        let (argument, needs_argument) = match M::ARGUMENT {
            Argument::None => (None, false),
            Argument::Optional(word) => (Some(word.to_owned()), false),
            Argument::Required(word) => (Some(word.to_owned()), true),
        };
        self.description.measures.push(MeasureDescription {
            name: M::NAME.to_owned(),
            about: M::ABOUT.to_owned(),
            argument,
            needs_argument,
            capabilities: measure.served.description.capabilities.clone(),
            only_rises: measure.only_rises,
        });
        let served = Arc::new(measure.served);
        let make = move |of, argument: Option<&str>, setup: Setup| {
            Ok(served.serve(Measured(Arc::new(M::new(Arc::new(of), argument, &setup)?)), setup))
        };
        self.measures.insert(M::NAME, MeasureMaker { make: Box::new(make), example: M::example });
        self
    }
}

impl Definition<Standalone> {
    /// A plugin that is no constraint: it has the measure's name, and only defines that.
    pub fn of_measure<M: Measure<Of = Standalone>>(measure: MeasureDefinition<M>) -> Self {
        let mut definition = Self::with_settings(M::NAME, None, Box::new(|_, _| Ok(Standalone)));
        definition.description.about = M::ABOUT.to_owned();
        definition.description.only_measures = true;
        definition.description.arcs = measure.served.description.arcs;
        definition.measure(measure)
    }
}
