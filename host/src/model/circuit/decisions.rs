//! The nodes of a ZDD in eight bytes each, less than half of what their terms would take.

use super::{Node, Term, UNIT, literal};
use crate::model::work::Shelved;

/// In place of a node, for the family with no member.
pub(crate) const DEAD: Node = Node::MAX;
/// Every so many nodes, the index remembers their group.
const STRIDE: usize = 256;

/// Consecutive nodes that decide one item. Each was allocated by the thread that found its nodes.
#[derive(Clone, Debug)]
struct Group {
    start: usize,
    item: u32,
    children: Shelved<[Node; 2]>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Decisions {
    groups: Vec<Group>,
    group_of_stride: Vec<u32>,
    len: usize,
}

/// The terms of an inner node.
pub(crate) enum Terms<'a> {
    Stored(&'a [Term]),
    Decided([Term; 2]),
}

impl std::ops::Deref for Terms<'_> {
    type Target = [Term];

    #[inline]
    fn deref(&self) -> &[Term] {
        match self {
            Self::Stored(terms) => terms,
            Self::Decided(terms) => &terms[usize::from(terms[0][1] == DEAD)..],
        }
    }
}

impl Decisions {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, item: u32, children: Shelved<[Node; 2]>) {
        if !children.is_empty() {
            let start = self.len;
            self.len += children.len();
            self.group_of_stride.resize(self.len.div_ceil(STRIDE), self.groups.len() as u32);
            self.groups.push(Group { start, item, children });
        }
    }

    /// The children of all nodes, in their order.
    pub fn groups(&self) -> impl Iterator<Item = &[[Node; 2]]> {
        self.groups.iter().map(|group| &group.children[..])
    }

    #[inline]
    pub fn terms(&self, index: usize) -> Terms<'_> {
        let from = self.group_of_stride[index / STRIDE] as usize;
        let to =
            self.group_of_stride.get(index / STRIDE + 1).map_or(self.groups.len(), |&to| to as usize + 1);
        let later = self.groups[from + 1..to].partition_point(|group| group.start <= index);
        let group = &self.groups[from + later];
        let [without, with] = group.children[index - group.start];
        Terms::Decided([[UNIT, without], [literal(group.item), with]])
    }
}
