use std::ops::Range;

use super::{Block, Flow, Program, Sum, Variable};
use crate::{Amounts, Error, Graph, Result, Shape, Universe, VertexId};

/// Beyond this many variables, a solver could not even start.
const MOST_VARIABLES: usize = 1 << 19;

/// 0-1 variables that say which part of a set of edges each vertex lies in.
///
/// Parts are numbered as their roots are, or else in one fixed way, so the set decides the values.
/// Constraints that ask for the same [`Shape`] share the variables.
#[derive(Clone, Debug)]
pub struct Parts {
    graph: Graph,
    count: usize,
    /// What the names of its shared variables start with.
    name: String,
    members: Block,
    leaders: Leaders,
}

/// The one vertex that stands for each part.
#[derive(Clone, Debug)]
enum Leaders {
    Roots(Vec<VertexId>),
    /// For each vertex and part, whether the vertex is the part's first.
    Chosen(Block),
    /// The number of parts is open. Part `i` exists if vertex `i` is the first of its part.
    Own,
}

impl Parts {
    /// Whether the number of parts is known, and small enough for these variables to pay.
    pub fn are_few(graph: &Graph, shape: &Shape) -> bool {
        shape.parts.is_some() && variable_count(graph, shape) <= MOST_VARIABLES
    }

    /// The parts of solutions that have the problem's shape, for rows on their `weights`.
    pub fn weighing(program: &mut Program, weights: &Amounts) -> Result<Self> {
        let parts = Self::new(program, &program.shape().clone(), Some(weights))?;
        if matches!(parts.leaders, Leaders::Own) {
            parts.connect(program);
        }
        Ok(parts)
    }

    /// The parts of solutions of this shape, with rows that rule out every set of another shape.
    pub fn enforcing(program: &mut Program, shape: &Shape) -> Result<Self> {
        Self::new(program, shape, None).inspect(|parts| parts.connect(program))
    }

    /// Only the variables, for a constraint whose own rows say which part each vertex lies in.
    pub fn unconstrained(program: &mut Program, shape: &Shape) -> Result<Self> {
        let parts = Self::declare(program, shape)?;
        program.alternative(format!("{} edges", parts.name), 1, |_| {});
        Ok(parts)
    }

    /// The numbers of the parts that there can be.
    pub fn numbers(&self) -> Range<usize> {
        0..self.count
    }

    /// Whether a part holds a vertex.
    pub fn holds(&self, part: usize, vertex: VertexId) -> Variable {
        self.members.at(vertex.index() * self.count + part)
    }

    /// The weight of a part; 0 if it does not exist.
    pub fn weight(&self, part: usize, weights: &Amounts) -> Sum {
        Sum::weighted(self.graph.vertices().map(|vertex| (weights[vertex], self.holds(part, vertex))))
    }

    /// 1 if a part exists, else 0. All do where the shape fixes their number.
    pub fn exists(&self, part: usize) -> Sum {
        match &self.leaders {
            Leaders::Roots(roots) => Sum::of([self.holds(part, roots[part])]),
            Leaders::Chosen(firsts) => Sum::of(firsts.all().skip(part).step_by(self.count)),
            Leaders::Own => Sum::of([self.holds(part, VertexId(part as u32))]),
        }
    }

    fn declare(program: &mut Program, shape: &Shape) -> Result<Self> {
        let graph = program.setup.graph.clone();
        if program.setup.universe != Universe::Edges {
            return Err(Error::plugin(
                "asked for the variables of parts, but solutions are sets of vertices",
            ));
        }
        let count = part_count(&graph, shape);
        if variable_count(&graph, shape) > MOST_VARIABLES {
            let vertices = graph.vertex_count();
            return Err(Error::limit(format!(
                "a model of {vertices} vertices in up to {count} parts is too large"
            )));
        }
        let name = format!("frontis parts {:?} {:?}", shape.parts.map(|_| count), shape.roots);
        let size = graph.vertex_count() * count;
        let members = shared(program, &name, "members", size, true);
        let leaders = match (&shape.roots, shape.parts) {
            (Some(roots), _) => Leaders::Roots(roots.clone()),
            (None, Some(_)) => Leaders::Chosen(shared(program, &name, "firsts", size, true)),
            (None, None) => Leaders::Own,
        };
        Ok(Self { graph, count, name, members, leaders })
    }

    fn new(program: &mut Program, shape: &Shape, weights: Option<&Amounts>) -> Result<Self> {
        let parts = Self::declare(program, shape)?;
        for vertex in parts.graph.vertices() {
            program.add(Sum::of(parts.numbers().map(|part| parts.holds(part, vertex))).equals(1));
        }
        program.alternative(format!("{} edges", parts.name), 0, |program| parts.keep_edges_inside(program));
        match &parts.leaders {
            Leaders::Roots(_) => program.extend(parts.numbers().map(|part| parts.exists(part).equals(1))),
            Leaders::Chosen(firsts) => {
                let order = |program: &mut Program| parts.order_by_firsts(program, *firsts, weights);
                program.alternative(format!("{} order", parts.name), weights.is_some().into(), order);
            }
            Leaders::Own => parts.follow_own_leaders(program),
        }
        Ok(parts)
    }

    /// An edge that leaves a part is not chosen. Summing over the parts tightens the relaxation.
    fn keep_edges_inside(&self, program: &mut Program) {
        let leaves = shared(program, &self.name, "leaves", self.graph.edge_count() * self.count, false);
        for edge in self.graph.edges() {
            let ([u, v], leaves) =
                (self.graph.ends(edge), |part| leaves.at(edge.index() * self.count + part));
            for part in self.numbers() {
                program.add(
                    Sum::of([leaves(part), self.holds(part, v)]).plus(-1, self.holds(part, u)).at_least(0),
                );
            }
            program.add(Sum::of(self.numbers().map(leaves)).plus(1, edge).at_most(1));
        }
    }

    fn order_by_firsts(&self, program: &mut Program, firsts: Block, weights: Option<&Amounts>) {
        let begun = shared(program, &self.name, "begun", self.graph.vertex_count() * self.count, false);
        let at = |block: Block, part: usize, vertex: VertexId| block.at(vertex.index() * self.count + part);
        // A heavy vertex, or one with many edges, says more about its part, so those come first.
        let mut order: Vec<VertexId> = self.graph.vertices().collect();
        let bulk = |vertex| (weights.map(|weights| weights[vertex]), self.graph.incident(vertex).len());
        order.sort_by_key(|&vertex| std::cmp::Reverse(bulk(vertex)));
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

    fn follow_own_leaders(&self, program: &mut Program) {
        for part in self.numbers() {
            for vertex in self.graph.vertices().filter(|vertex| vertex.index() != part) {
                let allowed = if vertex.index() > part { self.exists(part) } else { Sum::default() };
                program.add(allowed.plus(-1, self.holds(part, vertex)).at_least(0));
            }
        }
    }

    /// Each vertex is reached from a leader, along chosen edges.
    fn connect(&self, program: &mut Program) {
        let others = if matches!(self.leaders, Leaders::Own) { 1 } else { self.count };
        let most = self.graph.vertex_count().saturating_sub(others) as i128;
        let along = program.reals(&format!("{} flow", self.name), self.graph.edge_count(), -most..=most);
        let flow = Flow::on(program.share(along), program, most);
        for vertex in self.graph.vertices() {
            let leads: Vec<Variable> = match &self.leaders {
                Leaders::Roots(roots) if roots.contains(&vertex) => continue,
                Leaders::Roots(_) => Vec::new(),
                Leaders::Chosen(firsts) => {
                    self.numbers().map(|part| firsts.at(vertex.index() * self.count + part)).collect()
                }
                Leaders::Own => vec![self.holds(vertex.index(), vertex)],
            };
            let supply = Sum::weighted(leads.into_iter().map(|leads| (most + 1, leads)));
            program.add((flow.taken_in(vertex) + supply).at_least(1));
        }
    }
}

/// One part more than there are vertices is as impossible as any greater number.
fn part_count(graph: &Graph, shape: &Shape) -> usize {
    let fixed = shape.parts.map(|parts| parts.min(graph.vertex_count() + 1));
    shape.roots.as_ref().map(Vec::len).or(fixed).unwrap_or(graph.vertex_count())
}

fn variable_count(graph: &Graph, shape: &Shape) -> usize {
    (graph.vertex_count() + graph.edge_count()).saturating_mul(part_count(graph, shape))
}

fn shared(program: &mut Program, prefix: &str, name: &str, count: usize, integer: bool) -> Block {
    let name = format!("{prefix} {name}");
    let block =
        if integer { program.integers(&name, count, 0..=1) } else { program.reals(&name, count, 0..=1) };
    program.share(block)
}
