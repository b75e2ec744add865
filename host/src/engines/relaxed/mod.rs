//! The `relaxed` engine: a bound from a diagram of bounded width, in which surplus states are merged.
//!
//! Constraints that cannot merge their states are left out, which also only relaxes the problem. After
//! Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for Optimization".

use frontis_sdk::{Capability, Error, Result};

use super::interface::{Plan, Question, Role, Solver, Task, only_optimises};
use crate::model::{Engine, Instance, Run};
use crate::sweep::beam::{self, Merging};
use crate::sweep::machines::Machines;

const FIRST_WIDTH: usize = 4;
/// The states over all levels of the widest diagram. Each takes four bytes until the end.
const MOST_STATES: usize = 1 << 27;

pub(crate) struct Relaxed;

impl Solver for Relaxed {
    fn engine(&self) -> Engine {
        Engine::Relaxed
    }

    fn role(&self) -> Role {
        Role::Bounder
    }

    fn applies(&self, question: Question, instance: &Instance) -> Result<()> {
        let Question::Optimize(costs) = question else { return Err(only_optimises(Engine::Relaxed)) };
        costs.plain_sum()?;
        match instance.offering(Capability::Merging).next() {
            _ if instance.base.is_some() || instance.selection().is_some() => Err(Error::input(
                "the relaxed engine takes no saved diagram, and no selection among solutions",
            )),
            None => Err(Error::input("the relaxed engine needs a constraint that can merge its states")),
            Some(_) => Ok(()),
        }
    }

    fn plan(&self, _: &Instance, _: &Run) -> Result<Box<dyn Plan>> {
        Ok(Box::new(Self))
    }
}

impl Plan for Relaxed {
    fn engine(&self) -> Engine {
        Engine::Relaxed
    }

    fn optimize(&mut self, Task { instance, costs, board, .. }: Task, run: &Run) -> Result<()> {
        let constraints = instance.offering(Capability::Merging).cloned().collect();
        let machines = Machines::new(&Instance { constraints, ..instance.clone() }, false, run)?;
        let order = machines.quick_order(run)?.items;
        let (search, prices) = (machines.search(&order)?, beam::prices(costs, &order));
        let widths = std::iter::successors(Some(FIRST_WIDTH), |width| Some(4 * width));
        for width in widths.take_while(|width| width * order.len().max(1) <= MOST_STATES) {
            let mut merging = Merging { search: &search, width, has_merged: false };
            let ways = search.cheapest(&prices, &mut merging, run)?;
            let Some((least, items)) = ways.solutions(&order).next() else {
                return board.close(&[], Engine::Relaxed);
            };
            if instance.passes(&items)? {
                board.offer(&items, Engine::Relaxed)?;
            }
            board.raise(i128::from(least) << beam::shift(costs), Engine::Relaxed);
            if !merging.has_merged {
                break;
            }
        }
        Ok(())
    }
}
