//! The plain checks on every candidate. It shares nothing with the other engines.

use std::sync::Arc;

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::interface::{Form, Plan, Question, Role, Solver};
use crate::model::circuit::{Circuit, Cursor};
use crate::model::{Diagram, Engine, Instance, Run};

/// Beyond this many items, trying every set would take days.
const MOST_ITEMS: usize = 36;
/// About how many items of a set are checked in one unit of a run's work.
const ITEMS_PER_UNIT: usize = 16;
const BATCH: usize = 1 << 14;

pub(crate) struct Brute;

impl Solver for Brute {
    fn engine(&self) -> Engine {
        Engine::Brute
    }

    fn role(&self) -> Role {
        Role::Reserve
    }

    fn applies(&self, _: Question, instance: &Instance) -> Result<()> {
        let (items, universe) = (instance.item_count(), instance.universe);
        match instance.base.is_some() || items <= MOST_ITEMS {
            true => Ok(()),
            false => Err(Error::input(format!(
                "the brute engine takes up to {MOST_ITEMS} {universe}; this graph has {items}"
            ))),
        }
    }

    fn plan(&self, instance: &Instance, _: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(EverySet(instance.clone())))
    }
}

struct EverySet(Instance);

impl Plan for EverySet {
    fn engine(&self) -> Engine {
        Engine::Brute
    }

    fn build(&mut self, _: Form, run: &Run) -> Result<Arc<Diagram>> {
        let instance = &self.0;
        instance
            .base
            .as_ref()
            .map_or_else(|| every_subset(instance, run), |base| filter(base, instance, run))
            .map(Arc::new)
    }
}

fn every_subset(instance: &Instance, run: &Run) -> Result<Diagram> {
    let items = instance.item_count();
    let sets =
        (0..1_u64 << items).map(|bits| (0..items as u32).filter(|item| bits >> item & 1 == 1).collect());
    keep_passing(sets, 1 << items, (0..items as u32).collect(), instance, run)
}

/// The members of a diagram that pass the plain checks.
fn filter(diagram: &Diagram, instance: &Instance, run: &Run) -> Result<Diagram> {
    let mut cursor = Cursor::default();
    let members = std::iter::from_fn(|| diagram.circuit.next_member(&mut cursor));
    keep_passing(members, usize::try_from(&diagram.count).unwrap_or(0), diagram.order.clone(), instance, run)
}

fn keep_passing(
    mut sets: impl Iterator<Item = Vec<u32>>,
    total: usize,
    order: Vec<u32>,
    instance: &Instance,
    run: &Run,
) -> Result<Diagram> {
    let (mut kept, mut tried) = (Vec::new(), 0);
    loop {
        run.report("checking every set", tried, total, format_args!("{} solutions so far", kept.len()));
        let batch: Vec<Vec<u32>> = sets.by_ref().take(BATCH).collect();
        if batch.is_empty() {
            let count = kept.len().into();
            let circuit = Circuit::of_sets(instance.item_count(), kept)?;
            return Ok(Diagram { circuit, universe: instance.universe, order, count });
        }
        tried += batch.len();
        let passing = |set: Vec<u32>| {
            run.spend(1 + set.len() / ITEMS_PER_UNIT)
                .and_then(|()| Ok(instance.passes(&set)?.then_some(set)))
                .transpose()
        };
        kept.extend(batch.into_par_iter().filter_map(passing).collect::<Result<Vec<_>>>()?);
    }
}
