//! One case's solutions by the plain check.

use super::counts::Counts;
use super::posed::Posed;
use super::sets::{Finding, Halt, Set, Sets, demand_kept, smallest};
use super::{Mistake, large};
use crate::Capability;

pub(super) struct Trial {
    pub posed: Posed,
    /// The sets on which the capabilities are compared: all of the assumed shape, or on a large graph some.
    pub scope: Sets,
    /// The sets in scope that pass the plain check.
    pub solutions: Sets,
}

impl Trial {
    /// Finds the solutions, and holds the plugin to what it says about all of them.
    pub fn new(posed: Posed) -> Result<Self, Halt> {
        let mut scope = if posed.is_large() { large::sample(&posed)? } else { posed.all_sets()?.collect() };
        scope.retain(|&set| !posed.is_assumed || posed.has_shape(set));
        let mut solutions = Sets::new();
        for &set in &scope {
            solutions.extend(posed.violation(set)?.is_none().then_some(set));
        }
        for set in posed.random().choose_multiple(scope.iter().copied(), 16) {
            if posed.violation(set)?.is_none() != solutions.contains(&set) {
                return Err(Halt::fault(Mistake::Nondeterministic, set, "it both accepts and rejects a set"));
            }
        }
        if let Some(&set) = solutions.iter().find(|&&set| !posed.has_shape(set)) {
            return Err(Halt::fault(
                Mistake::WrongParts,
                set,
                "a solution lacks the shape that the plugin promises",
            ));
        }
        if let (Some(obstacle), Some(&set)) = (posed.constraint.obstacle(), solutions.first()) {
            let detail = format!("there is a solution, despite the obstacle {obstacle:?}");
            return Err(Halt::fault(Mistake::Missing, set, detail));
        }
        Ok(Self { posed, scope, solutions })
    }

    /// The sets that a machine is run on, unless it is run on all.
    pub fn within(&self) -> Option<&Sets> {
        self.posed.is_large().then_some(&self.scope)
    }

    /// Runs the test of a capability. `None` if the plugin does not offer it here, or declines.
    pub fn test<T>(
        &self,
        capability: Capability,
        counts: &mut Counts,
        test: impl FnOnce(&mut Counts) -> Result<T, Halt>,
    ) -> Result<Option<T>, Finding> {
        if self.posed.constraint.offers(capability) { counts.run(None, capability, test) } else { Ok(None) }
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
