//! The rows that give the variables of parts their meaning: the labelling model of Validi and Buchanan
//! (Political districting to minimize cut edges).

use super::{Leaders, Members, Parts};
use crate::mip::flow::Flow;
use crate::mip::program::{Block, Program};
use crate::mip::row::{Sum, Variable};
use crate::{Amounts, VertexId};

/// Without leaders, only so many vertices for each part break the symmetry. Later ones seldom matter.
const ORDERED_PER_PART: usize = 6;

impl Parts {
    /// The constraint that named the reach writes all the rows.
    fn is_tied_elsewhere(&self) -> bool {
        matches!(self.members, Members::Sparse(_))
    }

    pub(super) fn tie_to_edges(&self, program: &mut Program, weights: Option<&Amounts>) {
        if self.is_tied_elsewhere() {
            return;
        }
        for vertex in self.graph.vertices() {
            program.add(Sum::of(self.of(vertex).map(|(_, holds)| holds)).equals(1));
        }
        program.alternative(format!("{} edges", self.name), 0, |program| self.keep_edges_inside(program));
        let (order, rank) = (format!("{} order", self.name), weights.is_some().into());
        match &self.leaders {
            Leaders::Roots(_) => program.extend(self.numbers().map(|part| self.exists(part).equals(1))),
            Leaders::Chosen(firsts) => {
                program.alternative(order, rank, |program| self.order_by_firsts(program, *firsts, weights));
            }
            Leaders::Unnamed(_) => {
                program.alternative(order, rank, |program| self.order_heaviest(program, weights));
            }
            Leaders::Own => self.follow_own_leaders(program),
        }
    }

    /// An edge that leaves a part is not chosen. Summing over the parts tightens the relaxation.
    fn keep_edges_inside(&self, program: &mut Program) {
        let leaves_from =
            |part, [u, v]: [VertexId; 2]| Sum::of([self.holds(part, u)]).plus(-1, self.holds(part, v));
        if self.count <= 2 {
            // It leaves at most one, so no variables are needed.
            for (edge, part) in
                self.graph.edges().flat_map(|edge| self.numbers().map(move |part| (edge, part)))
            {
                program.add(leaves_from(part, self.graph.ends(edge)).plus(1, edge).at_most(1));
            }
            return;
        }
        let leaves = program.shared_bits(&self.name, "leaves", self.graph.edge_count() * self.count, false);
        for edge in self.graph.edges() {
            let leaves = |part| leaves.at(edge.index() * self.count + part);
            for part in self.numbers() {
                program.add(leaves_from(part, self.graph.ends(edge)).plus(-1, leaves(part)).at_most(0));
            }
            program.add(Sum::of(self.numbers().map(leaves)).plus(1, edge).at_most(1));
        }
    }

    /// A heavy vertex, or one with many edges, says more about its part, so those come first.
    fn heaviest_first(&self, weights: Option<&Amounts>) -> Vec<VertexId> {
        let mut order: Vec<VertexId> = self.graph.vertices().collect();
        let bulk = |vertex| (weights.map(|weights| weights[vertex]), self.graph.incident(vertex).len());
        order.sort_by_key(|&vertex| std::cmp::Reverse(bulk(vertex)));
        order
    }

    fn order_by_firsts(&self, program: &mut Program, firsts: Block, weights: Option<&Amounts>) {
        let begun = program.shared_bits(&self.name, "begun", self.graph.vertex_count() * self.count, false);
        let at = |block: Block, part: usize, vertex: VertexId| block.at(vertex.index() * self.count + part);
        let order = self.heaviest_first(weights);
        for part in self.numbers() {
            program.add(self.exists(part).equals(1));
            for (rank, &vertex) in order.iter().enumerate() {
                let before = |part| Sum::of(order[..rank].last().map(|&earlier| at(begun, part, earlier)));
                let (first, begun, member) =
                    (at(firsts, part, vertex), at(begun, part, vertex), self.holds(part, vertex));
                program.add(before(part).plus(1, first).plus(-1, begun).equals(0));
                program.add(Sum::of([first]).plus(-1, member).at_most(0));
                program.add(Sum::of([member]).plus(-1, begun).at_most(0));
                program
                    .extend(part.checked_sub(1).map(|previous| before(previous).plus(-1, begun).at_least(0)));
            }
        }
    }

    /// No part is empty, and a vertex is in a part or a later one only if the part before has begun.
    fn order_heaviest(&self, program: &mut Program, weights: Option<&Amounts>) {
        let order = self.heaviest_first(weights);
        let among = |part, vertices: &[VertexId]| Sum::of(vertices.iter().map(|&one| self.holds(part, one)));
        program.extend(self.numbers().map(|part| among(part, &order).at_least(1)));
        for (rank, &vertex) in order.iter().enumerate().take(ORDERED_PER_PART * self.count) {
            for part in 1..self.count {
                let from_part = Sum::of((part..self.count).map(|later| self.holds(later, vertex)));
                program.add((from_part - among(part - 1, &order[..rank])).at_most(0));
            }
        }
    }

    fn follow_own_leaders(&self, program: &mut Program) {
        for part in self.numbers() {
            for vertex in self.graph.vertices().filter(|vertex| vertex.index() != part) {
                let allowed = if vertex.index() > part { self.exists(part) } else { Sum::default() };
                program.add(allowed.plus(-1, self.holds(part, vertex)).at_least(0));
            }
        }
    }

    /// For each vertex and part, whether the vertex is the one that the part's flow comes from.
    fn choose_sources(&self, program: &mut Program) -> Block {
        let sources =
            program.shared_bits(&self.name, "sources", self.graph.vertex_count() * self.count, true);
        for part in self.numbers() {
            let own = sources.all().skip(part).step_by(self.count);
            program.add(Sum::of(own.clone()).equals(1));
            let is_member =
                |(source, vertex)| Sum::of([source]).plus(-1, self.holds(part, vertex)).at_most(0);
            program.extend(own.zip(self.graph.vertices()).map(is_member));
        }
        sources
    }

    /// Each vertex is reached from a leader, along chosen edges.
    pub(super) fn connect(&self, program: &mut Program) {
        if self.is_tied_elsewhere() {
            return;
        }
        let sources = match self.leaders {
            Leaders::Chosen(firsts) => Some(firsts),
            Leaders::Unnamed(_) => Some(self.choose_sources(program)),
            _ => None,
        };
        let others = if matches!(self.leaders, Leaders::Own) { 1 } else { self.count };
        let most = self.graph.vertex_count().saturating_sub(others) as i128;
        let along = program.reals(&format!("{} flow", self.name), self.graph.edge_count(), -most..=most);
        let flow = Flow::on(program.share(along), program, most);
        for vertex in self.graph.vertices() {
            let leads: Vec<Variable> = match (&self.leaders, sources) {
                (_, Some(own)) => {
                    self.numbers().map(|part| own.at(vertex.index() * self.count + part)).collect()
                }
                (Leaders::Roots(roots), _) if roots.contains(&vertex) => continue,
                (Leaders::Roots(_), _) => Vec::new(),
                _ => vec![self.holds(vertex.index(), vertex)],
            };
            let supply = Sum::weighted(leads.into_iter().map(|leads| (most + 1, leads)));
            program.add((flow.taken_in(vertex) + supply).at_least(1));
        }
    }
}
