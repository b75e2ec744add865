use std::collections::HashMap;

use crate::{Amounts, EdgeId, Solution, VertexId};

/// A tree within a set of edges, grown breadth first: the witness behind many a cut.
#[derive(Clone, Debug)]
pub struct Tree {
    /// Its vertices in the order of their arrival, each but the first with its edge and its parent.
    arrivals: Vec<(VertexId, Option<(EdgeId, VertexId)>)>,
    positions: HashMap<VertexId, usize>,
}

impl Tree {
    /// Grows from `root` until `is_enough` says so of a new vertex. `None` if the part ends first.
    pub fn until(
        set: &Solution,
        root: VertexId,
        mut is_enough: impl FnMut(VertexId) -> bool,
    ) -> Option<Self> {
        let mut tree = Self { arrivals: vec![(root, None)], positions: HashMap::from([(root, 0)]) };
        if is_enough(root) {
            return Some(tree);
        }
        for position in 0.. {
            let parent = tree.arrivals.get(position)?.0;
            for &(edge, vertex) in set.graph().incident(parent) {
                if set.contains(edge) && !tree.positions.contains_key(&vertex) {
                    tree.positions.insert(vertex, tree.arrivals.len());
                    tree.arrivals.push((vertex, Some((edge, parent))));
                    if is_enough(vertex) {
                        return Some(tree);
                    }
                }
            }
        }
        None
    }

    /// Grows from `root` until it weighs more than `most`.
    pub fn heavier_than(most: i128, weights: &Amounts, set: &Solution, root: VertexId) -> Option<Self> {
        let mut weight = 0;
        Self::until(set, root, |vertex| {
            weight += weights[vertex];
            weight > most
        })
    }

    /// Its vertices, from the root on.
    pub fn vertices(&self) -> impl Iterator<Item = VertexId> {
        self.arrivals.iter().map(|&(vertex, _)| vertex)
    }

    /// Its edges.
    pub fn edges(&self) -> Vec<EdgeId> {
        self.arrivals.iter().filter_map(|&(_, came_by)| Some(came_by?.0)).collect()
    }

    /// The edges of a shortest path from its last vertex to its root.
    pub fn last_path(&self) -> Vec<EdgeId> {
        let last = self.arrivals.last().and_then(|&(_, came_by)| came_by);
        let steps = std::iter::successors(last, |(_, parent)| self.arrivals[self.positions[parent]].1);
        steps.map(|(edge, _)| edge).collect()
    }
}
