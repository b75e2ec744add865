//! Skeletons without the arcs that no wanted path takes.

use std::sync::Arc;

use frontis_sdk::Result;

use super::bounds::Bound;
use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW, Link, Skeleton, Stage, Stride};
use crate::model::{Memory, Run};

const DEAD: u32 = u32::MAX;
/// The memory of a skeleton with so many arcs goes back to the system, as the tallies take theirs from there.
const LEAST_WORTH_RELEASING: usize = 1 << 20;

/// A stage's arcs, in the order of their nodes above.
pub(super) type Draft = (Vec<Link>, Arc<Vec<Stride>>);

impl Skeleton {
    /// Without the nodes that the ranges of a bound rule out, which under a tight one are most. Nodes with
    /// the same parents become neighbours, so the tallies that they share are read while in the cache.
    pub(super) fn pruned(mut self, bound: &Bound, run: &Run) -> Result<Self> {
        let Some(ranges) = Ranges::after(&[BELOW, ABOVE], &self, bound, None, run)? else {
            return Ok(Self::default());
        };
        let (mut reached, mut drafts) = (vec![0], Vec::new());
        for (level, stage) in self.stages.iter().enumerate() {
            run.check()?;
            let (mut numbers, mut next, mut links) =
                (vec![DEAD; stage.arcs[BELOW].nodes()], Vec::new(), Vec::new());
            for (above, node) in (0..).zip(reached) {
                for &[child, stride] in stage.arcs[ABOVE].at(node) {
                    let number = &mut numbers[child as usize];
                    if *number == DEAD && ranges.is_live(level + 1, child as usize) {
                        *number = next.len() as u32;
                        next.push(child as usize);
                    }
                    links.extend((*number != DEAD).then_some([above, *number, stride]));
                }
            }
            drafts.push((run.shelved(links)?, stage.strides.clone()));
            reached = next;
            run.level_done();
        }
        drop(ranges);
        if std::mem::take(&mut self).arc_count() > LEAST_WORTH_RELEASING {
            Memory::release_freed();
        }
        Self::without_dead_ends(drafts.into_iter().map(|(links, strides)| (links.to_vec(), strides)), run)
    }

    /// Without the arcs that are on no path of at most this cost. Dearer paths may remain.
    pub fn near(&self, of_item: &[i128], most: i128, run: &Run) -> Result<Self> {
        let costs: Vec<Vec<i128>> = self.stages.iter().map(|stage| stage.costs(of_item).collect()).collect();
        let mut rests = vec![vec![0]];
        for (stage, costs) in self.stages.iter().zip(&costs).rev() {
            let (arcs, below) = (&stage.arcs[ABOVE], &rests[rests.len() - 1]);
            let least = |node| {
                arcs.at(node).iter().map(|&[child, own]| costs[own as usize] + below[child as usize]).min()
            };
            rests.push((0..arcs.nodes()).map(|node| least(node).unwrap_or(0)).collect());
        }
        rests.pop();
        let (mut spent, mut drafts) = (vec![Some(0)], Vec::new());
        for ((stage, costs), rest) in self.stages.iter().zip(&costs).zip(rests.iter().rev()) {
            run.spend(stage.arc_count())?;
            let (mut next, mut links) = (vec![None; rest.len()], Vec::new());
            for (node, spent) in (0..).zip(spent).filter_map(|(node, spent): (u32, _)| Some((node, spent?))) {
                for &[child, stride] in stage.arcs[ABOVE].at(node as usize) {
                    let (spent, least): (i128, _) =
                        (spent + costs[stride as usize], &mut next[child as usize]);
                    if spent + rest[child as usize] <= most {
                        *least = Some(spent.min(least.unwrap_or(spent)));
                        links.push([node, child, stride]);
                    }
                }
            }
            drafts.push((links, stage.strides.clone()));
            spent = next;
        }
        Self::without_dead_ends(drafts, run)
    }

    /// Every node of the drafts must be reached from the first.
    pub(super) fn without_dead_ends(
        drafts: impl IntoIterator<Item = Draft, IntoIter: DoubleEndedIterator>,
        run: &Run,
    ) -> Result<Self> {
        let (mut stages, mut below) = (Vec::new(), vec![0]);
        for (mut links, strides) in drafts.into_iter().rev() {
            run.check()?;
            let (mut above, mut count) = (Vec::new(), 0);
            links.retain_mut(|link| {
                link[BELOW] = below.get(link[BELOW] as usize).copied().unwrap_or(DEAD);
                if link[BELOW] != DEAD {
                    if above.len() <= link[ABOVE] as usize {
                        above.resize(link[ABOVE] as usize, DEAD);
                        above.push(count);
                        count += 1;
                    }
                    link[ABOVE] = count - 1;
                }
                link[BELOW] != DEAD
            });
            if links.is_empty() {
                return Ok(Self::default());
            }
            stages.push(Stage::new(&links, strides).shelved(run)?);
            run.level_done();
            below = above;
        }
        stages.reverse();
        Ok(Self { stages })
    }
}
