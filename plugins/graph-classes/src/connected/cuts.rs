//! A unit of flow runs from the first terminal to each other one, all along one choice of directions:
//! the tight relaxation for Steiner trees. Stray pieces are cut off one by one, or in the model ruled
//! out by one more flow.

use frontis_sdk::mip::{Block, Candidate, Cuts, Flow, Model, Program, Row, Sum};
use frontis_sdk::{EdgeId, Error, Result, VertexId};

use super::Connected;

const TOUCHED: &str = "touched";
/// Terminals beyond this many variables get no flow of their own.
const MOST_FLOW_VARIABLES: usize = 200_000;

impl Connected {
    /// Adds the variables for the vertices that must be connected, and the flows to the terminals.
    fn touched(&self, program: &mut Program) -> Block {
        let graph = &self.graph;
        let touched = program.integers(TOUCHED, graph.vertex_count(), 0..=1);
        for vertex in graph.vertices() {
            let edges = graph.incident(vertex).iter().map(|&(edge, _)| edge);
            program.extend(edges.clone().map(|edge| Sum::of([edge]).plus(-1, touched.at(vertex)).at_most(0)));
            program.add(Sum::of(edges).plus(-1, touched.at(vertex)).at_least(0));
        }
        program.extend(self.terminals.iter().map(|&terminal| Sum::of([touched.at(terminal)]).equals(1)));
        program.add(Sum::of(graph.edges()).at_least(1));
        program.add((Sum::of(graph.edges()) - Sum::of(touched.all())).at_least(-1));
        if let [root, others @ ..] = &self.terminals[..] {
            let affordable = MOST_FLOW_VARIABLES / (1 + 2 * graph.edge_count());
            self.feed(program, *root, &others[..others.len().min(affordable)]);
        }
        touched
    }

    fn feed(&self, program: &mut Program, root: VertexId, terminals: &[VertexId]) {
        let (graph, count) =
            (&self.graph, if terminals.is_empty() { 0 } else { 2 * self.graph.edge_count() });
        let arcs = program.reals("arcs", count, 0..=1);
        let both = |edge: EdgeId| Sum::of([0, 1].map(|side| arcs.at(2 * edge.index() + side)));
        program.extend(graph.edges().take(count).map(|edge| both(edge).plus(-1, edge).at_most(0)));
        let towards = |edge: EdgeId, head| 2 * edge.index() + usize::from(graph.ends(edge)[1] == head);
        for (number, &terminal) in terminals.iter().enumerate() {
            let flow = program.reals(&format!("flow{number}"), count, 0..=1);
            program.extend(
                flow.all().zip(arcs.all()).map(|(flow, arc)| Sum::of([flow]).plus(-1, arc).at_most(0)),
            );
            for vertex in graph.vertices().filter(|&vertex| vertex != root) {
                let balance = graph.incident(vertex).iter().flat_map(|&(edge, other)| {
                    [(1, flow.at(towards(edge, vertex))), (-1, flow.at(towards(edge, other)))]
                });
                program.add(Sum::weighted(balance).equals((vertex == terminal).into()));
            }
        }
    }
}

impl Model for Connected {
    fn model(&self, program: &mut Program) -> Result<()> {
        let (touched, count) = (self.touched(program), self.graph.vertex_count());
        let sources = program.integers("sources", count, 0..=1);
        program.add(Sum::of(sources.all()).equals(1));
        program.extend(self.terminals.first().map(|&root| Sum::of([sources.at(root)]).equals(1)));
        let flow = Flow::new(program, count as i128);
        for vertex in self.graph.vertices() {
            let supplied = flow.taken_in(vertex).plus(count as i128, sources.at(vertex));
            program.add(supplied.plus(-1, touched.at(vertex)).at_least(0));
        }
        Ok(())
    }
}

impl Cuts for Connected {
    fn start(&self, program: &mut Program) -> Result<()> {
        self.touched(program);
        Ok(())
    }

    /// A component that touches a vertex inside a piece and one outside crosses the piece's border.
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let touched = candidate.block(TOUCHED).ok_or_else(|| Error::plugin("lost its variables"))?;
        let is_terminal = self.graph.mark(&self.terminals);
        let sureness = |own: VertexId| candidate.value(touched.at(own)) + f64::from(is_terminal[own.index()]);
        let mut ranked: Vec<VertexId> = self.graph.vertices().collect();
        ranked.sort_by(|&u, &v| sureness(v).total_cmp(&sureness(u)));
        let mut rows = Vec::new();
        for piece in candidate.roundings().iter().flat_map(|set| set.parts()) {
            let inside = piece.iter().max_by(|&&u, &&v| sureness(u).total_cmp(&sureness(v)));
            let outside = ranked.iter().find(|vertex| piece.binary_search(vertex).is_err());
            let Some((&inside, &outside)) = inside.zip(outside) else { continue };
            let ends = Sum::of([touched.at(inside), touched.at(outside)]);
            rows.push((Sum::leaving(&self.graph, &piece) - ends).at_least(-1));
        }
        rows.retain(|row| candidate.violates(row));
        Ok(rows)
    }
}
