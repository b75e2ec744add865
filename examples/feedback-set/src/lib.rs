//! Feedback vertex sets: without the set's vertices, the graph has no cycle. A loop is a cycle, and so
//! are two parallel edges. Each cycle gives a row, but there are too many to write them all down.

use std::collections::VecDeque;

use frontis_sdk::mip::{Candidate, Cuts, Row, Sum};
use frontis_sdk::{Constraint, EdgeId, Graph, Plugin, Result, Setup, Solution, Universe, VertexId};

frontis_sdk::export!(FeedbackSet: cuts);

struct FeedbackSet {
    graph: Graph,
}

impl Plugin for FeedbackSet {
    const NAME: &str = "feedback-set";
    const ABOUT: &str = "Sets of vertices that meet every cycle";
    const UNIVERSE: Option<Universe> = Some(Universe::Vertices);
    type Params = ();

    fn configure((): (), setup: &Setup) -> Result<Self> {
        Ok(Self { graph: setup.graph.clone() })
    }
}

impl Constraint for FeedbackSet {
    /// In a forest, each tree has one edge fewer than it has vertices.
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let is_left = |&edge: &EdgeId| self.graph.ends(edge).iter().all(|&end| !solution.contains(end));
        let edges = self.graph.edges().filter(is_left).count();
        match edges + solution.parts().len() - (self.graph.vertex_count() - solution.size()) {
            0 => Ok(()),
            cycles => Err(format!("{cycles} independent cycles are left")),
        }
    }
}

impl Cuts for FeedbackSet {
    /// Looks for cycles among the vertices of small value. For a set, those are the ones outside it.
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let is_usable = |vertex: VertexId| candidate.value(vertex) < 0.5;
        let cycles = self.graph.edges().filter_map(|edge| self.shortest_cycle(edge, is_usable));
        let mut rows: Vec<Row> = cycles.map(|cycle| Sum::of(cycle).at_least(1)).collect();
        rows.retain(|row| candidate.violates(row));
        Ok(rows)
    }
}

impl FeedbackSet {
    /// The vertices of a shortest cycle through an edge. Short cycles make strong rows.
    fn shortest_cycle(&self, edge: EdgeId, is_usable: impl Fn(VertexId) -> bool) -> Option<Vec<VertexId>> {
        let [start, goal] = self.graph.ends(edge);
        let mut came_from = vec![None; self.graph.vertex_count()];
        let mut queue: VecDeque<VertexId> = is_usable(start).then_some(start).into_iter().collect();
        while let Some(vertex) = queue.pop_front() {
            if vertex == goal {
                return Some(std::iter::successors(Some(goal), |vertex| came_from[vertex.index()]).collect());
            }
            for &(other_edge, next) in self.graph.incident(vertex) {
                if other_edge != edge && next != start && is_usable(next) && came_from[next.index()].is_none()
                {
                    came_from[next.index()] = Some(vertex);
                    queue.push_back(next);
                }
            }
        }
        None
    }
}
