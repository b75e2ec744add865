//! Reduced ZDDs and ternary diagrams with shared nodes, and the set operations on them.

mod apply;
mod convert;
mod extremes;
mod reshape;
#[cfg(test)]
mod tests;

use std::hash::BuildHasher;

use frontis_sdk::{Error, Result};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use apply::Operation;

pub(crate) type FamilyId = u32;
/// The family with no member.
pub(crate) const EMPTY: FamilyId = 0;
/// The family whose only member is the empty set.
pub(crate) const UNIT: FamilyId = 1;

/// Children are indexed by `Choice`: skip, take and, in a ternary diagram, forbid.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Node<const ARITY: usize> {
    level: u32,
    children: [FamilyId; ARITY],
}

/// Hash-consed nodes. A node whose only way on is to skip is left out, so equal families are one node.
pub(super) struct Nodes<const ARITY: usize> {
    pub nodes: Vec<Node<ARITY>>,
    unique: HashTable<FamilyId>,
}

impl<const ARITY: usize> Nodes<ARITY> {
    fn new(levels: u32) -> Self {
        let terminal = |own| Node { level: levels, children: [own; ARITY] };
        Self { nodes: vec![terminal(EMPTY), terminal(UNIT)], unique: HashTable::new() }
    }

    #[inline]
    fn level(&self, family: FamilyId) -> u32 {
        self.nodes[family as usize].level
    }

    /// The subfamilies for each choice at a level that is not below the family's top.
    #[inline]
    fn branches(&self, family: FamilyId, level: u32) -> [FamilyId; ARITY] {
        match self.nodes[family as usize] {
            node if node.level == level => node.children,
            _ => std::array::from_fn(|choice| if choice == 0 { family } else { EMPTY }),
        }
    }

    #[inline]
    fn node(&mut self, level: u32, children: [FamilyId; ARITY]) -> Result<FamilyId> {
        if children[1..].iter().all(|&child| child == EMPTY) {
            return Ok(children[0]);
        }
        let (node, nodes) = (Node { level, children }, &mut self.nodes);
        let next = FamilyId::try_from(nodes.len())
            .map_err(|_| Error::limit("a diagram has more than 2^32 nodes"))?;
        let is_it = |&known: &FamilyId| nodes[known as usize] == node;
        let rehash = |&known: &FamilyId| FxBuildHasher.hash_one(nodes[known as usize]);
        let id = *self.unique.entry(FxBuildHasher.hash_one(node), is_it, rehash).or_insert(next).get();
        if id == next {
            nodes.push(node);
        }
        Ok(id)
    }
}

/// All families over one order of the items.
pub(crate) struct Store {
    pub(super) order: Vec<u32>,
    pub(super) level_of: Vec<u32>,
    pub(super) plain: Nodes<2>,
    pub(super) signed: Nodes<3>,
    pub(super) results: FxHashMap<(Operation, FamilyId, FamilyId), FamilyId>,
}

impl Store {
    pub fn new(order: &[u32]) -> Self {
        let mut level_of = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&item, level)| level_of[item as usize] = level);
        let levels = order.len() as u32;
        let (plain, signed) = (Nodes::new(levels), Nodes::new(levels));
        Self { order: order.to_vec(), level_of, plain, signed, results: FxHashMap::default() }
    }

    /// The members without and with the item at a level, which is not below the family's top.
    #[inline]
    pub fn branches(&self, family: FamilyId, level: u32) -> [FamilyId; 2] {
        self.plain.branches(family, level)
    }

    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// For each node up to a family's own, whether the family uses it.
    fn reached(&self, family: FamilyId) -> Vec<bool> {
        let mut is_reached = vec![false; family.max(UNIT) as usize + 1];
        is_reached[family as usize] = true;
        for id in (2..is_reached.len()).rev() {
            if is_reached[id] {
                self.plain.nodes[id].children.iter().for_each(|&child| is_reached[child as usize] = true);
            }
        }
        is_reached
    }

    /// Every set, or with `demanded` every set that holds that item.
    pub fn all_sets(&mut self, demanded: Option<u32>) -> Result<FamilyId> {
        (0..self.order.len()).rev().try_fold(UNIT, |below, level| {
            let without = if demanded == Some(self.order[level]) { EMPTY } else { below };
            self.plain.node(level as u32, [without, below])
        })
    }
}
