//! Where the variable of a vertex and a part is.

use std::sync::Arc;

use crate::VertexId;
use crate::mip::program::{Block, Program};
use crate::mip::reach::Reach;
use crate::mip::row::Variable;

#[derive(Clone, Debug)]
pub(super) enum Members {
    /// Vertex by vertex, one for each of so many parts.
    Dense(Block, usize),
    Sparse(Arc<Sparse>),
}

#[derive(Debug)]
pub(super) struct Sparse {
    reach: Reach,
    /// For each group, its first position in `block`.
    starts: Vec<usize>,
    block: Block,
    /// It is 0, and stands for all the pairs that are out of reach.
    never: Variable,
}

impl Members {
    pub fn sparse(program: &mut Program, name: &str, reach: Reach) -> Self {
        let mut size = 0;
        let start = |parts: &Vec<u32>| {
            size += parts.len();
            size - parts.len()
        };
        let starts = reach.parts.iter().map(start).collect();
        let block = program.shared_bits(name, "members", size, true);
        Self::Sparse(Arc::new(Sparse { reach, starts, block, never: program.constant(0) }))
    }

    pub fn holds(&self, part: usize, vertex: VertexId) -> Variable {
        match self {
            Self::Dense(block, count) => block.at(vertex.index() * count + part),
            Self::Sparse(own) => {
                let group = own.reach.groups[vertex.index()] as usize;
                let found = own.reach.parts[group].binary_search(&(part as u32));
                found.map_or(own.never, |position| own.block.at(own.starts[group] + position))
            }
        }
    }

    /// The parts that a vertex can lie in, ascending.
    pub fn parts_of(&self, vertex: VertexId) -> impl Iterator<Item = usize> {
        let (all, some) = match self {
            Self::Dense(_, count) => (0..*count, &[][..]),
            Self::Sparse(own) => (0..0, &own.reach.parts[own.reach.groups[vertex.index()] as usize][..]),
        };
        all.chain(some.iter().map(|&part| part as usize))
    }
}
