//! The constraints that work on a finished skeleton or circuit: those that follow parts, and budgets.
//!
//! A measure that follows parts leaves its costs on the arcs as [`Tokens`]. That makes it a plain sum,
//! and a budget on any sum is a window on the circuit.

use frontis_sdk::client::{ConstraintHandle, Limits, MeasureHandle};
use frontis_sdk::{Capability, Result};

use super::costing;
use super::tally::{self, Bound, Following, Skeleton};
use crate::model::circuit::Circuit;
use crate::model::{Instance, Priced, Run, Tokens};

/// Bounds on a sum over items and tokens.
#[derive(Clone)]
struct Window {
    of_item: Vec<i128>,
    bounds: [Option<i128>; 2],
}

#[derive(Clone)]
pub(super) struct Sieve {
    /// The real items, and the tokens that have been given out.
    items: usize,
    /// Those that have yet to follow the parts.
    followers: Vec<ConstraintHandle>,
    windows: Vec<Window>,
    /// Budgets on measures that only have steps.
    stepping: Vec<Limits>,
}

/// Whether a measure's cost can be found on a whole diagram.
pub(crate) fn can_price(measure: &MeasureHandle) -> bool {
    measure.item_sum().is_some()
        || measure.offers(Capability::FollowsParts)
        || measure.offers(Capability::Steps)
}

/// Whether that takes labelled parts.
pub(crate) fn follows_parts(measure: &MeasureHandle) -> bool {
    measure.item_sum().is_none() && measure.offers(Capability::FollowsParts)
}

impl Sieve {
    pub fn new(instance: &Instance) -> Self {
        let followers = instance.offering(Capability::FollowsParts).cloned().collect();
        let mut sieve =
            Self { items: instance.item_count(), followers, windows: Vec::new(), stepping: Vec::new() };
        for budget in instance.constraints.iter().filter(|one| !one.offers(Capability::PartBounds)) {
            let Some(limits @ Limits { measure, min, max }) = budget.limits() else { continue };
            if let Some(sum) = measure.item_sum() {
                let bounds = [min, max].map(|&bound| Some(bound? - sum.constant));
                sieve.windows.push(Window { of_item: sum.of_item.clone(), bounds });
            } else if follows_parts(measure) {
                sieve.followers.push(budget.clone());
            } else {
                sieve.stepping.push(limits.clone());
            }
        }
        sieve
    }

    pub fn is_empty(&self) -> bool {
        self.followers.is_empty() && self.windows.is_empty() && self.stepping.is_empty()
    }

    pub fn wants_labels(&self) -> bool {
        !self.followers.is_empty()
    }

    /// Whether an objective's tokens can pass through it.
    pub fn keeps_tokens(&self) -> bool {
        self.stepping.is_empty()
    }

    pub fn item_count(&self) -> usize {
        self.items
    }

    /// Puts a measure's costs on the arcs. `None` if it must stay small, and would not.
    pub fn price(
        &mut self,
        skeleton: &Skeleton,
        measure: &MeasureHandle,
        most: Option<i128>,
        must_stay_small: bool,
        run: &Run,
    ) -> Result<Option<(Skeleton, Vec<i128>)>> {
        let (mut tokens, most) = (Tokens::after(self.items), most.filter(|_| measure.only_rises()));
        let pass =
            Following { follower: measure.served()?, tokens: Some(&mut tokens), most, must_stay_small };
        let Some(priced) = skeleton.follow(pass, run)? else { return Ok(None) };
        self.items = tokens.costs.len();
        Ok(Some((priced, tokens.costs)))
    }

    /// `None` if it must stay small, and would not.
    fn follow(
        &mut self,
        skeleton: &Skeleton,
        one: &ConstraintHandle,
        must_stay_small: bool,
        run: &Run,
    ) -> Result<Option<Skeleton>> {
        let Some(Limits { measure, min, max }) = one.limits() else {
            return skeleton
                .follow(Following { follower: one, tokens: None, most: None, must_stay_small }, run);
        };
        Ok(self.price(skeleton, measure, *max, must_stay_small, run)?.map(|(priced, of_item)| {
            self.windows.push(Window { of_item, bounds: [*min, *max] });
            priced
        }))
    }

    /// Each bound of each window, as costs that sum to at most some number.
    fn caps(&self) -> impl Iterator<Item = (Vec<i128>, i128)> {
        self.windows.iter().flat_map(|window| {
            let cap = |(sign, bound): (i128, Option<i128>)| {
                let mut of_item: Vec<i128> = window.of_item.iter().map(|cost| sign * cost).collect();
                of_item.resize(self.items, 0);
                Some((of_item, sign * bound?))
            };
            [(1, window.bounds[1]), (-1, window.bounds[0])].into_iter().filter_map(cap)
        })
    }

    /// What is cheap and spares the tallies work: budgets drop the arcs that are out of their reach.
    pub fn before_tallies(&mut self, mut skeleton: Skeleton, run: &Run) -> Result<Skeleton> {
        for one in std::mem::take(&mut self.followers) {
            let prunes =
                one.limits().is_some_and(|limits| limits.max.is_some() && limits.measure.only_rises());
            match if prunes { self.follow(&skeleton, &one, true, run)? } else { None } {
                Some(followed) => skeleton = followed,
                None => self.followers.push(one),
            }
        }
        self.caps().try_fold(skeleton, |skeleton, (of_item, most)| skeleton.near(&of_item, most, run))
    }

    /// The tallies, of which those are dropped that break the first budget.
    pub fn tallied(&self, skeleton: Skeleton, bounds: &[Bound], run: &Run) -> Result<Skeleton> {
        let cap = self.caps().next();
        tally::narrow(skeleton, bounds, cap.as_ref().map(|(of_item, most)| (&of_item[..], *most)), run)
    }

    /// The paths that pass, with the tokens that had been given out before the call.
    pub fn after_tallies(mut self, skeleton: &Skeleton, order: &[u32], run: &Run) -> Result<Circuit> {
        let (kept, mut followed) = (self.items, None);
        for one in std::mem::take(&mut self.followers) {
            followed = self.follow(followed.as_ref().unwrap_or(skeleton), &one, false, run)?;
        }
        let circuit = followed.as_ref().unwrap_or(skeleton).to_circuit(self.items, run)?;
        self.on_circuit(circuit, kept, order, run)
    }

    /// The members that are within the budgets, with only the first `kept` items and tokens.
    pub fn on_circuit(&self, mut circuit: Circuit, kept: usize, order: &[u32], run: &Run) -> Result<Circuit> {
        for Window { of_item, bounds } in &self.windows {
            let mut of_item = of_item.clone();
            of_item.resize(self.items, 0);
            circuit = circuit.within(&of_item, *bounds, run)?;
        }
        let kept = if self.keeps_tokens() { kept } else { order.len() };
        if kept < self.items {
            circuit = circuit.on_first_items(kept, run)?;
        }
        for Limits { measure, min, max } in &self.stepping {
            let priced: Priced = costing::priced(&circuit, order, measure, run)?;
            circuit = priced.within([*min, *max], run)?;
        }
        Ok(circuit)
    }
}
