//! One case: its solutions by the plain check, and each capability against them.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::case::{Assumed, Case, Vocabulary};
use super::{Mistake, diagram, joins, reductions, rows, selection};
use crate::client::{ConstraintHandle, PluginHandle, parse_settings};
use crate::{Capability, Error, ErrorKind, Result, Shape, Solution, Universe, VertexId};

/// A set of edges or vertices, one bit each.
pub(super) type Set = u32;
pub(super) type Sets = BTreeSet<Set>;

pub(super) fn members(set: Set) -> impl Iterator<Item = u32> {
    (0..Set::BITS - set.leading_zeros()).filter(move |item| set >> item & 1 == 1)
}

/// With no capability, the plain check and what goes with it.
pub(super) fn name_of(capability: Option<Capability>) -> String {
    serde_json::json!(capability).as_str().unwrap_or("check").to_owned()
}

/// What the trials have covered.
#[derive(Default)]
pub(super) struct Counts {
    pub trials: usize,
    pub with_solutions: usize,
    pub with_rejections: usize,
    pub tested: BTreeMap<Capability, usize>,
    pub refusals: BTreeMap<Capability, String>,
    pub undecided: usize,
    pub built_nodes: u64,
    pub dead_nodes: u64,
    pub reduced_nodes: u64,
}

pub(super) struct Finding {
    pub capability: Option<Capability>,
    pub mistake: Mistake,
    pub set: Option<Set>,
    pub detail: String,
}

impl Finding {
    pub fn crash(error: Error) -> Self {
        Self { capability: None, mistake: Mistake::Crash, set: None, detail: error.to_string() }
    }
}

/// Why the test of a capability ended early.
pub(super) enum Halt {
    Fault(Finding),
    /// The plugin may decline an input, as it may in a real run.
    Refused(Error),
}

impl Halt {
    pub fn fault(mistake: Mistake, set: impl Into<Option<Set>>, detail: impl Into<String>) -> Self {
        Self::Fault(Finding { capability: None, mistake, set: set.into(), detail: detail.into() })
    }

    /// Adds to what a fault says.
    pub fn noting(mut self, note: &str) -> Self {
        if let Self::Fault(finding) = &mut self {
            finding.detail += note;
        }
        self
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        if error.kind() == ErrorKind::Plugin {
            Self::Fault(Finding::crash(error))
        } else {
            Self::Refused(error)
        }
    }
}

/// A case with its constraint configured.
pub(super) struct Posed {
    pub constraint: ConstraintHandle,
    pub universe: Universe,
    pub order: Vec<u32>,
    pub names: Vec<String>,
    shape: Shape,
    is_assumed: bool,
    seed: u64,
}

impl Posed {
    /// The plugin's own universe and shape replace the case's.
    pub fn new(plugin: &PluginHandle, case: &mut Case, vocabulary: &Vocabulary) -> Result<Self> {
        let (graph, settings) = (case.graph(vocabulary), parse_settings(&case.settings)?);
        let mut shape = plugin.shape(&graph, &settings)?;
        case.universe = shape.universe.unwrap_or(case.universe);
        case.assumed.take_if(|_| shape.parts.is_some() || shape.roots.is_some());
        match &case.assumed {
            Some(Assumed::Parts(parts)) => shape = Shape::of_parts(Some(*parts)),
            Some(Assumed::Roots(roots)) => {
                let roots: BTreeSet<VertexId> =
                    roots.iter().map(|id| graph.vertex(id)).collect::<Result<_>>()?;
                shape = Shape::of_roots(roots.into_iter().collect());
            }
            None => {}
        }
        shape.universe = Some(case.universe);
        Ok(Self {
            constraint: plugin.configure(&graph, &settings, &shape)?,
            universe: case.universe,
            order: case.order(),
            names: case.item_names(),
            shape,
            is_assumed: case.assumed.is_some(),
            seed: case.seed,
        })
    }

    pub fn random(&self) -> Rng {
        Rng::with_seed(self.seed)
    }

    pub fn all_sets(&self) -> std::ops::Range<Set> {
        0..1 << self.order.len()
    }

    pub fn show(&self, set: Set) -> String {
        format!("{{{}}}", members(set).map(|item| &*self.names[item as usize]).collect::<Vec<_>>().join(" "))
    }

    pub fn parts(&self, set: Set) -> Vec<Vec<VertexId>> {
        Solution::new(self.constraint.graph(), self.universe, members(set).map(|item| item as usize)).parts()
    }

    fn violation(&self, set: Set) -> Result<Option<String>> {
        self.constraint.check(&members(set).collect::<Vec<_>>())
    }

    fn has_shape(&self, set: Set) -> bool {
        if self.shape.parts.is_none() && self.shape.roots.is_none() {
            return true;
        }
        let parts = self.parts(set);
        let rooted = |roots: &Vec<VertexId>| {
            parts.iter().all(|part| part.iter().filter(|vertex| roots.contains(vertex)).count() == 1)
        };
        self.shape.parts.is_none_or(|count| count == parts.len())
            && self.shape.roots.as_ref().is_none_or(rooted)
    }
}

pub(super) struct Trial {
    pub posed: Posed,
    /// The sets on which the capabilities must be right: those of the assumed shape.
    pub scope: Sets,
    /// The sets in scope that pass the plain check.
    pub solutions: Sets,
}

impl Trial {
    pub fn run(posed: Posed, counts: &mut Counts) -> Result<(), Finding> {
        let scope = posed.all_sets().filter(|&set| !posed.is_assumed || posed.has_shape(set)).collect();
        let mut trial = Self { posed, scope, solutions: Sets::new() };
        match trial.solve() {
            Err(Halt::Fault(finding)) => return Err(finding),
            Err(Halt::Refused(error)) => return Err(Finding::crash(error)),
            Ok(()) => counts.trials += 1,
        }
        counts.with_solutions += usize::from(!trial.solutions.is_empty());
        counts.with_rejections += usize::from(
            trial.solutions.len() < trial.scope.len() || trial.posed.constraint.offers(Capability::Selection),
        );
        diagram::test(&trial, counts)?;
        trial.test(Capability::Reductions, counts, |_| reductions::test(&trial))?;
        trial.test(Capability::Selection, counts, |_| selection::test(&trial))?;
        if trial.posed.universe == Universe::Edges {
            trial.test(Capability::Joins, counts, |_| joins::test(&trial))?;
        }
        trial.test(Capability::Cuts, counts, |counts| rows::test_cuts(&trial, counts))?;
        trial.test(Capability::Model, counts, |counts| rows::test_model(&trial, counts))?;
        Ok(())
    }

    /// Finds the solutions, and holds the plugin to what it says about all of them.
    fn solve(&mut self) -> Result<(), Halt> {
        let posed = &self.posed;
        for &set in &self.scope {
            self.solutions.extend(posed.violation(set)?.is_none().then_some(set));
        }
        for set in posed.random().choose_multiple(self.scope.iter().copied(), 16) {
            if posed.violation(set)?.is_none() != self.solutions.contains(&set) {
                return Err(Halt::fault(Mistake::Nondeterministic, set, "it both accepts and rejects a set"));
            }
        }
        if let Some(&set) = self.solutions.iter().find(|&&set| !posed.has_shape(set)) {
            return Err(Halt::fault(
                Mistake::WrongParts,
                set,
                "a solution lacks the shape that the plugin promises",
            ));
        }
        match (posed.constraint.obstacle(), self.solutions.first()) {
            (Some(obstacle), Some(&set)) => Err(Halt::fault(
                Mistake::Missing,
                set,
                format!("there is a solution, despite the obstacle {obstacle:?}"),
            )),
            _ => Ok(()),
        }
    }

    /// Runs the test of a capability. `None` if the plugin does not offer it here, or declines.
    pub fn test<T>(
        &self,
        capability: Capability,
        counts: &mut Counts,
        test: impl FnOnce(&mut Counts) -> Result<T, Halt>,
    ) -> Result<Option<T>, Finding> {
        if !self.posed.constraint.offers(capability) {
            return Ok(None);
        }
        match test(counts) {
            Ok(outcome) => {
                *counts.tested.entry(capability).or_default() += 1;
                Ok(Some(outcome))
            }
            Err(Halt::Refused(error)) => {
                counts.refusals.insert(capability, error.to_string());
                Ok(None)
            }
            Err(Halt::Fault(finding)) => Err(Finding { capability: Some(capability), ..finding }),
        }
    }

    /// A fault unless a capability has kept exactly the expected sets.
    pub fn compare(&self, expected: &Sets, kept: &Sets) -> Result<(), Halt> {
        demand_kept(expected, kept)?;
        smallest(kept.difference(expected)).map_or(Ok(()), |set| Err(self.extra(set)))
    }

    /// The fault of a capability that keeps a set which is no solution.
    pub fn extra(&self, set: Set) -> Halt {
        match self.posed.violation(set) {
            Ok(violation) => {
                let detail =
                    format!("an extra set, which the plain check rejects: {}", violation.unwrap_or_default());
                Halt::fault(Mistake::Extra, set, detail)
            }
            Err(error) => error.into(),
        }
    }
}

/// Of several sets that show a fault, the one that is easiest to read.
pub(super) fn smallest<'a>(sets: impl IntoIterator<Item = &'a Set>) -> Option<Set> {
    sets.into_iter().copied().min_by_key(|set| set.count_ones())
}

/// A fault unless a capability has kept all of these solutions.
pub(super) fn demand_kept(solutions: &Sets, kept: &Sets) -> Result<(), Halt> {
    smallest(solutions.difference(kept)).map_or(Ok(()), |set| {
        Err(Halt::fault(Mistake::Missing, set, "a solution is missing, which the plain check accepts"))
    })
}
