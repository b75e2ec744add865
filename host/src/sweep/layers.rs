//! The layered graph that a search leaves behind, and its way to a circuit.

use std::ops::Range;

use frontis_sdk::Result;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::sums::{Adder, Parents, Sums};
use super::table::Width;
use crate::model::Run;
use crate::model::circuit::{Circuit, DEAD, Node, UNIT, literal};
use crate::model::work::Shelved;

/// The least number of states that is worth a task of its own.
const GRAIN: usize = 1 << 12;

/// The states of one level, with their arcs to the next.
#[derive(Debug)]
pub(crate) struct Layer {
    /// Where each state's arcs start, and where the last one's end.
    pub first: Shelved<u32>,
    /// The child's number times 4, plus the `Choice`.
    pub arcs: Shelved<u32>,
    /// For each arc, the place of its part move in `codes`; empty without labels.
    pub moves: Shelved<u32>,
    pub codes: Vec<u64>,
}

/// One path from the single first state to an accepted last one for each solution.
#[derive(Debug)]
pub(crate) struct Layers {
    pub layers: Vec<Layer>,
    /// For each state after the last level, whether it is a solution.
    pub accepted: Vec<bool>,
}

impl Layer {
    pub fn shelved(mut self, run: &Run) -> Result<Self> {
        [&mut self.first, &mut self.arcs, &mut self.moves]
            .into_iter()
            .try_for_each(|list| run.shelve(list))?;
        Ok(self)
    }

    pub fn len(&self) -> usize {
        self.first.len() - 1
    }

    #[inline(always)]
    pub fn span(&self, state: usize) -> Range<usize> {
        self.first[state] as usize..self.first[state + 1] as usize
    }

    /// Each child of a state, with the choice that leads to it.
    #[inline(always)]
    pub fn children(&self, state: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.arcs[self.span(state)].iter().map(|&arc| ((arc >> 2) as usize, (arc & 3) as usize))
    }
}

impl Parents for (&Layer, Range<usize>) {
    fn len(&self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    fn add_up(&self, adder: &mut Adder<impl Width, impl Width>) {
        for (place, state) in self.1.clone().enumerate() {
            adder.sum(place, self.0.children(state).map(|(child, _)| child));
        }
    }
}

/// The circuit's node for each state after the last level.
pub(super) fn last_nodes(accepted: &[bool]) -> Vec<Node> {
    accepted.iter().map(|&accepted| if accepted { UNIT } else { DEAD }).collect()
}

impl Layers {
    pub fn count(&self, run: &Run) -> Result<BigUint> {
        let mut sums = Sums::new(&self.accepted);
        for layer in self.layers.iter().rev() {
            run.check()?;
            let shares: Vec<_> = (0..layer.len())
                .step_by(GRAIN)
                .map(|first| (layer, first..layer.len().min(first + GRAIN)))
                .collect();
            sums.climb(&shares, layer.first.windows(2).map(|span| span[1] - span[0]).max().unwrap_or(0));
        }
        Ok(sums.total())
    }

    /// For each level and state, whether it leads to a solution.
    pub fn live_states(&self, run: &Run) -> Result<Vec<Vec<bool>>> {
        let mut levels = vec![self.accepted.clone()];
        for layer in self.layers.iter().rev() {
            run.check()?;
            let below = &levels[levels.len() - 1];
            let is_live = |state| layer.children(state).fold(false, |any, (child, _)| any | below[child]);
            levels.push((0..layer.len()).into_par_iter().with_min_len(GRAIN).map(is_live).collect());
            run.level_done();
        }
        levels.reverse();
        Ok(levels)
    }

    /// The live states as they are, without merging equal ones.
    pub fn into_circuit(self, order: &[u32], run: &Run) -> Result<Circuit> {
        let (mut circuit, mut below) = (Circuit::new(order.len()), last_nodes(&self.accepted));
        for (level, layer) in self.layers.into_iter().enumerate().rev() {
            run.report("dropping dead ends", order.len() - level, order.len(), "");
            run.check()?;
            let node_of = |state| {
                let live = layer.children(state).filter(|&(child, _)| below[child] != DEAD);
                let terms = live.map(|(child, choice)| [[UNIT, literal(order[level])][choice], below[child]]);
                let mut peek = terms.clone();
                match (peek.next(), peek.next()) {
                    (Some([UNIT, only]), None) => Ok(only),
                    _ => Ok(circuit.push(terms)?.unwrap_or(DEAD)),
                }
            };
            below = (0..layer.len()).map(node_of).collect::<Result<_>>()?;
        }
        circuit.root = below.first().copied().filter(|&root| root != DEAD);
        Ok(circuit)
    }
}
