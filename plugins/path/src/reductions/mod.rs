//! Two ways to count paths without listing their edges: [`strands`] sweeps the vertices of a contracted
//! graph, and [`walks`] follows each path from its start, which wins where paths are short.

mod network;
mod outlook;
mod strands;
mod walks;

use frontis_sdk::{Layout, Machine, Reduction, Reductions, Result};

use crate::Path;
use network::Network;

/// Distances and lengths are 16-bit numbers, of which several are added.
const LONGEST_LIMIT: usize = 10_000;

pub(crate) struct Reduced {
    contracted: Network,
    walks: Option<walks::Map>,
}

impl Path {
    /// Without a limit or symmetry there is nothing to gain.
    fn reduced(&self) -> Option<&Reduced> {
        let reduce = || {
            let whole = Network::new(self);
            let is_worthwhile =
                self.max_edges.map_or_else(|| whole.has_many_twins(), |most| most <= LONGEST_LIMIT);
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

    fn counter(&self, which: usize, tightened: u32, layout: Layout) -> Result<Machine> {
        match (which, self.reduced()) {
            (0, Some(reduced)) => strands::machine(&reduced.contracted, tightened, layout),
            (_, Some(Reduced { walks: Some(map), .. })) => Ok(map.machine(tightened, layout)),
            _ => Ok(layout.rejecting()),
        }
    }
}
