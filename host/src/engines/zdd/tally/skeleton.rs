//! A layered graph without dead ends, whose arcs say what happens to the parts.

use std::hash::Hasher;
use std::sync::Arc;

use frontis_sdk::Result;

use crate::model::Run;
use crate::model::circuit::{Circuit, Node, UNIT, literal};
use crate::model::work::Shelved;

/// The two sides of a level: the choices before it, and those after it.
pub(super) const ABOVE: usize = 0;
pub(super) const BELOW: usize = 1;

/// One part, as an arc carries it from level to level.
#[derive(Clone, Debug)]
pub(super) struct Carry {
    /// Its number among the open parts above the arc and below it; `None` where it is not open.
    pub numbers: [Option<u32>; 2],
    /// The vertices that join it on the way.
    pub joins: Vec<u32>,
}

/// What an arc does. It may span several steps.
#[derive(Clone, Debug, Default)]
pub(super) struct Stride {
    pub carries: Vec<Carry>,
    /// The items that it takes.
    pub taken: Vec<u32>,
}

impl Stride {
    /// The number of open parts on one side of the arc.
    pub fn open_parts(&self, side: usize) -> usize {
        self.carries.iter().filter(|carry| carry.numbers[side].is_some()).count()
    }
}

/// An arc: its node above, its node below, and its stride.
pub(super) type Link = [u32; 3];

/// Arcs, grouped by their node on one side.
#[derive(Debug)]
pub(super) struct Incidence {
    first: Shelved<u32>,
    /// The node on the other side, and the stride.
    arcs: Shelved<[u32; 2]>,
}

impl Incidence {
    fn new(links: &[Link], side: usize, nodes: usize) -> Self {
        let mut first = vec![0; nodes + 2];
        links.iter().for_each(|link| first[link[side] as usize + 2] += 1);
        (2..first.len()).for_each(|node| first[node] += first[node - 1]);
        let mut arcs = vec![[0; 2]; links.len()];
        for link in links {
            let next = &mut first[link[side] as usize + 1];
            arcs[*next as usize] = [link[1 - side], link[2]];
            *next += 1;
        }
        first.pop();
        Self { first: first.into(), arcs: arcs.into() }
    }

    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    #[inline(always)]
    pub fn at(&self, node: usize) -> &[[u32; 2]] {
        &self.arcs[self.first[node] as usize..self.first[node + 1] as usize]
    }

    pub fn most_arcs(&self) -> usize {
        self.first.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0) as usize
    }
}

/// The arcs between two levels.
#[derive(Debug)]
pub(super) struct Stage {
    /// By their nodes above, and by their nodes below.
    pub arcs: [Incidence; 2],
    pub strides: Arc<Vec<Stride>>,
    /// For each node below, where its open parts start among those of the whole level.
    first_part: Shelved<u32>,
}

impl Stage {
    /// Every node, above and below, must have an arc.
    pub fn new(links: &[Link], strides: Arc<Vec<Stride>>) -> Self {
        let nodes = |side: usize| links.iter().map(|link| link[side] as usize + 1).max().unwrap_or(0);
        let arcs = [ABOVE, BELOW].map(|side| Incidence::new(links, side, nodes(side)));
        let open: Vec<u32> = strides.iter().map(|stride| stride.open_parts(BELOW) as u32).collect();
        let mut first_part = Vec::with_capacity(arcs[BELOW].nodes() + 1);
        first_part.push(0);
        for node in 0..arcs[BELOW].nodes() {
            first_part.push(first_part[node] + open[arcs[BELOW].at(node)[0][1] as usize]);
        }
        Self { arcs, strides, first_part: first_part.into() }
    }

    pub fn shelved(mut self, run: &Run) -> Result<Self> {
        for Incidence { first, arcs } in &mut self.arcs {
            run.shelve(first).and_then(|()| run.shelve(arcs))?;
        }
        run.shelve(&mut self.first_part).map(|()| self)
    }

    pub fn arc_count(&self) -> usize {
        self.arcs[ABOVE].arcs.len()
    }

    /// The cost of each stride.
    pub fn costs(&self, of_item: &[i128]) -> impl Iterator<Item = i128> {
        self.strides.iter().map(|stride| stride.taken.iter().map(|&item| of_item[item as usize]).sum())
    }
}

/// Its first and last levels have one node each, with no open part. With no stage it has no path.
#[derive(Debug, Default)]
pub(crate) struct Skeleton {
    pub(super) stages: Vec<Stage>,
}

impl Skeleton {
    /// For each node of a level, where its open parts start; then where the last one's end.
    pub(super) fn first_part(&self, level: usize) -> &[u32] {
        level.checked_sub(1).map_or(&[0, 0], |stage| &self.stages[stage].first_part)
    }

    /// The stage that lies on one side of a level.
    pub(super) fn stage_index(level: usize, side: usize) -> usize {
        if side == ABOVE { level - 1 } else { level }
    }

    pub fn arc_count(&self) -> usize {
        self.stages.iter().map(Stage::arc_count).sum()
    }

    /// Checkpoints and ranks name nodes by their numbers, so those must be the same for all who read them.
    pub(super) fn fingerprint(&self, run: &Run) -> Result<u64> {
        let mut hasher = rustc_hash::FxHasher::default();
        for stage in &self.stages {
            run.check()?;
            stage.strides.iter().flat_map(|stride| &stride.taken).for_each(|&item| hasher.write_u32(item));
            hasher.write(bytemuck::cast_slice(&stage.arcs[ABOVE].arcs));
            run.level_done();
        }
        Ok(hasher.finish())
    }

    pub fn to_circuit(&self, items: usize, run: &Run) -> Result<Circuit> {
        let (mut circuit, mut below) = (Circuit::new(items), vec![UNIT]);
        for stage in self.stages.iter().rev() {
            let mut taken: Vec<Option<Node>> = vec![None; stage.strides.len()];
            let mut terms = Vec::new();
            let node_of = |node: usize| {
                if node.is_multiple_of(1 << 12) {
                    run.check()?;
                }
                for &[child, stride] in stage.arcs[ABOVE].at(node) {
                    let set = match taken[stride as usize] {
                        Some(set) => set,
                        None => single_set(&mut circuit, &stage.strides[stride as usize].taken)?,
                    };
                    taken[stride as usize] = Some(set);
                    terms.push([set, below[child as usize]]);
                }
                Ok(circuit.push(terms.drain(..))?.unwrap_or(UNIT))
            };
            below = (0..stage.arcs[ABOVE].nodes()).map(node_of).collect::<Result<_>>()?;
            circuit.root = Some(below[0]);
        }
        Ok(circuit)
    }
}

fn single_set(circuit: &mut Circuit, items: &[u32]) -> Result<Node> {
    items.iter().rev().try_fold(UNIT, |rest, &item| match rest {
        UNIT => Ok(literal(item)),
        _ => Ok(circuit.push([[literal(item), rest]])?.unwrap_or(UNIT)),
    })
}
