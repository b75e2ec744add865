//! The caller's side of joins, for the host and the conformance kit. It validates what a plugin returns.
#![allow(missing_docs, reason = "hidden: not for plugin authors")]

pub use super::vtree::Vtree;
use crate::abi::joins::{Joined, JoinerBox, Rows};
use crate::abi::{Reply, receive};
use crate::client::{ConstraintHandle, blame};
use crate::{EdgeId, Result};

/// A state of more words than this is a plugin's fault, not a wide graph's.
const MOST_WORDS: usize = 1 << 20;

/// The edges that no solution holds, and that the constraint's joins need not see.
pub fn ignored_edges(constraint: &ConstraintHandle) -> Result<Vec<EdgeId>> {
    let edges: Vec<EdgeId> = constraint.ask::<Option<_>>(super::IGNORED_TOPIC, &())?.unwrap_or_default();
    let in_range = edges.iter().all(|edge| edge.index() < constraint.graph().edge_count());
    constraint.demand(in_range, "ignores an edge that the graph does not have")?;
    Ok(edges)
}

/// Whether two signatures, each the bits had and the bits forbidden, rule out a join.
#[inline]
pub fn clash(a: [u64; 2], b: [u64; 2]) -> bool {
    (a[0] & b[1]) | (a[1] & b[0]) != 0
}

pub struct JoinerHandle {
    constraint: ConstraintHandle,
    abi: JoinerBox,
    words: usize,
}

impl JoinerHandle {
    pub fn new(constraint: &ConstraintHandle, tree: &Vtree) -> Result<Self> {
        let abi = constraint.joins(tree)?;
        let words = abi.words() as usize;
        constraint.demand((1..=MOST_WORDS).contains(&words), "gave an impossible state size")?;
        Ok(Self { constraint: constraint.clone(), abi, words })
    }

    pub fn words(&self) -> usize {
        self.words
    }

    fn open<T>(&self, reply: Reply<T>) -> Result<T> {
        receive(reply).map_err(|error| blame(self.constraint.name(), error))
    }

    fn validate(&self, out: &Joined, origins: usize) -> Result<()> {
        let given = out.origins.as_slice();
        self.constraint
            .demand(out.states.len() == given.len() * self.words, "gave states of the wrong size")?;
        // A fold, not `all`: without an early exit the loop vectorises.
        let sorted = given.iter().zip(given.iter().skip(1)).fold(true, |sorted, (a, b)| sorted & (a <= b));
        let in_range = given.last().is_none_or(|&last| (last as usize) < origins);
        self.constraint.demand(sorted && in_range, "gave a state for a choice or pair that it was not given")
    }

    fn one_each<T>(&self, states: Rows, answers: impl Into<Vec<T>>) -> Result<Vec<T>> {
        let answers = answers.into();
        let fits = answers.len() == states.words.len() / states.stride as usize;
        self.constraint.demand(fits, "gave not one answer for each state").map(|()| answers)
    }

    pub fn leaf(&self, edge: u32, out: &mut Joined) -> Result<()> {
        self.open(self.abi.leaf(edge, out))?;
        self.validate(out, 2)
    }

    pub fn signatures(&self, node: u32, states: Rows) -> Result<Vec<[u64; 2]>> {
        self.one_each(states, self.open(self.abi.signatures(node, states))?)
    }

    pub fn join(
        &self,
        node: u32,
        [left, right]: [Rows; 2],
        pairs: &[[u32; 2]],
        out: &mut Joined,
    ) -> Result<()> {
        self.open(self.abi.join(node, left, right, pairs.into(), out))?;
        self.validate(out, pairs.len())
    }

    pub fn accept(&self, states: Rows) -> Result<Vec<bool>> {
        self.one_each(states, self.open(self.abi.accept(states))?)
    }
}

/// A node's states, and the one set that each stands for.
type Unmerged = (Vec<u64>, Vec<Vec<u32>>);

/// The sets that a constraint's joins accept along a random vtree, sorted, each as often as it is
/// accepted. It tries every pair and merges no states, so it suits only graphs of a dozen edges or so.
/// It fails if two states join although their signatures clash.
pub fn accepted_sets(constraint: &ConstraintHandle, seed: u64) -> Result<Vec<Vec<u32>>> {
    accepted_among(constraint, seed, None)
}

/// The same, on a graph of any size, among some sets.
pub(crate) fn accepted_among(
    constraint: &ConstraintHandle,
    seed: u64,
    among: Option<&[Vec<u32>]>,
) -> Result<Vec<Vec<u32>>> {
    let edges = constraint.graph().edge_count();
    let mut below: Vec<Vec<u32>> = (0..edges as u32).map(|edge| vec![edge]).collect();
    let tree = Vtree::random(edges, seed);
    let joiner = JoinerHandle::new(constraint, &tree)?;
    let stride = joiner.words() as u32;
    let (mut tables, mut out) = (Vec::<Unmerged>::new(), Joined::default());
    for edge in 0..edges as u32 {
        joiner.leaf(edge, &mut out)?;
        tables.push((
            out.states.to_vec(),
            out.origins.iter().map(|&taken| vec![edge; taken as usize]).collect(),
        ));
    }
    for children in &tree.joins {
        let node = tables.len() as u32;
        let [left, right] = children.map(|child| std::mem::take(&mut tables[child as usize]));
        let rows = [&left, &right].map(|table| Rows { words: table.0.as_slice().into(), stride, offset: 0 });
        let (of_left, of_right) = (joiner.signatures(node, rows[0])?, joiner.signatures(node, rows[1])?);
        let with_right = |a| (0..right.1.len() as u32).map(move |b| [a, b]);
        let mut pairs: Vec<_> = (0..left.1.len() as u32).flat_map(with_right).collect();
        let both = children.map(|child| std::mem::take(&mut below[child as usize])).concat();
        below.push(both);
        if let Some(among) = among {
            // A row lists its edges in the order of the leaves.
            let own = |set: &Vec<u32>| {
                below[node as usize].iter().copied().filter(|edge| set.contains(edge)).collect()
            };
            let wanted: std::collections::HashSet<Vec<u32>> = among.iter().map(own).collect();
            pairs
                .retain(|&[a, b]| wanted.contains(&[&left.1[a as usize][..], &right.1[b as usize]].concat()));
        }
        joiner.join(node, rows, &pairs, &mut out)?;
        let joined = out.origins.iter().map(|&origin| pairs[origin as usize].map(|row| row as usize));
        let sound = joined.clone().all(|[a, b]| !clash(of_left[a], of_right[b]));
        constraint.demand(sound, "joined two states whose signatures clash")?;
        let sets = joined.map(|[a, b]| [&left.1[a][..], &right.1[b][..]].concat()).collect();
        tables.push((out.states.to_vec(), sets));
    }
    let (states, sets) = tables.pop().unwrap_or_else(|| (vec![0; joiner.words()], vec![Vec::new()]));
    let verdicts = joiner.accept(Rows { words: states.as_slice().into(), stride, offset: 0 })?;
    let mut sets: Vec<_> =
        sets.into_iter().zip(verdicts).filter_map(|(set, kept)| kept.then_some(set)).collect();
    sets.iter_mut().for_each(|set| set.sort_unstable());
    sets.sort_unstable();
    Ok(sets)
}
