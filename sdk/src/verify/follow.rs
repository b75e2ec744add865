//! Following parts, under moves of every style that a machine which labels them might make.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::Mistake;
use super::posed::Posed;
use super::sets::{Halt, Set, Sets};
use crate::client::ConstraintHandle;
use crate::{PartMove, Result, VertexId};

type Parts = Vec<Vec<VertexId>>;

/// When the vertices join, and how long the parts are open.
struct Style {
    batches: Vec<Vec<VertexId>>,
    opens_all_first: bool,
    closes_all_last: bool,
}

impl Style {
    fn draw(posed: &Posed, random: &mut Rng) -> Self {
        let mut vertices: Vec<VertexId> = posed.constraint.graph().vertices().collect();
        random.shuffle(&mut vertices);
        let batches = vertices.chunks(random.usize(1..=3)).map(<[_]>::to_vec).chain([Vec::new()]).collect();
        Self { batches, opens_all_first: random.u8(..3) == 0, closes_all_last: random.u8(..3) == 0 }
    }

    /// A move for each batch. The open parts are numbered anew each time.
    fn moves(&self, parts: &Parts, random: &mut Rng) -> Vec<PartMove> {
        let mut to_come: Vec<usize> = parts.iter().map(Vec::len).collect();
        let mut open: Vec<usize> = if self.opens_all_first { (0..parts.len()).collect() } else { Vec::new() };
        let move_of = |batch: &Vec<VertexId>| {
            let mut joins = Vec::new();
            for &vertex in batch {
                let Some(part) = parts.iter().position(|part| part.contains(&vertex)) else { continue };
                open.extend((!open.contains(&part)).then_some(part));
                to_come[part] -= 1;
                joins.push((vertex, open.iter().take_while(|&&other| other != part).count() as u32));
            }
            let stays = |&part: &usize| to_come[part] > 0 || (self.closes_all_last && !batch.is_empty());
            let mut after: Vec<usize> = open.iter().copied().filter(stays).collect();
            random.shuffle(&mut after);
            let number = |part: &usize| Some(after.iter().position(|other| other == part)? as u32);
            let becomes = open.iter().map(number).collect();
            open = after;
            PartMove { joins, becomes }
        };
        self.batches.iter().map(move_of).collect()
    }
}

/// The cost of each level, on each of some partitions that is not rejected.
fn run(
    follower: &ConstraintHandle,
    scripts: &[Vec<PartMove>],
    levels: usize,
) -> Result<Vec<Option<Vec<i128>>>> {
    let by_level = (0..levels).map(|level| scripts.iter().map(|moves| moves[level].clone()).collect());
    let follower = follower.follower(by_level.collect())?;
    let (mut costs, mut living) = (vec![Some(Vec::new()); scripts.len()], Vec::new());
    living.extend((0..scripts.len() as u32).map(|script| [0, script]));
    for level in 0..levels {
        let followed = follower.advance(level, &living)?;
        let next =
            std::mem::take(&mut living).into_iter().zip(followed).filter_map(|([_, script], followed)| {
                let own = &mut costs[script as usize];
                *own = own.take().zip(followed).map(|(costs, (_, cost))| [costs, vec![cost]].concat());
                Some([followed?.0, script])
            });
        living = next.collect();
    }
    Ok(costs)
}

/// For each of the sets that it does not reject, the cost of each move.
pub(super) fn costs(
    follower: &ConstraintHandle,
    posed: &Posed,
    sets: &Sets,
) -> Result<BTreeMap<Set, Vec<i128>>, Halt> {
    let mut alike: BTreeMap<Parts, Vec<Set>> = BTreeMap::new();
    sets.iter().for_each(|&set| alike.entry(posed.parts(set)).or_default().push(set));
    let random = &mut posed.random();
    let style = Style::draw(posed, random);
    let scripts: Vec<_> = alike.keys().map(|parts| style.moves(parts, random)).collect();
    let costs = run(follower, &scripts, style.batches.len())?;
    if costs != run(follower, &scripts, style.batches.len())? {
        return Err(Halt::fault(
            Mistake::Nondeterministic,
            None,
            "following the same moves twice gave two answers",
        ));
    }
    let kept = alike.into_values().zip(costs).filter_map(|(sets, costs)| Some((sets, costs?)));
    Ok(kept.flat_map(|(sets, costs)| sets.into_iter().map(move |set| (set, costs.clone()))).collect())
}
