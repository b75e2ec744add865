//! The skeleton of the tallies that matched, and of those that led to them.

use std::sync::Arc;

use frontis_sdk::{Error, Result};

use super::meeting::Block;
use super::skeleton::{ABOVE, BELOW, Carry, Link, Skeleton, Stage, Stride};
use super::sweeps::Sweeps;
use crate::model::Run;

const UNUSED: u32 = u32::MAX;

/// Numbers the tallies of a level that are used, as they come.
#[derive(Default)]
struct Used {
    numbers: Vec<u32>,
    count: u32,
}

impl Used {
    fn number(&mut self, tally: u32) -> u32 {
        if self.numbers.len() <= tally as usize {
            self.numbers.resize(tally as usize + 1, UNUSED);
        }
        let number = &mut self.numbers[tally as usize];
        if *number == UNUSED {
            *number = self.count;
            self.count += 1;
        }
        *number
    }
}

/// Each block becomes one node between its two sides, so the size is their sum and not their product.
pub(super) fn assemble(sweeps: Sweeps, blocks: &[Block], run: &Run) -> Result<Skeleton> {
    let Sweeps { ranges, level, traces, .. } = sweeps;
    let (skeleton, Some(most_open)) = (ranges.skeleton, blocks.iter().map(|block| block.open_parts).max())
    else {
        return Ok(Skeleton::default());
    };
    if blocks.iter().flat_map(|block| &block.tallies).map(Vec::len).sum::<usize>() >= UNUSED as usize {
        return Err(Error::limit("the tallies match in more than 2^32 ways"));
    }
    run.report("tracing the tallies", 0, 0, "");
    let unchanged = |open: usize| {
        let carries = (0..open as u32).map(|number| Carry { numbers: [Some(number); 2], joins: Vec::new() });
        Stride { carries: carries.collect(), taken: Vec::new() }
    };
    let unchanged = Arc::new((0..=most_open).map(unchanged).collect::<Vec<_>>());
    let mut halves = [Vec::new(), Vec::new()];
    for (side, (stages, trace)) in halves.iter_mut().zip(traces).enumerate() {
        let link = |outer: u32, inner: u32, stride: u32| -> Link {
            if side == ABOVE { [outer, inner, stride] } else { [inner, outer, stride] }
        };
        let (mut used, mut links) = (Used::default(), Vec::new());
        for (block, hub) in blocks.iter().zip(0..) {
            links.extend(
                block.tallies[side]
                    .iter()
                    .map(|&tally| link(used.number(tally), hub, block.open_parts as u32)),
            );
        }
        stages.push(Stage::new(&links, unchanged.clone()));
        for (passed, origins) in trace.into_iter().rev().enumerate() {
            run.check()?;
            let inner = std::mem::take(&mut used).numbers;
            links.clear();
            for &[tally, from, stride] in origins.iter() {
                if let Some(&number) = inner.get(tally as usize).filter(|&&number| number != UNUSED) {
                    links.push(link(used.number(from), number, stride));
                }
            }
            let stage = if side == BELOW { level + passed } else { level - passed - 1 };
            stages.push(Stage::new(&links, skeleton.stages[stage].strides.clone()).shelved(run)?);
            run.level_done();
        }
    }
    let [above, below] = halves;
    Ok(Skeleton { stages: above.into_iter().rev().chain(below).collect() })
}
