use serde::{Deserialize, Serialize};

use crate::{Graph, VertexId};

/// Which parts each vertex can lie in at all, where each part has a root. With it, the
/// [`Parts`](super::Parts) of all the problem's constraints have variables for those pairs only.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reach {
    pub(super) roots: Vec<VertexId>,
    /// For each vertex, its group.
    pub(super) groups: Vec<u32>,
    /// For each group, its parts, ascending.
    pub(super) parts: Vec<Vec<u32>>,
}

impl Reach {
    /// Parts are numbered as the `roots` are. The vertices of a group always lie in one part, which is
    /// among those listed for that group.
    pub fn new(roots: Vec<VertexId>, group_of_vertex: Vec<u32>, mut parts_of_group: Vec<Vec<u32>>) -> Self {
        parts_of_group.iter_mut().for_each(|parts| parts.sort_unstable());
        parts_of_group.iter_mut().for_each(Vec::dedup);
        Self { roots, groups: group_of_vertex, parts: parts_of_group }
    }

    pub(super) fn fits(&self, graph: &Graph) -> bool {
        self.groups.len() == graph.vertex_count()
            && self.groups.iter().all(|&group| (group as usize) < self.parts.len())
            && self.parts.iter().flatten().all(|&part| (part as usize) < self.roots.len())
            && self.parts.iter().all(|parts| parts.is_sorted_by(|a, b| a < b))
    }
}
