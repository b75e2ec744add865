//! What the trials have covered.

use std::collections::{BTreeMap, BTreeSet};

use super::sets::{Finding, Halt};
use super::values::Kind;
use crate::Capability;

/// A capability of the constraint, or of the measure of this name.
pub(super) type Subject = (Option<String>, Capability);

#[derive(Default)]
pub(super) struct Counts {
    pub trials: usize,
    pub with_solutions: usize,
    pub with_rejections: usize,
    pub tested: BTreeMap<Subject, usize>,
    pub refusals: BTreeMap<Subject, String>,
    /// Every `KEY=VALUE` that was taken.
    pub settings: BTreeSet<String>,
    /// The kinds of value that some accepted graph had.
    pub kinds: BTreeSet<Kind>,
    /// The measures that had two values on one graph.
    pub varying: BTreeSet<String>,
    /// How often the steps were counted in several orders.
    pub recounted: usize,
    pub undecided: usize,
    pub built_nodes: u64,
    pub dead_nodes: u64,
    pub reduced_nodes: u64,
}

impl Counts {
    /// Runs the test of a capability. `None` if the plugin declines.
    pub fn run<T>(
        &mut self,
        measure: Option<&str>,
        capability: Capability,
        test: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Finding> {
        let subject = (measure.map(str::to_owned), capability);
        match test(self) {
            Ok(outcome) => {
                *self.tested.entry(subject).or_default() += 1;
                Ok(Some(outcome))
            }
            Err(Halt::Refused(error)) => {
                self.refusals.insert(subject, error.to_string());
                Ok(None)
            }
            Err(Halt::Fault(finding)) => Err(Finding { capability: Some(capability), ..finding }),
        }
    }
}
