//! The layered graph that a search leaves behind, and its ways to a circuit.

use std::hint::select_unpredictable;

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

    /// The children for skipping and for taking, or `none`, in a deterministic layer. Which of them a
    /// state has is as good as random, so this takes no branch.
    #[inline(always)]
    fn pair(&self, state: usize, none: usize) -> [usize; 2] {
        let (span, last) = (self.span(state), self.arcs.len().saturating_sub(1));
        let arcs = [span.start.min(last), span.end.saturating_sub(1)]
            .map(|at| self.arcs.get(at).map_or(0, |&arc| arc as usize));
        [0, 1].map(|choice| {
            let arc = select_unpredictable(arcs[0] & 1 == choice, arcs[0], arcs[1]);
            select_unpredictable((arc & 1 == choice) & (span.start < span.end), arc >> 2, none)
        })
    }

    /// Whether no state has two arcs with the same choice.
    fn is_deterministic(&self) -> bool {
        let choice = |at: usize| self.arcs.get(at).map_or(0, |arc| arc & 3);
        self.first.windows(2).fold(true, |all, span| {
            let (start, degree) = (span[0] as usize, span[1] - span[0]);
            all & ((degree < 2) | ((degree == 2) & (choice(start) != choice(start + 1))))
        })
    }

    /// Adds up the children's counts for the states from `first` on. `below` ends with a count of 0.
    fn count(
        &self,
        is_plain: bool,
        limbs: impl Width,
        below: &[u64],
        sum_limbs: impl Width,
        first: usize,
        sums: &mut [u64],
    ) -> u64 {
        let (mut top_bits, none) = (0, below.len() / limbs.get() - 1);
        for (sum, state) in sums.chunks_exact_mut(sum_limbs.get()).zip(first..self.len()) {
            let mut add = |child: usize| add_limbs(sum, &below[child * limbs.get()..][..limbs.get()]);
            if is_plain {
                let [skipped, taken] = self.pair(state, none);
                add(skipped);
                add(taken);
            } else {
                self.children(state).for_each(|(child, _)| add(child));
            }
            top_bits |= sum[sum_limbs.get() - 1];
        }
        top_bits
    }
}

impl Layers {
    /// Whether they hold no guess.
    pub fn is_deterministic(&self) -> bool {
        self.layers.par_iter().all(Layer::is_deterministic)
    }

    /// `is_plain` says that they are deterministic, which is faster.
    pub fn count(&self, is_plain: bool, run: &Run) -> Result<BigUint> {
        let mut below: Vec<u64> = self.accepted.iter().map(|&accepted| accepted.into()).chain([0]).collect();
        let (mut sums, mut limbs, mut top_bits) = (Vec::new(), 1, 1_u64);
        for layer in self.layers.iter().rev() {
            run.check()?;
            let most_arcs = if is_plain {
                2
            } else {
                layer.first.windows(2).map(|span| span[1] - span[0]).max().unwrap_or(0)
            };
            let longer =
                limbs + usize::from((u128::from(top_bits) + 1) * u128::from(most_arcs) > u64::MAX.into());
            sums.clear();
            sums.resize((layer.len() + 1) * longer, 0);
            let pieces =
                sums.par_chunks_mut(GRAIN * longer).enumerate().map(|(piece, sums)| match longer > limbs {
                    true => layer.count(is_plain, limbs, &below, longer, piece * GRAIN, sums),
                    false => with_width!(
                        limbs = limbs,
                        [1, 2, 3],
                        layer.count(is_plain, limbs, &below, limbs, piece * GRAIN, sums)
                    ),
                });
            top_bits = pieces.reduce(|| 0, |a, b| a | b);
            limbs = longer;
            std::mem::swap(&mut below, &mut sums);
        }
        Ok(big_from_limbs(&below[..limbs]))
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
        let (mut tasks, mut distinct, mut nodes) =
            (Vec::<Reduction>::new(), Numbering::default(), Vec::new());
        for (level, layer) in self.layers.into_iter().enumerate().rev() {
            run.report(
                "reducing",
                order.len() - level,
                order.len(),
                format_args!("{} nodes", circuit.inner_nodes()),
            );
            let share = layer.len().div_ceil(tasks_for(layer.len() / GRAIN)).max(1);
            tasks.resize_with(layer.len().div_ceil(share).max(1), Reduction::default);
            tasks.iter_mut().for_each(|task| task.buckets.reset(shards_for(layer.len())));
            nodes.resize(layer.len(), DEAD);
            below.push(DEAD);
            let pieces = tasks.par_iter_mut().zip(nodes.par_chunks_mut(share)).enumerate();
            pieces.for_each(|(index, (task, nodes))| task.file(&layer, index * share, &below, nodes));
            distinct.merge(1, &tasks.iter().map(|task| &task.buckets).collect::<Vec<_>>(), || run.check())?;

            let first_node = circuit.node_count() as Node;
            let add_nodes = || {
                distinct.shards.iter().try_for_each(|shard| {
                    let branches = shard.keys.iter().map(|&key| ((key >> 32) as Node, key as Node));
                    circuit.push_branches(order[level], branches, DEAD)
                })
            };
            let number_states = || {
                tasks.par_iter().zip(nodes.par_chunks_mut(share)).enumerate().for_each(
                    |(index, (task, nodes))| {
                        let mut number_in = distinct.numbers_of(index);
                        for &[place, shard] in &task.filed {
                            nodes[place as usize] = first_node.wrapping_add(number_in(shard as usize));
                        }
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

/// One task's share of a level that is being reduced.
#[derive(Default)]
struct Reduction {
    buckets: Buckets,
    /// The states that need a node: each one's place in the share, and its shard.
    filed: Vec<[u32; 2]>,
}

impl Reduction {
    /// Gives each state its skipping child's node, and files those that can also take the item.
    /// `below` ends with `DEAD`.
    fn file(&mut self, layer: &Layer, first: usize, below: &[Node], nodes: &mut [Node]) {
        self.filed.resize(nodes.len(), [0; 2]);
        let mut count = 0;
        for (place, node) in nodes.iter_mut().enumerate() {
            let [skipped, taken] = layer.pair(first + place, below.len() - 1);
            *node = below[skipped];
            self.filed[count] = [place as u32, below[taken]];
            count += usize::from(below[taken] != DEAD);
        }
        self.filed.truncate(count);
        for [place, taken] in &mut self.filed {
            *taken =
                self.buckets.push(&[u64::from(nodes[*place as usize]) << 32 | u64::from(*taken)], &[]) as u32;
        }
    }
}
