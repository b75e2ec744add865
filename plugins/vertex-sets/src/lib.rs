//! Sets of vertices: independent sets, vertex covers and dominating sets.

mod dominating;
mod edge_ends;

pub use dominating::dominating_set;
pub use edge_ends::{independent_set, vertex_cover};
