//! The open nodes of a tree, and the order in which they are taken.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use crate::engines::mip::search::relaxation::Range;

/// A dive goes on while its bound is within this share of the gap, and for at most so many nodes.
const DIVING_GAP: f64 = 0.5;
const LONGEST_DIVE: usize = 1000;

/// The ranges that a node and its ancestors have narrowed.
#[derive(Default)]
pub(super) struct Branch {
    pub parent: Option<Rc<Branch>>,
    pub ranges: Vec<(usize, Range)>,
}

impl Branch {
    pub fn narrow(&self, ranges: &mut [Range]) {
        let path = std::iter::successors(Some(self), |branch| branch.parent.as_deref());
        for &(column, [min, max]) in path.flat_map(|branch| &branch.ranges) {
            ranges[column] = [min.max(ranges[column][0]), max.min(ranges[column][1])];
        }
    }
}

/// A path may be longer than the stack is deep.
impl Drop for Branch {
    fn drop(&mut self) {
        while let Some(mut parent) = self.parent.take().and_then(Rc::into_inner) {
            self.parent = parent.parent.take();
        }
    }
}

/// The choice that made a node.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub column: usize,
    pub is_up: bool,
    /// How far it moves the column, from a relaxation with this bound.
    pub distance: f64,
    pub from: f64,
}

pub(super) struct Node {
    pub bound: f64,
    pub branch: Branch,
    pub step: Option<Step>,
}

/// The least bound comes first.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// Depth first while that is promising, which finds solutions and keeps the solver's basis near.
#[derive(Default)]
pub(super) struct Open {
    dive: Vec<Node>,
    dived: usize,
    others: BinaryHeap<Node>,
}

impl Open {
    pub fn push(&mut self, node: Node) {
        self.dive.push(node);
    }

    /// Infinite if no node is left.
    pub fn least_bound(&self) -> f64 {
        self.dive.iter().chain(self.others.peek()).map(|node| node.bound).fold(f64::INFINITY, f64::min)
    }

    /// The next node, if values from `upper` up are of no interest.
    pub fn pop(&mut self, upper: f64) -> Option<Node> {
        let least = self.least_bound();
        self.dived += 1;
        let is_promising = |node: &mut Node| node.bound <= least + DIVING_GAP * (upper - least);
        self.dive.pop_if(|node| self.dived < LONGEST_DIVE && is_promising(node)).or_else(|| {
            self.dived = 0;
            self.others.extend(self.dive.drain(..));
            self.others.pop()
        })
    }
}
