mod members;
mod rows;

use std::ops::Range;

use super::candidate::Candidate;
use super::program::{Block, Program};
use super::row::{Sum, Variable};
use crate::{Amounts, Error, Graph, Result, Shape, Universe, VertexId};
use members::Members;

/// Beyond this many variables, a solver could not even start.
const MOST_VARIABLES: usize = 1 << 19;

/// 0-1 variables that say which part of a set of edges each vertex lies in.
///
/// Parts are numbered as their roots are, or else by their heaviest vertices. Constraints that ask for
/// the same [`Shape`] share the variables.
#[derive(Clone, Debug)]
pub struct Parts {
    graph: Graph,
    count: usize,
    /// What the names of its shared variables start with.
    name: String,
    members: Members,
    leaders: Leaders,
}

/// The one vertex that stands for each part.
#[derive(Clone, Debug)]
enum Leaders {
    Roots(Vec<VertexId>),
    /// For each vertex and part, whether the vertex is the part's first.
    Chosen(Block),
    /// None is named, which spares the `cuts` engine most of the model. The variable is 1.
    Unnamed(Variable),
    /// The number of parts is open. Part `i` exists if vertex `i` is the first of its part.
    Own,
}

impl Parts {
    /// Whether the number of parts is known, and small enough for a variable for each vertex and part.
    pub fn are_few(graph: &Graph, shape: &Shape) -> bool {
        shape.parts.is_some() && variable_count(graph, shape) <= MOST_VARIABLES
    }

    /// Whether these variables pay in a program: the parts are few, or few are in [`Reach`](super::Reach).
    pub fn suit(program: &Program) -> bool {
        program.reach(program.shape()).is_some() || Self::are_few(&program.setup.graph, program.shape())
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

    /// As [`enforcing`](Self::enforcing), but a part may fall into pieces: for cuts that mend this.
    pub fn labelling(program: &mut Program, shape: &Shape) -> Result<Self> {
        Self::new(program, shape, None)
    }

    /// Only the variables, for a constraint whose own rows say which part each vertex lies in.
    pub fn unconstrained(program: &mut Program, shape: &Shape) -> Result<Self> {
        let parts = Self::declare(program, shape)?;
        program.alternative(format!("{} edges", parts.name), 1, |_| {});
        Ok(parts)
    }

    /// For each part of this shape, the variables of all vertices, if the constraint's starting rows have
    /// one for each vertex and part.
    pub fn labels_in(candidate: &Candidate, shape: &Shape) -> Option<Vec<Vec<Variable>>> {
        let graph = candidate.graph();
        let named = |kind| candidate.block(&format!("{} members", name(kind, graph, shape)));
        let (block, count) = (named("labels").or_else(|| named("parts"))?, part_count(graph, shape));
        Some((0..count).map(|part| block.all().skip(part).step_by(count).collect()).collect())
    }

    /// The numbers of the parts that there can be.
    pub fn numbers(&self) -> Range<usize> {
        0..self.count
    }

    /// Whether a part holds a vertex. Vertices that always lie together may share the variable.
    pub fn holds(&self, part: usize, vertex: VertexId) -> Variable {
        self.members.holds(part, vertex)
    }

    /// The parts that a vertex can lie in, ascending, each with the variable that says so.
    pub fn of(&self, vertex: VertexId) -> impl Iterator<Item = (usize, Variable)> {
        self.members.parts_of(vertex).map(move |part| (part, self.holds(part, vertex)))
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
            Leaders::Unnamed(one) => Sum::of([*one]),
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
        if let Some(reach) = program.reach(shape).cloned() {
            let (name, leaders) = (name("reach", &graph, shape), Leaders::Roots(reach.roots.clone()));
            return Ok(Self { members: Members::sparse(program, &name, reach), graph, count, name, leaders });
        }
        if variable_count(&graph, shape) > MOST_VARIABLES {
            let vertices = graph.vertex_count();
            return Err(Error::limit(format!(
                "a model of {vertices} vertices in up to {count} parts is too large"
            )));
        }
        let is_light = program.context.has_cuts && shape.roots.is_none() && shape.parts.is_some();
        let name = name(if is_light { "labels" } else { "parts" }, &graph, shape);
        let size = graph.vertex_count() * count;
        let members = Members::Dense(program.shared_bits(&name, "members", size, true), count);
        let leaders = match (&shape.roots, shape.parts) {
            (Some(roots), _) => Leaders::Roots(roots.clone()),
            (None, Some(_)) if is_light => Leaders::Unnamed(program.constant(1)),
            (None, Some(_)) => Leaders::Chosen(program.shared_bits(&name, "firsts", size, true)),
            (None, None) => Leaders::Own,
        };
        Ok(Self { graph, count, name, members, leaders })
    }

    fn new(program: &mut Program, shape: &Shape, weights: Option<&Amounts>) -> Result<Self> {
        Self::declare(program, shape).inspect(|parts| parts.tie_to_edges(program, weights))
    }
}

/// Plugins of all releases meet under these names, so the meaning of one never changes.
fn name(kind: &str, graph: &Graph, shape: &Shape) -> String {
    format!("frontis {kind} {:?} {:?}", shape.parts.map(|_| part_count(graph, shape)), shape.roots)
}

/// One part more than there are vertices is as impossible as any greater number.
fn part_count(graph: &Graph, shape: &Shape) -> usize {
    let fixed = shape.parts.map(|parts| parts.min(graph.vertex_count() + 1));
    shape.roots.as_ref().map(Vec::len).or(fixed).unwrap_or(graph.vertex_count())
}

fn variable_count(graph: &Graph, shape: &Shape) -> usize {
    (graph.vertex_count() + graph.edge_count()).saturating_mul(part_count(graph, shape))
}
