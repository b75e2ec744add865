//! Counting on a constraint's own reductions. A [`race`] chooses the reduction and its order.

mod race;
mod twins;

use std::sync::Arc;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, Reduction, Result};
use num_bigint::BigUint;

use self::race::{Entrant, Race};
use super::Stages;
use crate::engines::interface::{Form, Plan};
use crate::model::{Diagram, Engine, Instance, Run};
use crate::sweep::spill::key_of;

/// A successor, with its bound and its counts, takes about as long as this many states of the steps.
const STATES_PER_SUCCESSOR: f64 = 3.0;

pub(crate) struct Reduced {
    instance: Instance,
    constraint: ConstraintHandle,
    times_counted: u32,
    best: Entrant,
}

impl Reduced {
    /// `None` unless the only constraint has a reduction that it can run.
    pub fn new(instance: &Instance, run: &Run) -> Result<Option<Self>> {
        let ([constraint], None) = (&instance.constraints[..], &instance.base) else { return Ok(None) };
        if !constraint.offers(Capability::Reductions) {
            return Ok(None);
        }
        let reductions = &constraint.reductions()?;
        let Some(best) = (Race { constraint, reductions, run }).winner()? else { return Ok(None) };
        let Reduction { vertices, ref edges, times_counted, .. } = reductions[best.which];
        tracing::info!(
            "reduction {} has {vertices} vertices and {} edges, and about {:.1e} successors",
            best.which,
            edges.len(),
            best.forecast()
        );
        Ok(Some(Self { instance: instance.clone(), constraint: constraint.clone(), times_counted, best }))
    }
}

impl Plan for Reduced {
    fn engine(&self) -> Engine {
        Engine::Zdd
    }

    fn forecast(&self) -> f64 {
        self.best.count.as_ref().map_or(self.best.forecast() * STATES_PER_SUCCESSOR, |_| 0.0)
    }

    /// A reduction knows no sets.
    fn build(&mut self, form: Form, run: &Run) -> Result<Arc<Diagram>> {
        Stages::new(&self.instance, false, run)?.build(form, run)
    }

    fn count(&mut self, run: &Run) -> Result<BigUint> {
        let Entrant { which, orders, count, .. } = &self.best;
        let count = match (count, run.journal()) {
            (Some(count), _) => count.clone(),
            (None, Some(place)) => {
                let key = key_of(("lengths", which, &orders[0]));
                race::search(&self.constraint, (*which, &orders[0]), 0)?
                    .count_by_length_in(place, key, run)?
            }
            (None, None) => {
                let swept = race::sweep(&self.constraint, (*which, &orders[0]), 0, f64::INFINITY, run)?;
                let (count, successors) = swept.expect("no sweep makes 2^64");
                tracing::info!("counted through {successors} successors");
                count
            }
        };
        let is_even = &count % self.times_counted == BigUint::ZERO;
        self.constraint.demand(is_even, "did not count each solution equally often")?;
        Ok(count / self.times_counted)
    }
}
