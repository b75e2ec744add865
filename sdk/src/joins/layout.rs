//! Which vertices each node of a vtree sees, and where each is kept in a state.

use super::vtree::Vtree;
use super::{JoinRule, Joiner, batch};
use crate::{Cell, Cells, EdgeId, Graph, Layout, Slot, State, VertexId};

/// A vertex as one node of the vtree sees it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// The vertex.
    pub vertex: VertexId,
    /// Its place in the state.
    pub slot: Slot,
    /// Its degree in the edges that are not below the node. A loop counts twice.
    pub outside: u32,
}

impl Member {
    /// Whether all its edges are below the node, so that no later state holds it.
    #[inline(always)]
    pub fn leaves(&self) -> bool {
        self.outside == 0
    }
}

/// A leaf or an inner node of the vtree.
#[derive(Clone, Debug, Default)]
pub struct Node {
    members: Vec<Member>,
    met: usize,
}

impl Node {
    /// The ends of a leaf's edge (one for a loop), or the vertices that both children have.
    /// Only these can leave.
    #[inline(always)]
    pub fn met(&self) -> &[Member] {
        &self.members[..self.met]
    }

    /// The vertices of [`met`](Self::met), and then those that only one child has.
    #[inline(always)]
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    /// The members that do not leave.
    #[inline(always)]
    pub fn boundary(&self) -> impl Iterator<Item = &Member> + Clone {
        self.members.iter().filter(|member| !member.leaves())
    }
}

/// The cells of the state, as they are handed out.
#[derive(Debug)]
pub struct JoinLayout {
    cells: Layout,
    vertex_cells: Vec<Cells>,
    /// The leaf of an ignored edge has no members.
    pub(super) nodes: Vec<Node>,
}

impl JoinLayout {
    pub(super) fn new(graph: &Graph, tree: &Vtree, ignores: impl Fn(EdgeId) -> bool) -> Self {
        let mut nodes = nodes(graph, tree, ignores);
        let slots = assign_slots(graph, &mut nodes);
        Self { cells: Layout::of_slots(graph, slots), vertex_cells: Vec::new(), nodes }
    }

    /// How many slots there are: the most members of any node.
    pub fn slots(&self) -> usize {
        self.cells.slots()
    }

    /// One cell for values from 0 to `most`.
    pub fn counter(&mut self, most: u64) -> Cell {
        self.cells.counter(most)
    }

    /// A cell for each slot, for values from 0 to `most`. It is 0 in a state that does not hold its vertex.
    pub fn per_vertex(&mut self, most: u64) -> Cells {
        let cells = self.cells.per_vertex(most);
        self.vertex_cells.push(cells.clone());
        cells
    }

    /// The joiner of a rule.
    pub fn following(self, rule: impl JoinRule) -> Joiner {
        batch::joiner(self, rule)
    }

    pub(super) fn words(&self) -> usize {
        self.cells.words()
    }

    /// The bits of all cells of these vertices.
    pub(super) fn bits_of<'a>(&self, members: impl IntoIterator<Item = &'a Member>) -> Vec<u64> {
        let mut others = vec![u64::MAX; self.words()];
        for member in members {
            self.vertex_cells.iter().for_each(|cells| State(&mut others).set(cells[member.slot], 0));
        }
        others.into_iter().map(|word| !word).collect()
    }
}

/// Every node's members, still without their slots.
fn nodes(graph: &Graph, tree: &Vtree, ignores: impl Fn(EdgeId) -> bool) -> Vec<Node> {
    let seen: Vec<_> = graph.edges().map(|edge| (!ignores(edge)).then(|| graph.ends(edge))).collect();
    let mut degrees = vec![0_u32; graph.vertex_count()];
    seen.iter().flatten().flatten().for_each(|end| degrees[end.index()] += 1);
    let member = |vertex: VertexId, inside| Member {
        vertex,
        slot: Slot(0),
        outside: degrees[vertex.index()] - inside,
    };
    let leaf = |ends: &Option<[VertexId; 2]>| match *ends {
        None => Node::default(),
        Some([u, v]) if u == v => Node { members: vec![member(u, 2)], met: 1 },
        Some([u, v]) => Node { members: vec![member(u, 1), member(v, 1)], met: 2 },
    };
    let mut nodes: Vec<Node> = seen.iter().map(leaf).collect();
    let mut inside_left = vec![0; graph.vertex_count()];
    for children in &tree.joins {
        let [left, right] = children.map(|child| &nodes[child as usize]);
        let inside = |own: &Member| degrees[own.vertex.index()] - own.outside;
        left.boundary().for_each(|own| inside_left[own.vertex.index()] = inside(own));
        let (mut members, mut passing) = (Vec::new(), Vec::new());
        for own in right.boundary() {
            match std::mem::take(&mut inside_left[own.vertex.index()]) {
                0 => passing.push(*own),
                other => members.push(member(own.vertex, other + inside(own))),
            }
        }
        let met = members.len();
        members
            .extend(left.boundary().filter(|own| std::mem::take(&mut inside_left[own.vertex.index()]) > 0));
        members.extend(passing);
        nodes.push(Node { members, met });
    }
    nodes
}

/// From the root down, a vertex takes the lowest slot that is free at the node where it leaves.
fn assign_slots(graph: &Graph, nodes: &mut [Node]) -> usize {
    let slots = nodes.iter().map(|node| node.members.len()).max().unwrap_or(0);
    let (mut slot_of, mut taken) = (vec![Slot(0); graph.vertex_count()], Vec::new());
    for node in nodes.iter_mut().rev() {
        taken.clear();
        taken.resize(slots, false);
        node.boundary().for_each(|member| taken[slot_of[member.vertex.index()].index()] = true);
        let free = (0..slots).filter(|&slot| !taken[slot]);
        for (member, slot) in node.members.iter().filter(|member| member.leaves()).zip(free) {
            slot_of[member.vertex.index()] = Slot(slot as u32);
        }
        node.members.iter_mut().for_each(|member| member.slot = slot_of[member.vertex.index()]);
    }
    slots
}
