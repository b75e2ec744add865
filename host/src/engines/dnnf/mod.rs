//! The `dnnf` engine: joins from the leaves of a vtree to its root, after Sugaya's merging frontier.
//!
//! `decompose` finds the vtree. `climb` goes up it, making each node by `join` under all the
//! constraints' `rules`. A `ledger` keeps either counts or the pairs behind each state, and from
//! the pairs `assemble` makes the circuit.

mod assemble;
mod climb;
mod decompose;
mod groups;
mod join;
mod ledger;
mod rules;
mod table;

use frontis_sdk::joins::client::Vtree;
use frontis_sdk::{Capability, Error, ErrorKind, Result, Universe};
use num_bigint::BigUint;

use self::decompose::{Decomposition, PAIRS_PER_EDGE, Rival, decompose};
use self::ledger::{Counts, Origins};
use self::rules::Rules;
use crate::model::{Diagram, Instance, Run};

/// A predicted state of the step engine takes about as long as this many predicted pairs.
const PAIRS_PER_STEP_STATE: f64 = 0.35;
/// The share of the step engine's work that `auto` spends on looking for a better vtree.
const LOOKING_SHARE: f64 = 0.08;
/// With less effort than this to spend, `auto` does not look.
const LEAST_EFFORT: f64 = 5e4;
/// Predictions are rough, so `auto` wants one that is this many times lower.
const MARGIN: f64 = 1.3;
/// With fewer edges than this, the step engine finds its order in no time.
const FEW_EDGES: usize = 300;

/// Says why the engine cannot solve this instance, if so.
pub(crate) fn applies(instance: &Instance) -> Result<()> {
    if let Some(lacking) = instance.constraints.iter().find(|one| !one.offers(Capability::Joins)) {
        return Err(Error::input(format!(
            "the dnnf engine needs joins, which {} does not offer",
            lacking.name()
        )));
    }
    match (&instance.base, instance.universe) {
        (Some(_), _) => Err(Error::input("the dnnf engine cannot narrow a diagram; use zdd")),
        (None, Universe::Edges) => Ok(()),
        (None, other) => Err(Error::input(format!("the dnnf engine chooses edges, not {other}"))),
    }
}

pub(crate) struct Plan {
    edges: usize,
    vtree: Vtree,
    rules: Rules,
}

impl Plan {
    pub fn new(instance: &Instance, run: &Run) -> Result<Self> {
        let found = decompose(instance, None, run)?;
        let found = found.ok_or_else(|| Error::limit("the graph is too wide for the dnnf engine"))?;
        tracing::info!("engine dnnf: width {}, about {:.1e} pairs of states", found.width, found.work);
        Self::along(instance, found.vtree)
    }

    fn along(instance: &Instance, vtree: Vtree) -> Result<Self> {
        Ok(Self { edges: instance.item_count(), rules: Rules::new(instance, &vtree)?, vtree })
    }

    /// A plan, if it is done sooner than the step engine is likely to have found its order.
    pub fn if_obvious(instance: &Instance, run: &Run) -> Result<Option<Self>> {
        if instance.item_count() < FEW_EDGES {
            return Ok(None);
        }
        let Some(Decomposition { vtree, width, work }) = decompose::obvious(instance, run)? else {
            return Ok(None);
        };
        tracing::info!(
            "engine dnnf, as it has width {width} and about {work:.1e} pairs, while sweeps are wide"
        );
        Self::along(instance, vtree).map(Some)
    }

    /// A plan, if one is found that is predicted to beat a step engine that makes `zdd_states` states.
    pub fn if_cheaper(instance: &Instance, zdd_states: f64, run: &Run) -> Result<Option<Self>> {
        let work = zdd_states * PAIRS_PER_STEP_STATE;
        let rival = Rival { work: work / MARGIN, effort: work * LOOKING_SHARE };
        if rival.effort < LEAST_EFFORT.max(PAIRS_PER_EDGE * instance.item_count() as f64) {
            tracing::info!("engine zdd, as its {zdd_states:.1e} states are too few to look for a vtree");
            return Ok(None);
        }
        let found = match decompose(instance, Some(rival), run) {
            // A constraint cannot join so many vertices. Any limit of the run itself shows again.
            Err(error) if error.kind() == ErrorKind::Limit => run.check().map(|()| None)?,
            found => found?,
        };
        let Some(Decomposition { vtree, width, work }) = found else {
            tracing::info!("engine zdd, as the graph is too wide for dnnf");
            return Ok(None);
        };
        let engine = if work < rival.work { "dnnf" } else { "zdd" };
        tracing::info!(
            "engine {engine}, as zdd would make about {zdd_states:.1e} states, \
             and dnnf try about {work:.1e} pairs at width {width}"
        );
        (work < rival.work).then(|| Self::along(instance, vtree)).transpose()
    }

    pub fn count(&self, run: &Run) -> Result<BigUint> {
        let (counts, accepted) =
            climb::climb::<Counts>(&self.rules, &self.vtree, self.edges, |_, _| (), run)?;
        Ok((0..accepted.len()).filter(|&row| accepted[row]).map(|row| counts.of(row)).sum())
    }

    pub fn build(&self, run: &Run) -> Result<Diagram> {
        let mut origins = Vec::new();
        origins.resize_with(self.edges + self.vtree.joins.len(), Origins::default);
        let keep = |node: u32, own| origins[node as usize] = own;
        let (of_root, accepted) = climb::climb(&self.rules, &self.vtree, self.edges, keep, run)?;
        if let Some(root) = origins.last_mut() {
            *root = of_root;
        }
        let circuit = assemble::circuit(&self.vtree, origins, &accepted, run)?;
        let (order, count) = (assemble::leaves(&self.vtree, self.edges), circuit.count(run)?);
        Ok(Diagram { circuit, universe: Universe::Edges, order, count })
    }
}
