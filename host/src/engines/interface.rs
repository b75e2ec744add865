//! What the planner knows of an engine.

use std::sync::Arc;

use frontis_sdk::{Error, Result};
use num_bigint::BigUint;

use crate::model::{Board, Costs, Diagram, Engine, Instance, Priced, Run};

/// What is asked of an instance.
#[derive(Clone, Copy)]
pub(crate) enum Question<'a> {
    /// The number of solutions, or their diagram.
    Family,
    Optimize(&'a Costs),
}

impl Question<'_> {
    /// Whether it asks for no measure but a plain sum over the items.
    pub fn is_about_sums(self) -> bool {
        !matches!(self, Self::Optimize(costs) if costs.of_item().is_none())
    }
}

/// The kind of diagram that is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Whatever is built fastest.
    Any,
    /// One to keep, so as small as the engine can make it.
    Reduced,
}

/// When the planner takes an engine without being told to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It builds diagrams, on all cores. The one with the best forecast is taken.
    Diagram,
    /// It proves bounds, on one core, beside a diagram that is slow.
    Prover,
    /// As a prover, but it may end with a gap.
    Bounder,
    /// It finds solutions and proves nothing. Each of its seats takes one core.
    Finder,
    /// Only when it is named, and in a cross-check.
    Reserve,
}

/// An engine. It knows no other.
pub(crate) trait Solver: Sync {
    fn engine(&self) -> Engine;

    fn role(&self) -> Role;

    /// Says why it cannot answer this, if so. It does no real work.
    fn applies(&self, question: Question, instance: &Instance) -> Result<()>;

    /// Prepares for a question to which it applies.
    fn plan(&self, instance: &Instance, run: &Run) -> Result<Box<dyn Plan>>;

    /// A plan that is done sooner than another engine would have made its own.
    fn obvious_plan(&self, _instance: &Instance, _run: &Run) -> Result<Option<Box<dyn Plan>>> {
        Ok(None)
    }

    /// A plan that is likely to beat a rival's forecast. The search for one takes a small share of that.
    fn cheaper_plan(&self, instance: &Instance, rival: f64, run: &Run) -> Result<Option<Box<dyn Plan>>> {
        self.plan(instance, run).map(|plan| (plan.forecast() < rival).then_some(plan))
    }

    /// Whether it would do the very same work on two instances, so that the second run is no evidence.
    fn treats_alike(&self, _one: &Instance, _other: &Instance) -> bool {
        false
    }

    /// Whether [`Task::is_cautious`] changes what it does.
    fn can_be_cautious(&self) -> bool {
        false
    }

    /// A way to solve the instance again and again with most items fixed, if it has one.
    fn windows<'a>(
        &self,
        _instance: &'a Instance,
        _costs: &'a Costs,
        _run: &Run,
    ) -> Result<Option<Box<dyn Windows + 'a>>> {
        Ok(None)
    }
}

/// An engine that is ready for one instance.
pub(crate) trait Plan: Send {
    fn engine(&self) -> Engine;

    /// The likely work, in states of the steps; infinite if it cannot tell.
    fn forecast(&self) -> f64 {
        f64::INFINITY
    }

    fn build(&mut self, _form: Form, _run: &Run) -> Result<Arc<Diagram>> {
        Err(only_optimises(self.engine()))
    }

    fn count(&mut self, run: &Run) -> Result<BigUint> {
        Ok(self.build(Form::Any, run)?.count.clone())
    }

    /// Each sum of `of_item` that a solution has, ascending, with the number of those solutions. `None` if it
    /// has no better way than through the diagram.
    fn count_by_sum(&mut self, _of_item: &[i128], _run: &Run) -> Result<Option<Vec<(i128, BigUint)>>> {
        Ok(None)
    }

    /// Tells the board its solutions and bounds as it finds them, until it has no more to tell, or the run
    /// stops it with a limit. Only what is on the board counts as found or proven.
    fn optimize(&mut self, task: Task, run: &Run) -> Result<()> {
        let all = self.build(Form::Any, run)?;
        let (Task { costs, board, .. }, top) = (task, task.board.top());
        let best = match costs.of_item() {
            Some(of_item) => all.circuit.cheapest(of_item, top, run)?,
            None => Priced::by_definition(&all, costs.measure(), run)?.best(costs, top, run)?,
        };
        board.close(&best, self.engine())
    }

    /// What it worked on, in words; empty if there is nothing to say.
    fn size(&self) -> String {
        String::new()
    }
}

pub(crate) fn only_optimises(engine: Engine) -> Error {
    Error::input(format!("the {engine} engine only optimises; use auto, zdd, dnnf or brute"))
}

/// One optimisation.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub instance: &'a Instance,
    pub costs: &'a Costs,
    pub board: &'a Board,
    /// Whether to do without short cuts that have been known to change an answer, such as HiGHS's presolve.
    #[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "only the MIP engines read it"))]
    pub is_cautious: bool,
    pub seed: u64,
    /// The exact engines, for one that has small parts of its work solved.
    pub aids: &'a [&'static dyn Solver],
}

/// The solutions that agree with one set outside some items.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    /// Ascending items. They need not be a solution.
    pub around: &'a [u32],
    /// For each item, whether it may change.
    pub is_free: &'a [bool],
    /// Only solutions that cost less are wanted.
    #[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "only the MIP engines read it"))]
    pub cutoff: Option<i128>,
    /// About the most work to spend, in a run's units.
    pub effort: u64,
}

/// What a window holds.
#[derive(Default)]
pub(crate) struct Resolved {
    /// The ascending items of the cheapest solution found.
    pub best: Option<Vec<u32>>,
    /// Whether the effort sufficed, so that a larger window is worth trying.
    pub is_complete: bool,
}

pub(crate) trait Windows {
    fn resolve(&mut self, window: Window, run: &Run) -> Result<Resolved>;
}
