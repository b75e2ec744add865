//! Plans that come from outside: a set of items, its parts, or both. Each is judged as it was given.

mod edges;
mod parts;

use std::fmt::Display;

use frontis_sdk::{Error, Result, Solution, Universe, VertexId};

pub(crate) use parts::Parts;

use crate::api::Problem;
use crate::model::Options;

/// Whether a plan is a solution.
#[derive(Clone, Debug)]
pub enum Judgement {
    /// It is this solution.
    Valid(Solution),
    /// What it violates: at least one thing.
    Invalid(Vec<String>),
}

impl Judgement {
    /// What the plan violates; nothing if it is valid.
    pub fn violations(&self) -> &[String] {
        match self {
            Self::Valid(_) => &[],
            Self::Invalid(violations) => violations,
        }
    }

    fn of(solution: Solution, violations: Vec<String>) -> Self {
        if violations.is_empty() { Self::Valid(solution) } else { Self::Invalid(violations) }
    }
}

impl Problem {
    /// Judges a plan that gives each vertex the label of its part. It is valid if some solution has
    /// exactly these parts. Where solutions are sets of vertices, the vertices left out are the set.
    pub fn check_assignment<L: Display>(
        &self,
        assignment: impl IntoIterator<Item = (VertexId, L)>,
        options: &Options,
    ) -> Result<Judgement> {
        let mut parts = Parts::new(&self.graph);
        for (vertex, label) in assignment {
            if vertex.index() >= self.graph.vertex_count() {
                return Err(Error::input(format!("the graph has no vertex at position {}", vertex.0)));
            }
            parts.assign(vertex, &label.to_string());
        }
        self.selected(options)?.judge_parts(&parts, options)
    }

    pub(crate) fn judge_parts(&self, parts: &Parts, options: &Options) -> Result<Judgement> {
        let universe = self.universe()?;
        let solution = parts.solution(universe);
        let faults = parts.disagreements(&solution, "");
        match universe {
            _ if !faults.is_empty() => Ok(Judgement::Invalid(faults)),
            Universe::Vertices => self.judge(solution, None),
            Universe::Edges => self.choose_edges(solution, options),
        }
    }

    /// Judges a set, and the parts that it is said to have.
    pub(crate) fn judge(&self, solution: Solution, parts: Option<&Parts>) -> Result<Judgement> {
        let by = if solution.universe() == Universe::Edges { " by the plan's edges" } else { "" };
        let mut violations = parts.map(|parts| parts.disagreements(&solution, by)).unwrap_or_default();
        violations.extend(self.check(&solution)?);
        Ok(Judgement::of(solution, violations))
    }
}
