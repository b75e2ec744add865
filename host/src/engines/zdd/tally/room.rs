//! The places of two levels' nodes in one list of tallies, while the new take over from the old.

use frontis_sdk::{Error, Result};

use super::gaps::Gaps;
use super::tallies::{Piece, Tallies};

/// To open a gap, so many times its length may be moved.
const MOST_MOVED: usize = 8;

/// Where the old nodes and the new ones lie.
pub(super) struct Room {
    pub gaps: Gaps,
    /// For each old node, the arcs that have yet to read it.
    readers: Vec<usize>,
    pub starts: Vec<u32>,
    pub sizes: Vec<u32>,
}

impl Room {
    /// The old nodes get starts of their own, so that they can be moved.
    pub fn new(old: &mut Tallies, readers: Vec<usize>, new_nodes: usize) -> Self {
        old.starts = (0..old.nodes()).map(|node| old.of_node(node).start as u32).collect();
        let used = (0..old.nodes()).map(|node| old.of_node(node)).map(|own| [own.start, own.end]);
        Self { gaps: Gaps::between(used), readers, starts: vec![0; new_nodes], sizes: vec![0; new_nodes] }
    }

    /// Slides some nodes together, if that opens a gap of this length for little copying. A huge node
    /// would otherwise lengthen the list, though it is full of smaller gaps.
    pub fn open_gap(&mut self, length: usize, old: &mut Tallies) {
        if self.gaps.longest() >= length {
            return;
        }
        let sizes: Vec<usize> =
            (0..old.nodes()).map(|node| old.of_node(node).len() * self.readers[node].min(1)).collect();
        let sizes = sizes.into_iter().chain(self.sizes.iter().map(|&size| size as usize));
        let mut used: Vec<_> =
            old.starts.iter_mut().chain(&mut self.starts).zip(sizes).filter(|own| own.1 > 0).collect();
        used.sort_unstable_by_key(|own| *own.0);
        // Before the first node and up to the end of each: how much is used, and how much is not.
        let mut before = vec![[0, 0]];
        used.iter().for_each(|(start, size)| {
            let taken = before[before.len() - 1][0];
            before.push([taken + size, **start as usize - taken]);
        });
        let moves = (0..used.len()).filter_map(|first| {
            let last = before.partition_point(|own| own[1] < before[first][1] + length) - 1;
            (last < used.len()).then(|| (before[last][0] - before[first][0], first..last))
        });
        let Some((_, nodes)) = moves.min_by_key(|own| own.0).filter(|own| own.0 <= MOST_MOVED * length)
        else {
            return;
        };
        let mut next = before[nodes.start][0] + before[nodes.start][1];
        for (start, size) in &mut used[nodes] {
            old.keys.copy_within(**start as usize..**start as usize + *size, next);
            (**start, next) = (next as u32, next + *size);
        }
        self.gaps =
            Gaps::between(used.iter().map(|(start, size)| [**start as usize, **start as usize + size]));
    }

    pub fn has_read(&mut self, node: usize, old: &Tallies) {
        self.readers[node] -= 1;
        if self.readers[node] == 0 {
            self.gaps.give_back(old.of_node(node).start, old.of_node(node).end);
        }
    }

    /// Finds each key of some pieces its start. A node may have several pieces, one after another.
    pub fn place<'a>(&mut self, pieces: &'a [(&[usize], Piece)]) -> Result<Vec<(usize, &'a [u64])>> {
        let mut parts = Vec::new();
        for (nodes, piece) in pieces {
            let firsts = [0].iter().chain(&piece.ends);
            let keys =
                firsts.zip(&piece.ends).map(|(&first, &end)| &piece.keys[first as usize..end as usize]);
            parts.extend(nodes.iter().copied().zip(keys).filter(|part| !part.1.is_empty()));
        }
        parts.iter().for_each(|&(node, keys)| self.sizes[node] += keys.len() as u32);
        // The largest are the hardest to place.
        parts.sort_by_key(|&(node, _)| (std::cmp::Reverse(self.sizes[node]), node));
        let mut copies = Vec::new();
        for parts in parts.chunk_by(|a, b| a.0 == b.0) {
            let mut start = self.gaps.take(self.sizes[parts[0].0] as usize);
            self.starts[parts[0].0] = start as u32;
            for &(_, keys) in parts {
                copies.push((start, keys));
                start += keys.len();
            }
        }
        match u32::try_from(self.gaps.end) {
            Ok(_) => Ok(copies),
            Err(_) => Err(Error::limit("a level has more than 2^32 tallies")),
        }
    }
}
