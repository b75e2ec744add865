//! Hash-consed ZDD nodes. A node whose only way on is to skip is left out, so equal families are one node.

use frontis_sdk::{Error, Result};
use rayon::prelude::*;

use super::memo::{LOOKAHEAD, Memo, key_of};
use super::shares::{each, share_for};
use super::{EMPTY, FamilyId, UNIT};
use crate::model::Run;

/// A table has at most twice as many places as keys, and names them in 32 bits.
pub(super) const MOST_KEYS: usize = 1 << 30;
/// A table that grows by less does not ask for the memory first.
const UNWATCHED_BYTES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub level: u32,
    /// The members without the level's item, and those with it.
    pub children: [FamilyId; 2],
}

/// Children come before their parents. Beyond that, the numbers depend on how threads raced.
pub(crate) struct Nodes {
    pub(super) nodes: Vec<Node>,
    /// For each level, its nodes by their children.
    unique: Vec<Memo>,
}

/// Makes room for a batch of keys, within the limits.
pub(super) fn prepare(memo: &mut Memo, more: usize, run: &Run) -> Result<()> {
    if memo.len + more > MOST_KEYS {
        return Err(Error::limit("a set operation has more than 2^30 nodes or steps at one level"));
    } else if memo.growth(more) > UNWATCHED_BYTES {
        run.reserve(memo.growth(more))?;
    }
    memo.make_room(more);
    Ok(())
}

impl Nodes {
    pub(super) fn new(levels: usize) -> Self {
        let terminal = |own| Node { level: levels as u32, children: [own; 2] };
        Self {
            nodes: vec![terminal(EMPTY), terminal(UNIT)],
            unique: std::iter::repeat_with(Memo::default).take(levels).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub(super) fn level(&self, family: FamilyId) -> u32 {
        self.nodes[family as usize].level
    }

    /// The members without and with the item at a level, which is not below the family's top.
    #[inline(always)]
    pub(super) fn branches(&self, family: FamilyId, level: u32) -> [FamilyId; 2] {
        let node = self.nodes[family as usize];
        std::hint::select_unpredictable(node.level == level, node.children, [family, EMPTY])
    }

    fn ensure_numbers_for(&self, more: usize) -> Result<()> {
        match FamilyId::try_from(self.len() + more) {
            Ok(_) => Ok(()),
            Err(_) => Err(Error::limit("a diagram has more than 2^32 nodes")),
        }
    }

    #[inline]
    pub(super) fn node(&mut self, level: u32, children: [FamilyId; 2]) -> Result<FamilyId> {
        if children[1] == EMPTY {
            return Ok(children[0]);
        } else if let Some(known) = self.unique[level as usize].get(key_of(children)) {
            return Ok(known);
        }
        self.ensure_numbers_for(1)?;
        let (unique, id) = (&mut self.unique[level as usize], self.nodes.len() as FamilyId);
        unique.make_room(1);
        unique.insert(key_of(children), id);
        self.nodes.push(Node { level, children });
        Ok(id)
    }

    /// The node of each pair of children, on all cores.
    pub(super) fn nodes_at(
        &mut self,
        level: u32,
        [mut without, with]: [Vec<FamilyId>; 2],
        run: &Run,
    ) -> Result<Vec<FamilyId>> {
        let (most, share) = (with.iter().filter(|&&with| with != EMPTY).count(), share_for(with.len()));
        self.ensure_numbers_for(most)?;
        let Self { nodes, unique } = self;
        let unique = &mut unique[level as usize];
        prepare(unique, most, run)?;
        let is_shared = share < with.len();
        // First `without` takes the place of each node in the table, and then its number.
        let claimed = each(without.chunks_mut(share).zip(with.chunks(share)), |(without, with)| {
            let (mut fresh, mut new) = (vec![(0, [EMPTY; 2]); with.len()], 0);
            for index in 0..with.len() {
                if let Some(&later) = with.get(index + LOOKAHEAD).filter(|&&later| later != EMPTY) {
                    unique.expect(key_of([without[index + LOOKAHEAD], later]));
                }
                if with[index] != EMPTY {
                    let children = [without[index], with[index]];
                    let (place, is_new) = unique.claim(key_of(children), is_shared);
                    fresh[new] = (place, children);
                    new += usize::from(is_new);
                    without[index] = place;
                }
            }
            fresh.truncate(new);
            fresh
        });
        let numbered = claimed.iter().map(|fresh| {
            let first = nodes.len() as FamilyId;
            let node = |&(_, children): &(u32, [FamilyId; 2])| Node { level, children };
            // Fresh memory is slow to touch, so the threads share that too.
            match is_shared && fresh.len() > 1 << 14 {
                true => nodes.par_extend(fresh.par_iter().with_min_len(1 << 12).map(node)),
                false => nodes.extend(fresh.iter().map(node)),
            }
            (fresh, first)
        });
        each(numbered, |(fresh, first)| {
            fresh.iter().zip(first..).for_each(|(own, id)| unique.set(own.0, id))
        });
        unique.len += claimed.iter().map(Vec::len).sum::<usize>();
        each(without.chunks_mut(share).zip(with.chunks(share)), |(places, with)| {
            for (place, _) in places.iter_mut().zip(with).filter(|&(_, &with)| with != EMPTY) {
                *place = unique.value(*place);
            }
        });
        Ok(without)
    }

    /// For each level, the nodes that a family uses, in an order that depends on nothing but the family.
    pub(super) fn by_level(&self, family: FamilyId) -> Vec<Vec<FamilyId>> {
        let mut levels = vec![Vec::new(); self.unique.len()];
        let mut is_seen = vec![0_u64; family as usize / 64 + 1];
        is_seen[0] = 1 << EMPTY | 1 << UNIT;
        let mut visit = |id: FamilyId, levels: &mut [Vec<FamilyId>]| {
            let (word, bit) = (&mut is_seen[id as usize / 64], 1 << (id % 64));
            if *word & bit == 0 {
                *word |= bit;
                levels[self.level(id) as usize].push(id);
            }
        };
        visit(family, &mut levels);
        for level in 0..levels.len() {
            let own = std::mem::take(&mut levels[level]);
            own.iter().flat_map(|&id| self.nodes[id as usize].children).for_each(|id| visit(id, &mut levels));
            levels[level] = own;
        }
        levels
    }
}
