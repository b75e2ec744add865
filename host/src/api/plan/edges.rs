//! The edges of a plan that gives only its parts. Districts hold every edge inside them, but the trees
//! of a forest or a route do not, so there a solution with those parts is searched for.

use frontis_sdk::client::{PluginHandle, Settings};
use frontis_sdk::{
    Capability, Constraint, Definition, EdgeId, Layout, Machine, PartBound, PartBounds, Result, Solution,
    Steps, Universe, Verdict, VertexId,
};

use super::Judgement;
use crate::api::{Posed, Problem};
use crate::model::{Objective, Options, growing_forest, meet_bound};

/// Parts with more cycles than this make the search long. So many edges are first left out, one at a time,
/// to see whether a constraint demands them all.
const MOST_PROBES: usize = 64;

impl Problem {
    /// `inside` holds every edge inside the plan's parts, which are connected.
    pub(super) fn choose_edges(&self, inside: Solution, options: &Options) -> Result<Judgement> {
        let violations = self.check(&inside)?;
        let (forest, spare) = spanning_forest(&inside);
        if violations.is_empty() || spare.is_empty() {
            return Ok(Judgement::of(inside, violations));
        }
        let of_forest = self.check(&forest)?;
        if of_forest.is_empty() {
            return Ok(Judgement::Valid(forest));
        }
        let mut shared: Vec<_> = violations.iter().filter(|&one| of_forest.contains(one)).cloned().collect();
        if self.parts_are_at_fault(&inside)? && !shared.is_empty() {
            return Ok(Judgement::Invalid(shared));
        }
        if spare.len() > MOST_PROBES && self.demands_all(&inside, &spare)? {
            return Ok(Judgement::Invalid(violations));
        }
        let (mut narrowed, parts) = (self.clone(), SameParts::new(&inside, self.instance()?.shape.parts));
        let definition = Definition::new("the plan", Universe::Edges, move |_| Ok(parts.clone()));
        let plugin = PluginHandle::new(definition.steps().part_bounds().arcs().export().into_abi())?;
        narrowed.posed.push(Posed { plugin, settings: Settings::new(), settled: false });
        let found = narrowed.optimize(&Objective::minimize("size")?, 1, &options.for_scratch()?)?;
        match (found.solutions.into_iter().next(), found.stopped) {
            (Some((solution, _)), _) => Ok(Judgement::Valid(solution)),
            (None, Some(limit)) => Err(limit),
            (None, None) => {
                shared.push("no solution has these parts".to_owned());
                Ok(Judgement::Invalid(shared))
            }
        }
    }

    /// Whether their number, roots or weights rule the parts out, whatever their edges.
    fn parts_are_at_fault(&self, inside: &Solution) -> Result<bool> {
        let (instance, parts) = (self.instance()?, inside.parts());
        let roots = instance.shape.roots.as_ref().map(|roots| self.graph.mark(roots));
        let lacks_root =
            |part: &Vec<VertexId>| roots.as_ref().is_some_and(|is| !part.iter().any(|v| is[v.index()]));
        let mut at_fault =
            instance.shape.parts.is_some_and(|fixed| fixed != parts.len()) || parts.iter().any(lacks_root);
        let constraints = instance.settled.iter().chain(&instance.constraints);
        for constraint in constraints.filter(|constraint| constraint.offers(Capability::PartBounds)) {
            at_fault |= !constraint.part_bounds()?.iter().all(|bound| meet_bound(&parts, bound));
        }
        Ok(at_fault)
    }

    /// Whether a constraint that takes `inside` refuses it without any one of the spare edges.
    fn demands_all(&self, inside: &Solution, spare: &[EdgeId]) -> Result<bool> {
        let instance = self.instance()?;
        let items = instance.items_of(inside)?;
        let without =
            |edge: &EdgeId| items.iter().copied().filter(|&item| item != edge.0).collect::<Vec<_>>();
        'constraints: for constraint in instance.settled.iter().chain(&instance.constraints) {
            for edge in spare.iter().step_by(spare.len() / MOST_PROBES) {
                if constraint.check(&without(edge))?.is_none() {
                    continue 'constraints;
                }
            }
            if constraint.check(&items)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// A spanning forest of a set of edges, and the edges that it leaves.
fn spanning_forest(edges: &Solution) -> (Solution, Vec<EdgeId>) {
    let graph = edges.graph();
    let (tree, spare): (Vec<_>, Vec<_>) = edges.edges().partition(growing_forest(graph));
    (Solution::new(graph, Universe::Edges, tree), spare)
}

/// The sets of edges that have the parts of `inside`.
#[derive(Clone)]
struct SameParts {
    inside: Solution,
    parts: Vec<Vec<VertexId>>,
    /// Whether the other constraints allow just that many parts, so that none can fall apart.
    is_counted: bool,
}

impl SameParts {
    fn new(inside: &Solution, fixed: Option<usize>) -> Self {
        let parts = inside.parts();
        Self { inside: inside.clone(), is_counted: fixed == Some(parts.len()), parts }
    }
}

impl Constraint for SameParts {
    fn check(&self, solution: &Solution) -> Result<(), String> {
        if solution.parts() == self.parts { Ok(()) } else { Err("its parts differ".to_owned()) }
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::PartBounds || !self.is_counted
    }
}

impl Steps for SameParts {
    fn steps(&self, layout: Layout) -> Result<Machine> {
        let inside = self.inside.clone();
        Ok(layout.stepping(move |at, _, take| Verdict::keep_if(!take || inside.contains(at.edge()))))
    }

    fn watches(&self, _: EdgeId) -> [bool; 2] {
        [false, false]
    }
}

impl PartBounds for SameParts {
    /// Only a whole part sums to 0.
    fn part_bounds(&self) -> Result<Vec<PartBound>> {
        let mut weights = vec![1; self.inside.graph().vertex_count()];
        self.parts.iter().for_each(|part| weights[part[0].index()] = 1 - part.len() as i128);
        Ok(vec![PartBound::new(&weights, Some(0), Some(0))])
    }
}
