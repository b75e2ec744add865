//! How many solutions put each vertex into each root's part.

use frontis_sdk::{Result, VertexId};
use num_bigint::BigUint;

use super::skeleton::{ABOVE, BELOW, Skeleton};
use crate::model::Run;

/// For each vertex, a count for each root. `None` unless every part gets its root before any other
/// vertex, and each node knows its parts' roots, as where there is one label for each root.
pub(crate) fn assignments(
    skeleton: &Skeleton,
    roots: &[VertexId],
    vertices: usize,
    run: &Run,
) -> Result<Option<Vec<Vec<BigUint>>>> {
    run.report("counting assignments", 0, 0, "");
    let mut paths_below = vec![vec![BigUint::from(1_u8)]];
    for stage in skeleton.stages.iter().rev() {
        run.check()?;
        let (arcs, below) = (&stage.arcs[ABOVE], &paths_below[paths_below.len() - 1]);
        let paths = |node| arcs.at(node).iter().map(|&[child, _]| &below[child as usize]).sum();
        paths_below.push((0..arcs.nodes()).map(paths).collect());
    }
    paths_below.pop();

    let mut counts = vec![vec![BigUint::ZERO; roots.len()]; vertices];
    let mut paths_above = vec![BigUint::from(1_u8)];
    // The root of each open part, which is the same for all nodes of a level.
    let mut root_of: Vec<usize> = Vec::new();
    for (stage, below) in skeleton.stages.iter().zip(paths_below.into_iter().rev()) {
        run.check()?;
        let mut through = vec![BigUint::ZERO; stage.strides.len()];
        let mut next = vec![BigUint::ZERO; below.len()];
        for (node, above) in paths_above.iter().enumerate() {
            for &[child, stride] in stage.arcs[ABOVE].at(node) {
                through[stride as usize] += above * &below[child as usize];
                next[child as usize] += above;
            }
        }
        let mut next_roots: Option<Vec<usize>> = None;
        for (stride, paths) in stage.strides.iter().zip(through).filter(|(_, paths)| *paths != BigUint::ZERO)
        {
            let mut roots_after = vec![0; stride.open_parts(BELOW)];
            for carry in &stride.carries {
                let joining =
                    || carry.joins.iter().find_map(|&vertex| roots.iter().position(|root| root.0 == vertex));
                let Some(root) =
                    carry.numbers[ABOVE].map_or_else(joining, |number| Some(root_of[number as usize]))
                else {
                    return Ok(None);
                };
                carry.joins.iter().for_each(|&vertex| counts[vertex as usize][root] += &paths);
                carry.numbers[BELOW].into_iter().for_each(|number| roots_after[number as usize] = root);
            }
            if *next_roots.get_or_insert_with(|| roots_after.clone()) != roots_after {
                return Ok(None);
            }
        }
        (paths_above, root_of) = (next, next_roots.unwrap_or_default());
    }
    Ok(Some(counts))
}
