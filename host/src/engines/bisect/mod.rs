//! The `bisect` engine: bounds on the edges between parts of bounded weight.
//!
//! Each part is one side of a cut with enough weight on both sides. Branch and bound lists such cuts, and
//! [`peeling`] divides what each leaves. The bounds at a node
//! are those of Delling, Goldberg, Razenshteyn and Werneck, "Exact Combinatorial Branch-and-Bound for Graph
//! Bisection": a [`flow`] between the vertices that have a side, and a [`packing`] of trees in what it leaves.

mod branching;
mod flow;
mod network;
mod packing;
mod peeling;
mod rounding;

use frontis_sdk::{Capability, Error, Result, Universe};

use super::interface::{Plan, Question, Role, Solver, Task, only_optimises};
use crate::model::{Engine, Instance, Run};

/// It recurses once for each part, and with many its bound is of no use.
const MOST_PARTS: usize = 200;

pub(crate) struct Bisect;

impl Solver for Bisect {
    fn engine(&self) -> Engine {
        Engine::Bisect
    }

    fn role(&self) -> Role {
        Role::Bounder
    }

    fn applies(&self, question: Question, instance: &Instance) -> Result<()> {
        let Question::Optimize(costs) = question else { return Err(only_optimises(Engine::Bisect)) };
        let has_parts = instance
            .shape
            .parts
            .is_some_and(|parts| (2..=instance.graph.vertex_count().min(MOST_PARTS)).contains(&parts));
        let fits =
            instance.universe == Universe::Edges && instance.base.is_none() && instance.selection().is_none();
        if !fits || !has_parts || instance.offering(Capability::PartBounds).next().is_none() {
            return Err(Error::input(
                "the bisect engine needs a graph in two or more parts, of bounded weight",
            ));
        }
        match costs.plain_sum()?.iter().any(|&cost| cost < 0) {
            true => Ok(()),
            false => Err(Error::input("the bisect engine needs an objective that a cut edge makes worse")),
        }
    }

    fn plan(&self, _: &Instance, _: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Self))
    }
}

impl Plan for Bisect {
    fn engine(&self) -> Engine {
        Engine::Bisect
    }

    fn optimize(&mut self, task: Task, run: &Run) -> Result<()> {
        peeling::optimize(task, run)
    }
}
