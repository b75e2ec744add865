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

use std::sync::Arc;

use frontis_sdk::joins::client::Vtree;
use frontis_sdk::{Capability, Error, ErrorKind, Result, Universe};
use num_bigint::BigUint;

use self::decompose::{Decomposition, PAIRS_PER_EDGE, Rival, decompose};
use self::ledger::{Counts, Origins};
use self::rules::Rules;
use super::interface::{Form, Plan, Question, Role, Solver, Task};
use crate::model::circuit::Circuit;
use crate::model::{Diagram, Engine, Instance, Run};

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

pub(crate) struct Dnnf;

struct Joins {
    edges: usize,
    vtree: Vtree,
    rules: Rules,
    /// The predicted pairs.
    work: f64,
}

impl Solver for Dnnf {
    fn engine(&self) -> Engine {
        Engine::Dnnf
    }

    fn role(&self) -> Role {
        Role::Diagram
    }

    fn applies(&self, question: Question, instance: &Instance) -> Result<()> {
        if let Question::Optimize(costs) = question {
            costs.plain_sum()?;
        }
        if let Some(lacking) = instance.constraints.iter().find(|one| !one.offers(Capability::Joins)) {
            let name = lacking.name();
            return Err(Error::input(format!("the dnnf engine needs joins, which {name} does not offer")));
        }
        match (&instance.base, instance.universe) {
            (Some(_), _) => Err(Error::input("the dnnf engine cannot narrow a diagram; use zdd")),
            (None, Universe::Edges) => Ok(()),
            (None, other) => Err(Error::input(format!("the dnnf engine chooses edges, not {other}"))),
        }
    }

    fn plan(&self, instance: &Instance, run: &Run) -> Result<Box<dyn Plan>> {
        let found = decompose(instance, None, run)?;
        along(instance, found.ok_or_else(|| Error::limit("the graph is too wide for the dnnf engine"))?)
    }

    fn obvious_plan(&self, instance: &Instance, run: &Run) -> Result<Option<Box<dyn Plan>>> {
        if instance.item_count() < FEW_EDGES {
            return Ok(None);
        }
        decompose::obvious(instance, run)?.map(|found| along(instance, found)).transpose()
    }

    fn cheaper_plan(&self, instance: &Instance, rival: f64, run: &Run) -> Result<Option<Box<dyn Plan>>> {
        let work = rival * PAIRS_PER_STEP_STATE;
        let rival = Rival { work: work / MARGIN, effort: work * LOOKING_SHARE };
        if rival.effort < LEAST_EFFORT.max(PAIRS_PER_EDGE * instance.item_count() as f64) {
            tracing::info!("the work is too little to look for a vtree");
            return Ok(None);
        }
        let found = match decompose(instance, Some(rival), run) {
            // A constraint cannot join so many vertices. Any limit of the run itself shows again.
            Err(error) if error.kind() == ErrorKind::Limit => run.spend(0).map(|()| None)?,
            found => found?,
        };
        match found {
            Some(found) if found.work < rival.work => return along(instance, found).map(Some),
            Some(Decomposition { width, work, .. }) => {
                tracing::info!("dnnf would try about {work:.1e} pairs at width {width}")
            }
            None => tracing::info!("the graph is too wide for dnnf"),
        }
        Ok(None)
    }
}

fn along(instance: &Instance, Decomposition { vtree, width, work }: Decomposition) -> Result<Box<dyn Plan>> {
    tracing::info!("the vtree has width {width}, and about {work:.1e} pairs of states");
    Ok(Box::new(Joins { edges: instance.item_count(), rules: Rules::new(instance, &vtree)?, vtree, work }))
}

impl Plan for Joins {
    fn engine(&self) -> Engine {
        Engine::Dnnf
    }

    fn forecast(&self) -> f64 {
        self.work / PAIRS_PER_STEP_STATE
    }

    fn count(&mut self, run: &Run) -> Result<BigUint> {
        let (counts, accepted) =
            climb::climb::<Counts>(&self.rules, &self.vtree, self.edges, |_, _| (), run)?;
        Ok((0..accepted.len()).filter(|&row| accepted[row]).map(|row| counts.of(row)).sum())
    }

    fn build(&mut self, _: Form, run: &Run) -> Result<Arc<Diagram>> {
        let circuit = self.circuit(run)?;
        let (order, count) = (assemble::leaves(&self.vtree, self.edges), circuit.count(run)?);
        Ok(Arc::new(Diagram { circuit, universe: Universe::Edges, order, count }))
    }

    fn optimize(&mut self, Task { costs, board, .. }: Task, run: &Run) -> Result<()> {
        board.close(&self.circuit(run)?.cheapest(costs.plain_sum()?, board.top(), run)?, Engine::Dnnf)
    }
}

impl Joins {
    fn circuit(&self, run: &Run) -> Result<Circuit> {
        let mut origins = Vec::new();
        origins.resize_with(self.edges + self.vtree.joins.len(), Origins::default);
        let keep = |node: u32, own| origins[node as usize] = own;
        let (of_root, accepted) = climb::climb(&self.rules, &self.vtree, self.edges, keep, run)?;
        if let Some(root) = origins.last_mut() {
            *root = of_root;
        }
        assemble::circuit(&self.vtree, origins, &accepted, run)
    }
}
