//! Two ways to count paths without listing their edges: [`strands`] sweeps the vertices of a contracted
//! graph, and [`walks`] follows each path from its start, which wins where paths are short.

mod classes;
mod distances;
mod network;
mod strands;
mod walks;

use frontis_sdk::{Error, Machine, Reduction, Reductions, Result};

use crate::Path;
use network::Network;

/// Distances and lengths are 16-bit numbers, of which several are added.
const LONGEST_LIMIT: usize = 10_000;

/// The bits of a field for values up to `most`.
fn bits_for(most: usize) -> u32 {
    usize::BITS - most.leading_zeros()
}

pub(crate) struct Reduced {
    contracted: Network,
    walks: Option<walks::Map>,
}

impl Path {
    /// Without a limit or twins there is nothing to gain.
    fn reduced(&self) -> Option<&Reduced> {
        let reduce = || {
            let whole = Network::new(self);
            let is_worthwhile = self.max_edges.map_or_else(|| whole.is_dense(), |most| most <= LONGEST_LIMIT);
            is_worthwhile.then(|| Reduced { walks: walks::Map::new(&whole), contracted: whole.contracted() })
        };
        self.reduced.get_or_init(reduce).as_ref()
    }
}

impl Reductions for Path {
    fn reductions(&self) -> Vec<Reduction> {
        let Some(Reduced { contracted, walks }) = self.reduced() else { return Vec::new() };
        [contracted.reduction()].into_iter().chain(walks.as_ref().map(walks::Map::reduction)).collect()
    }

    fn counter(&self, which: usize, tightened: u32, order: &[u32]) -> Result<Machine> {
        match (which, self.reduced()) {
            (0, Some(reduced)) => strands::machine(&reduced.contracted, tightened, order),
            (_, Some(Reduced { walks: Some(map), .. })) => Ok(map.machine(tightened)),
            _ => Err(Error::plugin(format!("it has no reduction {which}"))),
        }
    }
}
