//! The tallies of one side of one level.

use super::packing::Packing;
use super::ranges::Ranges;

/// About how many arriving tallies make one piece of work in the largest levels.
pub(super) const GRAIN: usize = 1 << 15;

/// How one level's tallies arose: a tally, the one that it came from, and the stride between them.
pub(super) type Origins = Vec<[u32; 3]>;

/// What a tally carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Goal {
    /// The number of paths to it.
    Count,
    /// Every arc to it, and with a budget its least cost.
    AllPaths,
    /// Its cheapest arc. It is dropped where another tally is as cheap and at least as safe.
    Cheapest,
    /// A lower bound on its cost. Each node merges those of one cost until at most 2 to this power are left.
    Bound(u32),
}

/// They are stored node by node. The lists of keys, counts and costs may be longer than they need.
#[derive(Default)]
pub(super) struct Tallies {
    pub packing: Packing,
    /// Where each node's tallies end.
    pub ends: Vec<u32>,
    /// Where they start instead, if the nodes do not lie one after another. `ends` then gives only their sizes.
    pub starts: Vec<u32>,
    pub keys: Vec<u64>,
    pub limbs: usize,
    /// Empty unless counting, and where the keys hold the counts.
    pub counts: Vec<u64>,
    /// Empty without a budget.
    pub costs: Vec<i128>,
}

impl Tallies {
    /// The one tally at an end of the skeleton.
    pub fn first(ranges: &Ranges, side: usize, level: usize, goal: Goal) -> Self {
        let packing = Packing::new(ranges, side, level);
        let mut keys = vec![0; packing.words()];
        packing.extremes[0].put(&mut keys, ranges.implied.most - ranges.implied.least);
        let counts = (goal == Goal::Count).then_some(1).into_iter().collect();
        Self {
            packing,
            ends: vec![1],
            starts: Vec::new(),
            keys,
            limbs: 1,
            counts,
            costs: ranges.most_cost.map(|_| 0).into_iter().collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }

    pub fn nodes(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn of_node(&self, node: usize) -> std::ops::Range<usize> {
        let in_order =
            node.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[node] as usize;
        self.starts
            .get(node)
            .map_or(in_order.clone(), |&start| start as usize..start as usize + in_order.len())
    }

    /// How many come along some arcs, before any is tested.
    pub fn arriving(&self, arcs: &[[u32; 2]]) -> usize {
        arcs.iter().map(|&[from, _]| self.of_node(from as usize).len()).sum()
    }

    #[inline(always)]
    pub fn keys(&self, tallies: std::ops::Range<usize>) -> &[u64] {
        &self.keys[tallies.start * self.packing.words()..tallies.end * self.packing.words()]
    }

    /// Where counts have one limb: a list, and the shift that makes each of its words a count.
    #[inline(always)]
    pub fn small_counts(&self) -> (&[u64], u32) {
        self.packing.count.map_or((&self.counts, 0), |field| (&self.keys, field.shift))
    }

    /// The limbs of a count.
    #[inline(always)]
    pub fn count(&self, tally: usize) -> impl Iterator<Item = u64> {
        let (list, shift) = self.small_counts();
        list[tally * self.limbs..][..self.limbs].iter().map(move |limb| limb >> shift)
    }
}

/// The tallies of some consecutive nodes.
#[derive(Default)]
pub(super) struct Piece {
    pub ends: Vec<u32>,
    pub keys: Vec<u64>,
    pub counts: Vec<u64>,
    pub costs: Vec<i128>,
    pub origins: Origins,
}

impl Piece {
    pub fn len(&self) -> usize {
        self.ends.last().map_or(0, |&end| end as usize)
    }
}
