//! The layered graph that a search leaves behind, and its ways to a circuit.

use frontis_sdk::Result;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::search::table::{
    Buckets, Numbering, Width, add_limbs, big_from_limbs, shards_for, tasks_for, with_width,
};
use crate::circuit::{Circuit, Node, UNIT, literal};
use crate::run::Run;

/// The least number of nodes that is worth a task of its own.
const GRAIN: usize = 1 << 12;
/// In place of a circuit's node, for a state from which no solution is reached.
const DEAD: Node = Node::MAX;

/// The states of one level, with their arcs to the next.
#[derive(Debug)]
pub(crate) struct Layer {
    /// Where each state's arcs start, and where the last one's end.
    pub first: Vec<u32>,
    /// The child's number times 4, plus the `Choice`.
    pub arcs: Vec<u32>,
    /// For each arc, the place of its part move in `codes`; empty without labels.
    pub moves: Vec<u32>,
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
    pub fn len(&self) -> usize {
        self.first.len() - 1
    }

    #[inline(always)]
    pub fn span(&self, state: usize) -> std::ops::Range<usize> {
        self.first[state] as usize..self.first[state + 1] as usize
    }

    /// Each child of a state, with the choice that leads to it.
    #[inline(always)]
    pub fn children(&self, state: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.arcs[self.span(state)].iter().map(|&arc| ((arc >> 2) as usize, (arc & 3) as usize))
    }

    fn count(
        &self,
        limbs: impl Width,
        below: &[u64],
        sum_limbs: impl Width,
        first: usize,
        sums: &mut [u64],
    ) -> u64 {
        let mut top_bits = 0;
        for (sum, state) in sums.chunks_exact_mut(sum_limbs.get()).zip(first..) {
            self.children(state)
                .for_each(|(child, _)| add_limbs(sum, &below[child * limbs.get()..][..limbs.get()]));
            top_bits |= sum[sum_limbs.get() - 1];
        }
        top_bits
    }
}

impl Layers {
    /// Whether no state has two arcs with the same choice.
    pub fn is_deterministic(&self) -> bool {
        let is_plain = |layer: &Layer, state| match layer.arcs[layer.span(state)] {
            [] | [_] => true,
            [a, b] => a & 3 != b & 3,
            _ => false,
        };
        self.layers.par_iter().all(|layer| (0..layer.len()).all(|state| is_plain(layer, state)))
    }

    pub fn count(&self, run: &Run) -> Result<BigUint> {
        let mut below: Vec<u64> = self.accepted.iter().map(|&accepted| accepted.into()).collect();
        let (mut sums, mut limbs, mut top_bits) = (Vec::new(), 1, 1_u64);
        for layer in self.layers.iter().rev() {
            run.check()?;
            let most_arcs = layer.first.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
            let longer =
                limbs + usize::from((u128::from(top_bits) + 1) * u128::from(most_arcs) > u64::MAX.into());
            sums.clear();
            sums.resize(layer.len() * longer, 0);
            let pieces =
                sums.par_chunks_mut(GRAIN * longer).enumerate().map(|(piece, sums)| match longer > limbs {
                    true => layer.count(limbs, &below, longer, piece * GRAIN, sums),
                    false => with_width!(
                        limbs = limbs,
                        [1, 2, 3],
                        layer.count(limbs, &below, limbs, piece * GRAIN, sums)
                    ),
                });
            top_bits = pieces.reduce(|| 0, |a, b| a | b);
            limbs = longer;
            std::mem::swap(&mut below, &mut sums);
        }
        Ok(big_from_limbs(&below))
    }

    fn last_nodes(&self) -> Vec<Node> {
        self.accepted.iter().map(|&accepted| if accepted { UNIT } else { DEAD }).collect()
    }

    /// The live states as they are, without merging equal ones.
    pub fn into_circuit(self, order: &[u32], run: &Run) -> Result<Circuit> {
        let (mut circuit, mut below) = (Circuit::new(order.len()), self.last_nodes());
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

    /// The reduced ZDD of deterministic layers. Equal nodes are merged as equal states are, by shards.
    pub fn into_reduced(self, order: &[u32], run: &Run) -> Result<Circuit> {
        let (mut circuit, mut below) = (Circuit::new(order.len()), self.last_nodes());
        let (mut tasks, mut distinct) = (Vec::<(Buckets, Vec<u32>)>::new(), Numbering::default());
        let mut nodes = Vec::new();
        for (level, layer) in self.layers.into_iter().enumerate().rev() {
            run.report(
                "reducing",
                order.len() - level,
                order.len(),
                format_args!("{} nodes", circuit.inner_nodes()),
            );
            let share = layer.len().div_ceil(tasks_for(layer.len() / GRAIN)).max(1);
            tasks.resize_with(layer.len().div_ceil(share).max(1), Default::default);
            tasks.iter_mut().for_each(|(buckets, _)| buckets.reset(shards_for(layer.len())));
            nodes.resize(layer.len(), DEAD);
            tasks.par_iter_mut().zip(nodes.par_chunks_mut(share)).enumerate().for_each(
                |(index, ((buckets, filed), nodes))| {
                    filed.clear();
                    filed.extend(nodes.iter_mut().zip(index * share..).map(|(node, state)| {
                        let mut branches = [DEAD; 2];
                        layer.children(state).for_each(|(child, choice)| branches[choice & 1] = below[child]);
                        let [skipped, taken] = branches;
                        *node = skipped;
                        if taken == DEAD {
                            DEAD
                        } else {
                            buckets.push(&[u64::from(skipped) << 32 | u64::from(taken)], &[]) as u32
                        }
                    }));
                },
            );
            distinct
                .merge(1, &tasks.iter().map(|(buckets, _)| buckets).collect::<Vec<_>>(), || run.check())?;
            let (first_node, item) = (circuit.node_count() as Node, literal(order[level]));
            let add_nodes = || -> Result<()> {
                for &key in distinct.shards.iter().flat_map(|shard| &shard.keys) {
                    match [(key >> 32) as Node, key as Node] {
                        [DEAD, taken] => circuit.push([[item, taken]])?,
                        [skipped, taken] => circuit.push([[UNIT, skipped], [item, taken]])?,
                    };
                }
                Ok(())
            };
            let number_states = || {
                tasks.par_iter().zip(nodes.par_chunks_mut(share)).enumerate().for_each(
                    |(index, ((_, filed), nodes))| {
                        let mut number_in = distinct.numbers_of(index);
                        let merged = nodes.iter_mut().zip(filed).filter(|&(_, &shard)| shard != DEAD);
                        merged.for_each(|(node, &shard)| {
                            *node = first_node.wrapping_add(number_in(shard as usize))
                        });
                    },
                );
            };
            rayon::join(add_nodes, number_states).0?;
            std::mem::swap(&mut below, &mut nodes);
        }
        circuit.root = below.first().copied().filter(|&root| root != DEAD);
        Ok(circuit)
    }
}
