//! The machine that labels parts, so that there is one tally for each part and not for each fragment.

mod lanes;
mod machine;
mod moves;

use lanes::{Bytes, Lanes, Nibbles};
use machine::Labelling;

use crate::{Error, Layout, Machine, Result, VertexId};

/// Which edges inside a part a solution holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartForm {
    /// All of them.
    Induced,
    /// A spanning tree.
    Forest,
    /// Any that connect it.
    Any,
}

/// Solutions described by their parts. Its machine reports each vertex's part.
#[derive(Clone, Debug)]
pub struct Partition {
    /// Which edges a part holds. It plays no role for sets of vertices.
    pub form: PartForm,
    /// The number of parts, if it is fixed.
    pub parts: Option<usize>,
    /// Vertices of which each part holds exactly one.
    pub roots: Option<Vec<VertexId>>,
}

impl Partition {
    /// The machine of these solutions. The layout must watch both ends of every edge.
    pub fn machine(&self, layout: Layout) -> Result<Machine> {
        match layout.slots() {
            ..=Nibbles::MOST_SLOTS => Ok(Labelling::<Nibbles>::machine(self, layout)),
            slots if slots <= Bytes::MOST_SLOTS => Ok(Labelling::<Bytes>::machine(self, layout)),
            slots => {
                let most = Bytes::MOST_SLOTS;
                Err(Error::limit(format!(
                    "the frontier holds {slots} vertices; parts are traced up to {most}"
                )))
            }
        }
    }
}
