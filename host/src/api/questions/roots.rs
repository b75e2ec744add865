//! How often each vertex goes to each root.

use frontis_sdk::{Result, VertexId};
use num_bigint::BigUint;

use crate::api::Problem;
use crate::model::{Options, Run};
use crate::planner;

/// A vertex, a root, and the number of solutions that have both in one part.
type Assignment = (VertexId, VertexId, BigUint);

impl Problem {
    /// For each vertex and root, the number of solutions that have both in one part, unless that is 0.
    /// `None` if no constraint gives roots and tells the parts as it goes.
    pub fn assignments(&self, options: &Options) -> Result<Option<Vec<Assignment>>> {
        let instance = self.instance()?;
        let by_root = Run::with(options, |run| planner::assignments(&instance, run))?;
        let roots = instance.shape.roots.iter().flatten();
        let of_vertex = |(vertex, counts): (VertexId, Vec<BigUint>)| {
            let own = roots.clone().zip(counts).filter(|(_, count)| *count != BigUint::ZERO);
            own.map(move |(&root, count)| (vertex, root, count))
        };
        Ok(by_root.map(|counts| self.graph.vertices().zip(counts).flat_map(of_vertex).collect()))
    }
}
