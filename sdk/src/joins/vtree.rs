use serde::{Deserialize, Serialize};

/// A binary tree over the edges. Node `e` is the leaf of edge `e`, and the inner nodes follow the leaves.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Vtree {
    /// The children of each inner node, which come before it. The last node is the root.
    pub joins: Vec<[u32; 2]>,
}

impl Vtree {
    /// A tree over this many edges that joins two random subtrees at a time.
    pub fn random(edges: usize, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut roots, mut joins): (Vec<u32>, _) = ((0..edges as u32).collect(), Vec::new());
        while roots.len() > 1 {
            joins.push([(); 2].map(|()| roots.swap_remove(random.usize(..roots.len()))));
            roots.push((edges + joins.len() - 1) as u32);
        }
        Self { joins }
    }
}
