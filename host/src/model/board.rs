//! The best solutions and the best bound of one optimisation, which all its engines share.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use frontis_sdk::{Error, Number, Result};
use rustc_hash::FxHashSet;

use super::engine::Engine;
use super::instance::Instance;
use super::objective::Costs;
use super::optimum::{self, Found, Optimum, Status};
use super::options::Options;

/// A solution's cost, and its place among those of equal cost.
type Rank = (i128, u64);

/// It trusts what it is offered. The plain checks stand between it and the user.
pub(crate) struct Board {
    instance: Instance,
    costs: Costs,
    top: usize,
    options: Options,
    is_settled: AtomicBool,
    state: Mutex<State>,
    /// The cost of the last solution that the user heard of. It is held during the call, to keep the order.
    announced: Mutex<i128>,
}

#[derive(Default)]
struct State {
    ranked: BTreeMap<Rank, (Arc<[u32]>, Option<Engine>)>,
    held: FxHashSet<Arc<[u32]>>,
    arrivals: u64,
    /// No solution that is not held costs less than both this and the cutoff.
    bound: Option<i128>,
    /// How often each engine improved the solutions or the bound.
    credits: Vec<(Engine, u64)>,
}

impl State {
    fn credit(&mut self, engine: Engine) {
        match self.credits.iter_mut().find(|(known, _)| *known == engine) {
            Some((_, count)) => *count += 1,
            None => self.credits.push((engine, 1)),
        }
    }

    fn least_cost(&self) -> Option<i128> {
        self.ranked.first_key_value().map(|(&(cost, _), _)| cost)
    }

    fn cutoff(&self, top: usize) -> Option<i128> {
        self.ranked.last_key_value().filter(|_| self.ranked.len() == top).map(|(&(cost, _), _)| cost)
    }

    fn is_closed(&self, top: usize) -> bool {
        self.bound >= Some(self.cutoff(top).unwrap_or(i128::MAX))
    }

    /// A cost that no solution at all is below.
    fn overall_bound(&self) -> Option<i128> {
        Some(self.bound?.min(self.least_cost().unwrap_or(i128::MAX))).filter(|&bound| bound < i128::MAX)
    }
}

impl Board {
    /// A board for the `top` best solutions. Of the options it takes the gap and the listener.
    pub fn new(instance: &Instance, costs: &Costs, top: usize, options: &Options) -> Self {
        Self {
            instance: instance.clone(),
            costs: costs.clone(),
            top,
            options: options.clone(),
            is_settled: AtomicBool::new(false),
            state: Mutex::default(),
            announced: Mutex::new(i128::MAX),
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How many solutions are wanted.
    pub fn top(&self) -> usize {
        self.top
    }

    /// Only solutions that cost less than this are still of interest.
    pub fn cutoff(&self) -> Option<i128> {
        self.state().cutoff(self.top)
    }

    /// The cheapest solution, with its cost.
    pub fn best(&self) -> Option<(i128, Arc<[u32]>)> {
        self.state().ranked.first_key_value().map(|(&(cost, _), (items, _))| (cost, items.clone()))
    }

    /// Keeps a solution, given by its ascending items, if it is among the best. Says whether it is.
    pub fn offer(&self, items: &[u32], finder: impl Into<Option<Engine>>) -> Result<bool> {
        let (cost, finder) = (self.costs.of(items)?, finder.into());
        let mut state = self.state();
        if state.cutoff(self.top).is_some_and(|cutoff| cost >= cutoff) || state.held.contains(items) {
            return Ok(false);
        }
        let (is_best, rank) = (state.least_cost().is_none_or(|least| cost < least), (cost, state.arrivals));
        state.arrivals += 1;
        let shared: Arc<[u32]> = items.into();
        state.held.insert(shared.clone());
        state.ranked.insert(rank, (shared, finder));
        if state.ranked.len() > self.top
            && let Some((_, (dropped, _))) = state.ranked.pop_last()
        {
            state.held.remove(&dropped);
        }
        finder.into_iter().for_each(|finder| state.credit(finder));
        let bound = state.overall_bound();
        self.settle_if_done(state);
        if is_best {
            tracing::debug!("{} found {}", finder.unwrap_or_default(), self.costs.value(cost));
            self.announce(items, cost, bound, finder)?;
        }
        Ok(true)
    }

    /// Records that every solution which costs less than both `bound` and the cutoff has been offered.
    pub fn raise(&self, bound: i128, prover: Engine) {
        let mut state = self.state();
        if Some(bound) > state.bound {
            state.bound = Some(bound);
            state.credit(prover);
            self.settle_if_done(state);
        }
    }

    /// Offers all the solutions that are still of interest, cheapest first, which ends the optimisation.
    pub fn close(&self, solutions: &[Vec<u32>], prover: Engine) -> Result<()> {
        solutions.iter().try_for_each(|items| self.offer(items, prover).map(drop))?;
        self.raise(i128::MAX, prover);
        Ok(())
    }

    /// Whether the answer is proven, or as near to that as was asked.
    pub fn is_settled(&self) -> bool {
        self.is_settled.load(Relaxed)
    }

    fn settle_if_done(&self, state: MutexGuard<State>) {
        let is_near = |wanted: &Number| {
            state.ranked.len() == self.top && self.gap(&state).is_some_and(|gap| gap <= *wanted)
        };
        if state.is_closed(self.top) || self.options.gap.as_ref().is_some_and(is_near) {
            self.is_settled.store(true, Relaxed);
        }
    }

    fn gap(&self, state: &State) -> Option<Number> {
        optimum::gap(&self.costs.value(state.least_cost()?), &self.costs.value(state.overall_bound()?))
    }

    fn announce(&self, items: &[u32], cost: i128, bound: Option<i128>, engine: Option<Engine>) -> Result<()> {
        let Some(listener) = &self.options.on_solution else { return Ok(()) };
        let mut announced = self.announced.lock().unwrap_or_else(PoisonError::into_inner);
        if cost < *announced {
            *announced = cost;
            let solutions = vec![(self.instance.verified(items)?, self.costs.value(cost))];
            let bound = bound.map(|bound| self.costs.value(bound));
            let values = vec![vec![self.costs.value(cost)]];
            listener(&Optimum { status: Status::Limit, solutions, values, bound, stopped: None, engine });
        }
        Ok(())
    }

    /// How often an engine has improved the solutions or the bound.
    pub fn credits(&self, engine: Engine) -> u64 {
        self.state().credits.iter().find(|(known, _)| *known == engine).map_or(0, |&(_, count)| count)
    }

    /// The best value, the bound and the gap in words, once there is a solution.
    pub fn standing(&self) -> Option<String> {
        let state = self.state();
        let bound = state.overall_bound().map(|bound| format!(", bound {}", self.costs.value(bound)));
        let gap = self.gap(&state).map(|gap| format!(", gap {}", optimum::percent(&gap)));
        let best = self.costs.value(state.least_cost()?);
        Some(format!("best {best}{}{}", bound.unwrap_or_default(), gap.unwrap_or_default()))
    }

    /// What it holds. `limit` is what stopped the engines, unless they were done.
    pub fn found(&self, limit: Option<Error>) -> Found {
        let state = self.state();
        let is_within_gap = self.is_settled() && !state.is_closed(self.top);
        let stopped = match self.gap(&state) {
            _ if state.is_closed(self.top) => None,
            Some(gap) if is_within_gap => {
                Some(Error::limit(format!("the gap is down to {}", optimum::percent(&gap))))
            }
            _ => limit.or_else(|| Some(Error::limit("no engine could prove more"))),
        };
        Found {
            solutions: state.ranked.values().map(|(items, _)| items.to_vec()).collect(),
            engine: state.ranked.values().next().and_then(|&(_, engine)| engine),
            bound: state.overall_bound(),
            stopped,
            is_within_gap,
        }
    }
}
