//! The joins of states along a vtree.
//!
//! `ConstraintAbi::joins` gets the vtree as JSON, `{"joins": [[left, right], ...]}`. Node `e` is the leaf
//! of edge `e`. The inner nodes follow the leaves, each after its children, so the last is the root.

use abi_stable::std_types::{RBox, RSlice, RVec};
use abi_stable::{StableAbi, sabi_trait};

use super::Reply;

pub type JoinerBox = JoinerAbi_TO<'static, RBox<()>>;

/// States in a table whose rows may hold other constraints' states too.
#[repr(C)]
#[derive(StableAbi, Clone, Copy, Debug)]
pub struct Rows<'a> {
    /// State `i` starts at word `i * stride + offset`.
    pub words: RSlice<'a, u64>,
    pub stride: u32,
    pub offset: u32,
}

/// New states, in the order of their origins. An origin may have several, or none.
#[repr(C)]
#[derive(StableAbi, Debug, Default)]
pub struct Joined {
    pub states: RVec<u64>,
    /// At a leaf, 0 for a skipped edge and 1 for a taken one. At a join, a place in the list of pairs.
    pub origins: RVec<u32>,
}

#[sabi_trait]
pub trait JoinerAbi: Send + Sync {
    /// The size of a state, in 64-bit words; at least 1.
    fn words(&self) -> u32;
    /// Replaces `out` with the states of an edge's leaf.
    fn leaf(&self, edge: u32, out: &mut Joined) -> Reply<()>;
    /// For each state of a child of `node`, the bits that it has and the bits that it forbids.
    fn signatures(&self, node: u32, states: Rows<'_>) -> Reply<RVec<[u64; 2]>>;
    /// Replaces `out` with the joins of these pairs of a row of `left` and a row of `right`.
    fn join(
        &self,
        node: u32,
        left: Rows<'_>,
        right: Rows<'_>,
        pairs: RSlice<'_, [u32; 2]>,
        out: &mut Joined,
    ) -> Reply<()>;
    /// For each state of the root, whether it is a solution. Without edges, the one state is all 0.
    #[sabi(last_prefix_field)]
    fn accept(&self, states: Rows<'_>) -> Reply<RVec<bool>>;
}
