//! Layers without guesses, and their reduction to a ZDD.

use std::hint::select_unpredictable;

use frontis_sdk::Result;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::layers::last_nodes;
use super::shards::{Home, Level, Shard};
use super::sums::{Adder, Parents, Sums};
use super::table::{Buckets, Width, shards_for, shares_of};
use crate::model::Run;
use crate::model::circuit::{Circuit, DEAD, Node};
use crate::model::work::Shelved;

/// About how many nodes are reduced in one unit of a run's work.
const NODES_PER_UNIT: usize = 40;

/// One task's share of a level's states.
pub(crate) struct Piece {
    /// For each state, bit 0 if it can skip the item, and bit 1 if it can take it.
    pub choices: Shelved<u8>,
    /// One for each of those bits.
    pub children: Children,
}

pub(crate) enum Children {
    Listed(Shelved<u32>),
    /// They were not merged, so their numbers run on from this one.
    From(usize),
}

pub(crate) struct PlainLayers {
    pub layers: Vec<Vec<Piece>>,
    /// For each state after the last level, whether it is a solution.
    pub accepted: Vec<bool>,
}

impl Piece {
    pub fn new(choices: &[u8], mut children: Children, run: &Run) -> Result<Self> {
        let mut choices = choices.to_vec().into();
        run.shelve(&mut choices)?;
        if let Children::Listed(listed) = &mut children {
            run.shelve(listed)?;
        }
        Ok(Self { choices, children })
    }

    /// Visits each state's place with its children for skipping and for taking, or `none`.
    #[inline(always)]
    fn pairs(&self, none: usize, visit: impl FnMut(usize, [usize; 2])) {
        match &self.children {
            Children::From(first) => self.walk(|arc| first + arc, none, visit),
            Children::Listed(listed) => {
                let listed: &[u32] = listed;
                self.walk(|arc| listed.get(arc).map_or(none, |&child| child as usize), none, visit);
            }
        }
    }

    /// Which children a state has is as good as random, so this takes no branch.
    #[inline(always)]
    fn walk(&self, child: impl Fn(usize) -> usize, none: usize, mut visit: impl FnMut(usize, [usize; 2])) {
        let mut arc = 0;
        for (place, &choices) in self.choices.iter().enumerate() {
            let (skips, takes) = (choices & 1 != 0, choices & 2 != 0);
            let skipped = select_unpredictable(skips, child(arc), none);
            arc += usize::from(skips);
            let taken = select_unpredictable(takes, child(arc), none);
            arc += usize::from(takes);
            visit(place, [skipped, taken]);
        }
    }
}

impl Parents for Piece {
    fn len(&self) -> usize {
        self.choices.len()
    }

    #[inline(always)]
    fn add_up(&self, adder: &mut Adder<impl Width, impl Width>) {
        self.pairs(
            adder.none(),
            #[inline(always)]
            |place, children| adder.sum(place, children),
        );
    }
}

impl PlainLayers {
    pub fn count(&self, run: &Run) -> Result<BigUint> {
        let mut sums = Sums::new(&self.accepted);
        for pieces in self.layers.iter().rev() {
            run.check()?;
            sums.climb(pieces, 2);
        }
        Ok(sums.total())
    }

    /// The reduced ZDD and its count. Equal nodes are merged as equal states are, by shards.
    pub fn into_reduced(self, order: &[u32], run: &Run) -> Result<(Circuit, BigUint)> {
        let mut sums = Sums::new(&self.accepted);
        let circuit = self.reduce(order, &mut |pieces| sums.climb(pieces, 2), run)?;
        Ok((circuit, sums.total()))
    }

    /// The reduced ZDD alone. On a long graph, adding up ever longer counts would take most of the time.
    pub fn into_uncounted(self, order: &[u32], run: &Run) -> Result<Circuit> {
        self.reduce(order, &mut |_| (), run)
    }

    fn reduce(self, order: &[u32], visit: &mut dyn FnMut(&[Piece]), run: &Run) -> Result<Circuit> {
        let (mut circuit, mut below) = (Circuit::new(order.len()), last_nodes(&self.accepted));
        let (mut tasks, mut distinct, mut nodes) = (Vec::<Reduction>::new(), Level::default(), Vec::new());
        for (level, pieces) in self.layers.into_iter().enumerate().rev() {
            run.report(
                "reducing",
                order.len() - level,
                order.len(),
                format_args!("{} nodes", circuit.inner_nodes()),
            );
            visit(&pieces);

            let states = pieces.iter().map(Piece::len).sum();
            tasks.resize_with(pieces.len(), Reduction::default);
            nodes.resize(states, DEAD);
            below.push(DEAD);
            let mut shares = shares_of(&mut nodes, pieces.iter().map(Piece::len));
            (&mut tasks, &pieces, &mut shares).into_par_iter().for_each(|(task, piece, nodes)| {
                task.buckets.reset(shards_for(states));
                task.file(piece, &below, nodes);
            });
            let buckets: Vec<&Buckets> = tasks.iter().map(|task| &task.buckets).collect();
            distinct.refill(&buckets, |shard, arrivals, table| {
                shard.number(1, arrivals, table);
                run.spend(1 + shard.len / NODES_PER_UNIT)
            })?;
            distinct.ensure_arcs_can_name_it()?;

            let first_node = circuit.node_count() as Node;
            let children = |shard: &Shard| {
                let group = shard.states[..shard.len].iter().map(|&key| [key as Node, (key >> 32) as Node]);
                let mut group = group.collect::<Vec<_>>().into();
                run.shelve(&mut group).map(|()| group)
            };
            for group in distinct.shards.par_iter().map(children).collect::<Result<Vec<_>>>()? {
                circuit.push_decisions(order[level], group)?;
            }
            tasks.par_iter().zip(shares).enumerate().for_each(|(index, (task, nodes))| {
                let mut number_in = distinct.numbers_of(index);
                for &[place, shard] in &task.filed[..task.count] {
                    nodes[place as usize] = first_node + number_in(shard as usize);
                }
            });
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
    /// The first `count` are the states that need a node: each one's place in the share, and its shard.
    filed: Vec<[u32; 2]>,
    count: usize,
}

impl Reduction {
    /// Gives each state its skipping child's node, and files those that can also take the item.
    /// `below` ends with `DEAD`.
    fn file(&mut self, piece: &Piece, below: &[Node], nodes: &mut [Node]) {
        self.filed.resize(self.filed.len().max(nodes.len()), [0; 2]);
        let (filed, mut count) = (self.filed.as_mut_slice(), 0);
        piece.pairs(
            below.len() - 1,
            #[inline(always)]
            |place, [skipped, taken]| {
                nodes[place] = below[skipped];
                filed[count] = [place as u32, below[taken]];
                count += usize::from(below[taken] != DEAD);
            },
        );
        for [place, taken] in &mut filed[..count] {
            *taken =
                self.buckets.push(&[u64::from(*taken) << 32 | u64::from(nodes[*place as usize])], &[]) as u32;
        }
        self.count = count;
    }
}
