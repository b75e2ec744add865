//! Constraints that choose among the solutions of all the others. No engine knows them: one builds the
//! others' diagram, and the selections are applied to that.

use std::sync::Arc;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{Capability, Error, Result};
use rayon::prelude::*;

use crate::engines::interface::{Form, Plan, Question, Solver};
use crate::model::circuit::{Circuit, Cursor};
use crate::model::{Diagram, Engine, Instance, Run};
use crate::sweep::algebra::HostAlgebra;
use crate::sweep::sets::{Operation, Store};

/// About how many pairs of solutions one call of a plain check compares. No call can be interrupted.
const PAIRS_PER_CALL: usize = 1 << 26;

/// The instance without its selections, if it has any.
fn others(instance: &Instance) -> Option<Instance> {
    let mut others = instance.selection().map(|_| instance.clone())?;
    others.constraints.retain(|one| !one.offers(Capability::Selection));
    Some(others)
}

/// Says why an engine cannot answer this, if so.
pub(crate) fn applies(solver: &dyn Solver, question: Question, instance: &Instance) -> Result<()> {
    let (Some(selection), Some(others)) = (instance.selection(), others(instance)) else {
        return solver.applies(question, instance);
    };
    solver.applies(Question::Family, &others).map_err(|reason| {
        Error::input(format!(
            "{} needs all solutions of the other constraints, but {reason}",
            selection.name()
        ))
    })
}

/// The plan that `plan_for` makes for the other constraints, followed by the selections.
pub(crate) fn plan(
    instance: &Instance,
    plan_for: impl FnOnce(&Instance) -> Result<Box<dyn Plan>>,
) -> Result<Box<dyn Plan>> {
    let Some(others) = others(instance) else { return plan_for(instance) };
    let selections = instance.offering(Capability::Selection).cloned().collect();
    Ok(Box::new(ThenSelections { candidates: plan_for(&others)?, selections }))
}

struct ThenSelections {
    candidates: Box<dyn Plan>,
    selections: Vec<ConstraintHandle>,
}

impl ThenSelections {
    fn by_set_operations(&self, all: &Diagram, run: &Run) -> Result<Circuit> {
        let mut store = Store::new(&all.order);
        let family = store.add_circuit(&all.circuit, run)?;
        let kept = self.selections.iter().try_fold(family, |kept, selection| {
            let own = HostAlgebra::refine(&mut store, selection, family, run)?;
            if kept == family { Ok(own) } else { store.apply(Operation::Intersection, kept, own, run) }
        })?;
        store.to_circuit(kept)
    }

    fn by_plain_checks(&self, all: &Diagram, run: &Run) -> Result<Circuit> {
        run.report("comparing every two solutions", 0, 0, "");
        let mut cursor = Cursor::default();
        let listed = std::iter::from_fn(|| all.circuit.next_member(&mut cursor));
        let members = listed.map(|member| run.spend(1).map(|()| member)).collect::<Result<Vec<_>>>()?;
        let size = (PAIRS_PER_CALL / members.len().max(1)).max(256);
        let selections = &self.selections;
        let kept = members.par_chunks(size).enumerate().map(|(index, chunk)| {
            let mut kept: Vec<Option<&Vec<u32>>> = chunk.iter().map(Some).collect();
            for selection in selections {
                run.check()?;
                let faults = selection.check_among(&members, index * size..index * size + chunk.len())?;
                kept.iter_mut().zip(faults).for_each(|(own, fault)| *own = own.filter(|_| fault.is_none()));
            }
            Ok(kept)
        });
        let kept = kept.collect::<Result<Vec<_>>>()?;
        Circuit::of_sets(all.circuit.item_count(), kept.into_iter().flatten().flatten().cloned())
    }
}

impl Plan for ThenSelections {
    fn engine(&self) -> Engine {
        self.candidates.engine()
    }

    fn forecast(&self) -> f64 {
        self.candidates.forecast()
    }

    fn build(&mut self, _: Form, run: &Run) -> Result<Arc<Diagram>> {
        let all = self.candidates.build(Form::Any, run)?;
        let circuit = match run.options().engine {
            Engine::Brute => self.by_plain_checks(&all, run)?,
            _ => self.by_set_operations(&all, run)?,
        };
        Ok(Arc::new(Diagram {
            count: circuit.count(run)?,
            circuit,
            universe: all.universe,
            order: all.order.clone(),
        }))
    }
}
