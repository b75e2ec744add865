//! A constraint or a measure that follows the parts: its states, paired with a skeleton's nodes.

use std::sync::Arc;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{PartMove, Result, VertexId};
use rustc_hash::FxHashMap;

use super::pruning::Draft;
use super::skeleton::{ABOVE, BELOW, Skeleton, Stage, Stride};
use crate::model::{Run, Tokens};

/// How many pairs of a state and a move cross the ABI at once.
const BATCH: usize = 1 << 12;
/// A stage that is to stay small may grow to this many times its arcs, and so many more.
const MOST_GROWTH: usize = 8;
const SPARE_ARCS: usize = 1 << 13;
/// A follower's move takes about as long as this many states of the steps.
const MOVE_WORK: usize = 10;

/// One follower's pass over a skeleton.
pub(crate) struct Following<'a> {
    pub follower: &'a ConstraintHandle,
    /// Where a measure's costs go. Each arc then takes the token of its own.
    pub tokens: Option<&'a mut Tokens>,
    /// A cost that only rises is not followed beyond this.
    pub most: Option<i128>,
    /// Whether to give up once the skeleton grows much.
    pub must_stay_small: bool,
}

/// The distinct moves of a stage, and each stride's place among them.
fn moves_of(stage: &Stage) -> (Vec<PartMove>, Vec<u32>) {
    let (mut moves, mut known) = (Vec::new(), FxHashMap::default());
    let place = |stride: &Stride| {
        let mut carries: Vec<_> = stride.carries.iter().collect();
        carries.sort_by_key(|carry| carry.numbers[ABOVE].unwrap_or(u32::MAX));
        let joins = carries
            .iter()
            .zip(0..)
            .flat_map(|(carry, part)| carry.joins.iter().map(move |&v| (VertexId(v), part)));
        let key: (Vec<_>, Vec<_>) =
            (joins.collect(), carries.iter().map(|carry| carry.numbers[BELOW]).collect());
        *known.entry(key).or_insert_with_key(|(joins, becomes)| {
            moves.push(PartMove { joins: joins.clone(), becomes: becomes.clone() });
            moves.len() as u32 - 1
        })
    };
    let places = stage.strides.iter().map(place).collect();
    (moves, places)
}

impl Skeleton {
    /// The paths that the follower accepts; `None` if it gave up.
    pub fn follow(&self, mut pass: Following, run: &Run) -> Result<Option<Self>> {
        let (moves, places): (Vec<_>, Vec<_>) = self.stages.iter().map(moves_of).unzip();
        let follower = pass.follower.follower(moves)?;
        // A node of the skeleton, a state of the follower, and the least cost of getting there.
        let (mut nodes, mut drafts) = (vec![(0_u32, 0_u32, 0_i128)], Vec::<Draft>::new());
        for (level, (stage, places)) in self.stages.iter().zip(places).enumerate() {
            run.report(
                "following the parts",
                level,
                self.stages.len(),
                format_args!("{} states", nodes.len()),
            );
            let arcs = |&(node, ..): &(u32, u32, i128)| stage.arcs[ABOVE].at(node as usize);
            let arc_count: usize = nodes.iter().map(|node| arcs(node).len()).sum();
            if pass.must_stay_small && arc_count > MOST_GROWTH * stage.arc_count() + SPARE_ARCS {
                return Ok(None);
            }
            run.reserve(arc_count * 64)?;
            let asked =
                nodes.iter().flat_map(|node| arcs(node).iter().map(|arc| [node.1, places[arc[1] as usize]]));
            let (pairs, asked) = numbered(asked);
            let mut answers = Vec::with_capacity(pairs.len());
            for batch in pairs.chunks(BATCH) {
                run.spend(batch.len() * MOVE_WORK)?;
                answers.extend(follower.advance(level, batch)?);
            }
            run.spend(arc_count)?;

            let (mut next, mut numbers) = (Vec::<(u32, u32, i128)>::new(), FxHashMap::default());
            let (mut links, mut strides, mut priced) = (Vec::new(), Vec::new(), FxHashMap::default());
            let all = nodes
                .iter()
                .zip(0..)
                .flat_map(|(node, above)| arcs(node).iter().map(move |&arc| (above, node.2, arc)));
            for ((above, spent, [child, stride]), asked) in all.zip(asked) {
                let Some((state, cost)) = answers[asked as usize] else { continue };
                let spent = spent.saturating_add(cost);
                if pass.most.is_some_and(|most| spent > most) {
                    continue;
                }
                let below = *numbers.entry([child, state]).or_insert_with(|| {
                    next.push((child, state, spent));
                    next.len() as u32 - 1
                });
                next[below as usize].2 = spent.min(next[below as usize].2);
                let stride = pass.tokens.as_mut().map_or(stride, |tokens| {
                    *priced.entry((stride, cost)).or_insert_with(|| {
                        let mut own = stage.strides[stride as usize].clone();
                        own.taken.extend(tokens.of(cost));
                        strides.push(own);
                        strides.len() as u32 - 1
                    })
                });
                links.push([above, below, stride]);
            }
            drafts
                .push((links, if pass.tokens.is_some() { Arc::new(strides) } else { stage.strides.clone() }));
            nodes = next;
        }
        pass.follower.demand(nodes.len() <= 1, "gave several states after the last move")?;
        Self::without_dead_ends(drafts, run).map(Some)
    }
}

/// The distinct pairs, and the place of each given one among them.
fn numbered(pairs: impl Iterator<Item = [u32; 2]>) -> (Vec<[u32; 2]>, Vec<u32>) {
    let (mut distinct, mut known) = (Vec::new(), FxHashMap::default());
    let place = |pair| {
        *known.entry(pair).or_insert_with(|| {
            distinct.push(pair);
            distinct.len() as u32 - 1
        })
    };
    let places = pairs.map(place).collect();
    (distinct, places)
}
