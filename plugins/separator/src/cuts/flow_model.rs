//! The paper's compact model: the edges are split into pieces, each with a root that sends a flow to
//! its vertices. A vertex in two pieces is in the separator, and the others of a piece are light.
//!
//! As published, any vertex can root any piece, and the relaxation has the bound 0. Here a piece is
//! rooted at its first vertex outside the separator, and only such vertices count as its members.

use frontis_sdk::mip::{Block, Model, Program, Sum};
use frontis_sdk::{EdgeId, Error, Result, VertexId};

use crate::Separator;

/// Beyond this many variables, a solver could not even start.
const MOST_VARIABLES: usize = 1 << 19;

/// The piece of one root. Its blocks have a variable for each vertex from the root on, and for each edge.
struct Piece {
    root: VertexId,
    members: Block,
    edges: Block,
}

impl Piece {
    fn holds(&self, vertex: VertexId) -> Sum {
        Sum::of(vertex.index().checked_sub(self.root.index()).map(|position| self.members.at(position)))
    }
}

impl Separator {
    /// `most_members` bounds the flow.
    fn piece(&self, root: VertexId, most_members: i128, program: &mut Program) -> Piece {
        let graph = &self.graph;
        let members = program.integers("members", graph.vertex_count() - root.index(), 0..=1);
        let piece = Piece { root, members, edges: program.reals("edges", graph.edge_count(), 0..=1) };
        let flows = program.reals("flows", graph.edge_count(), -most_members..=most_members);
        let can_carry = |edge: EdgeId| matches!(graph.ends(edge), [u, v] if u != v && u.min(v) >= root);
        for edge in graph.edges() {
            let (in_piece, flow) = (piece.edges.at(edge), flows.at(edge));
            let ends = graph.ends(edge).into_iter().filter(|&end| end >= root);
            program.extend(ends.map(|end| piece.holds(end).plus(-1, in_piece).at_most(0)));
            if can_carry(edge) {
                program.extend(
                    [1, -1].map(|sign| Sum::weighted([(sign, flow), (-most_members, in_piece)]).at_most(0)),
                );
            }
        }
        let mut weight = piece.holds(root) * (self.weights[root] - self.most_units());
        for vertex in graph.vertices().skip(root.index() + 1) {
            let carriers = graph.incident(vertex).iter().filter(|&&(edge, _)| can_carry(edge));
            let sign = |edge: EdgeId| if graph.ends(edge)[1] == vertex { 1 } else { -1 };
            let taken_in = Sum::weighted(carriers.map(|&(edge, _)| (sign(edge), flows.at(edge))));
            program.add((taken_in - piece.holds(vertex)).equals(0));
            program.add((piece.holds(vertex) - piece.holds(root)).at_most(0));
            weight = weight + piece.holds(vertex) * self.weights[vertex];
        }
        program.add(weight.at_most(0));
        piece
    }

    /// How many of the lightest vertices fit into one component.
    fn most_members(&self) -> i128 {
        let (mut weights, mut room) = (self.weights.units().to_vec(), self.most_units());
        weights.sort_unstable();
        let fits = |weight: &i128| {
            room -= weight;
            room >= 0
        };
        weights.into_iter().take_while(fits).count() as i128
    }
}

impl Model for Separator {
    fn model(&self, program: &mut Program) -> Result<()> {
        let (graph, vertices) = (&self.graph, self.graph.vertex_count());
        if vertices * (vertices / 2 + 2 * graph.edge_count()) > MOST_VARIABLES {
            return Err(Error::limit(format!(
                "the flow model of a separator is too large for {vertices} vertices"
            )));
        }
        let most_members = self.most_members();
        let pieces: Vec<Piece> =
            graph.vertices().map(|root| self.piece(root, most_members, program)).collect();
        for edge in graph.edges() {
            program.add(Sum::of(pieces.iter().map(|piece| piece.edges.at(edge))).at_most(1));
        }
        for vertex in graph.vertices() {
            program
                .add(pieces.iter().fold(Sum::of([vertex]), |sum, piece| sum + piece.holds(vertex)).equals(1));
        }
        program.extend(self.size_row());
        Ok(())
    }
}
