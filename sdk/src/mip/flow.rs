use super::{Block, Program, Sum};
use crate::{Graph, Universe, VertexId};

/// A flow that cannot leave a part of the solution, as [`Solution::parts`](crate::Solution::parts)
/// defines them. A vertex that must take in flow is then in one part with a vertex that may give it.
#[derive(Clone, Debug)]
pub struct Flow {
    graph: Graph,
    /// What runs along each edge, from its first end to its second.
    along: Block,
}

impl Flow {
    /// Adds a flow of at most `most` on each edge.
    pub fn new(program: &mut Program, most: i128) -> Self {
        let along = program.reals("flow", program.setup.graph.edge_count(), -most..=most);
        Self::on(along, program, most)
    }

    pub(super) fn on(along: Block, program: &mut Program, most: i128) -> Self {
        let (graph, universe) = (program.setup.graph.clone(), program.setup.universe);
        for edge in graph.edges() {
            for flow in [1, -1].map(|direction| Sum::weighted([(direction, along.at(edge))])) {
                match universe {
                    Universe::Edges => program.add(flow.plus(-most, edge).at_most(0)),
                    Universe::Vertices => {
                        program
                            .extend(graph.ends(edge).map(|end| flow.clone().plus(most, end).at_most(most)));
                    }
                }
            }
        }
        Self { graph, along }
    }

    /// What flows into a vertex, less what flows out.
    pub fn taken_in(&self, vertex: VertexId) -> Sum {
        let edges = self.graph.incident(vertex).iter().filter(|&&(_, other)| other != vertex);
        let sign = |edge| if self.graph.ends(edge)[1] == vertex { 1 } else { -1 };
        Sum::weighted(edges.map(|&(edge, _)| (sign(edge), self.along.at(edge))))
    }
}
