//! From labelled layers to a skeleton: dead ends go, and steps without a choice join the one before.

use std::sync::Arc;

use frontis_sdk::client::{MachineHandle, blame};
use frontis_sdk::{Error, Graph, PartMove, Result};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::skeleton::{ABOVE, BELOW, Carry, Link, Skeleton, Stage, Stride};
use crate::model::Run;
use crate::model::work::Shelved;
use crate::sweep::layers::{Layer, Layers};

/// It bounds the copying of what a stride takes.
const MOST_STEPS_IN_A_STRIDE: usize = 24;
const DEAD: u32 = u32::MAX;
/// About how many arcs are condensed in one unit of a run's work.
const ARCS_PER_UNIT: usize = 30;

/// Arcs that may still be extended by the steps that follow.
struct Draft {
    links: Vec<Link>,
    strides: Vec<Stride>,
}

impl Skeleton {
    pub fn new(
        layers: Layers,
        labeller: &MachineHandle,
        graph: &Graph,
        order: &[u32],
        run: &Run,
    ) -> Result<Self> {
        run.report("dropping dead ends", 0, 0, "");
        let numbers = number_live_states(&layers, run)?;
        if numbers[0].first().is_none_or(|&first| first == DEAD) {
            return Ok(Self::default());
        }
        let unsound = || blame(labeller.name(), Error::plugin("its part moves do not fit together"));
        let start = stride(&labeller.part_moves(graph, None, &[0])?[0], 0, None).ok_or_else(unsound)?;
        let mut open_parts = vec![start.open_parts(BELOW)];
        let mut drafts = vec![Draft { links: vec![[0, 0, 0]], strides: vec![start] }];
        let (mut stages, mut steps) = (Vec::new(), 0);
        let mut finish = |drafts: Vec<Draft>| {
            let stage = |draft: Draft| Stage::new(&draft.links, Arc::new(draft.strides)).shelved(run);
            drafts.into_par_iter().map(stage).collect::<Result<Vec<_>>>().map(|more| stages.extend(more))
        };
        for (level, layer) in layers.layers.into_iter().enumerate() {
            run.spend(1 + layer.arcs.len() / ARCS_PER_UNIT)?;
            let moves = labeller.part_moves(graph, Some(level), &layer.codes)?;
            let next = live_arcs(&layer, &numbers[level..], &moves, order[level], &mut open_parts)
                .ok_or_else(unsound)?;
            steps += 1;
            if steps == MOST_STEPS_IN_A_STRIDE || !drafts.last_mut().is_some_and(|last| last.extend(&next)) {
                if run.has_shelf() && drafts.len() >= rayon::current_num_threads() {
                    finish(std::mem::take(&mut drafts))?;
                }
                drafts.push(next);
                steps = 0;
            }
            run.level_done();
        }
        let most_open = open_parts.iter().copied().max().unwrap_or(0);
        let complete = |open| {
            stride(&PartMove { joins: Vec::new(), becomes: vec![None; open] }, open, None).unwrap_or_default()
        };
        let links = open_parts.iter().zip(0..).map(|(&open, node)| [node, 0, open as u32]).collect();
        drafts.push(Draft { links, strides: (0..=most_open).map(complete).collect() });

        finish(drafts)?;
        let skeleton = Self { stages };
        tracing::info!("the skeleton has {} arcs in {} stages", skeleton.arc_count(), skeleton.stages.len());
        Ok(skeleton)
    }
}

/// For each level and state, its number among those that lead to a solution, or `DEAD`.
fn number_live_states(layers: &Layers, run: &Run) -> Result<Vec<Shelved<u32>>> {
    let number = |is_live: Vec<bool>| {
        let mut count = 0;
        let numbers = is_live.into_iter().map(|is_live| {
            count += u32::from(is_live);
            if is_live { count - 1 } else { DEAD }
        });
        let mut numbers = numbers.collect::<Vec<u32>>().into();
        run.shelve(&mut numbers).map(|()| numbers)
    };
    layers.live_states(run)?.into_par_iter().map(number).collect()
}

fn stride(part_move: &PartMove, open_before: usize, taken: Option<u32>) -> Option<Stride> {
    (part_move.becomes.len() >= open_before).then_some(())?;
    let carry = |(&after, part): (_, u32)| Carry {
        numbers: [(part < open_before as u32).then_some(part), after],
        joins: Vec::new(),
    };
    let mut carries: Vec<Carry> = part_move.becomes.iter().zip(0..).map(carry).collect();
    part_move.joins.iter().for_each(|&(vertex, part)| carries[part as usize].joins.push(vertex.0));
    Some(Stride { carries, taken: taken.into_iter().collect() })
}

/// One level's arcs between live states, sorted by their nodes above. It moves `open_parts` on to the
/// nodes below, and gives `None` if two arcs disagree about those.
fn live_arcs(
    layer: &Layer,
    numbers: &[Shelved<u32>],
    moves: &[PartMove],
    item: u32,
    open_parts: &mut Vec<usize>,
) -> Option<Draft> {
    let mut draft = Draft { links: Vec::with_capacity(layer.arcs.len()), strides: Vec::new() };
    let mut open_below =
        vec![
            usize::MAX;
            numbers[1].iter().rfind(|&&number| number != DEAD).map_or(0, |&last| last as usize + 1)
        ];
    // For each move, the strides made of it so far: open parts and choice, number, open parts after.
    let mut known: Vec<Vec<(usize, u32, usize)>> = vec![Vec::new(); moves.len()];
    for (state, &above) in numbers[0].iter().enumerate().filter(|&(_, &above)| above != DEAD) {
        let open = open_parts[above as usize];
        for ((child, choice), &code) in layer.children(state).zip(&layer.moves[layer.span(state)]) {
            let below = numbers[1][child];
            if below == DEAD {
                continue;
            }
            let (known, variant) = (&mut known[code as usize], 2 * open + choice);
            if known.iter().all(|one| one.0 != variant) {
                let new = stride(&moves[code as usize], open, (choice == 1).then_some(item))?;
                known.push((variant, draft.strides.len() as u32, new.open_parts(BELOW)));
                draft.strides.push(new);
            }
            let &(_, number, open_after) = known.iter().find(|one| one.0 == variant)?;
            let before = std::mem::replace(&mut open_below[below as usize], open_after);
            (before == usize::MAX || before == open_after).then_some(())?;
            draft.links.push([above, below, number]);
        }
    }
    *open_parts = open_below;
    Some(draft)
}

impl Draft {
    /// Appends the next level's arcs to its own, if no node has a choice there.
    fn extend(&mut self, next: &Self) -> bool {
        if next.links.last().is_none_or(|last| last[ABOVE] as usize + 1 != next.links.len()) {
            return false;
        }
        let (mut numbers, mut strides) = (FxHashMap::default(), Vec::new());
        for link in &mut self.links {
            let [_, below, second] = next.links[link[BELOW] as usize];
            let number = *numbers.entry((link[2], second)).or_insert_with(|| {
                strides.push(self.strides[link[2] as usize].then(&next.strides[second as usize]));
                strides.len() as u32 - 1
            });
            *link = [link[ABOVE], below, number];
        }
        self.strides = strides;
        true
    }
}

impl Stride {
    fn then(&self, next: &Self) -> Self {
        let mut carries = self.carries.clone();
        let continued = |number| self.carries.iter().position(|own| own.numbers[BELOW] == Some(number));
        for carry in &next.carries {
            match carry.numbers[ABOVE].and_then(continued) {
                Some(own) => {
                    carries[own].numbers[BELOW] = carry.numbers[BELOW];
                    carries[own].joins.extend(&carry.joins);
                }
                None => carries.push(carry.clone()),
            }
        }
        Self { carries, taken: [&self.taken[..], &next.taken[..]].concat() }
    }
}
