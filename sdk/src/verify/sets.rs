//! Sets of items, and the faults that they show.

use std::collections::BTreeSet;

use super::Mistake;
use crate::{Capability, Error, ErrorKind};

/// A set of edges or vertices, one bit each.
pub(super) type Set = u128;
pub(super) type Sets = BTreeSet<Set>;

pub(super) fn members(set: Set) -> impl Iterator<Item = u32> {
    (0..Set::BITS - set.leading_zeros()).filter(move |item| set >> item & 1 == 1)
}

/// With no capability, the plain check and what goes with it.
pub(super) fn name_of(capability: Option<Capability>) -> String {
    serde_json::json!(capability).as_str().unwrap_or("check").to_owned()
}

pub(super) struct Finding {
    pub capability: Option<Capability>,
    /// The measure at fault, if it is not the constraint.
    pub measure: Option<String>,
    pub mistake: Mistake,
    pub set: Option<Set>,
    pub detail: String,
}

impl Finding {
    pub fn crash(error: Error) -> Self {
        Self {
            capability: None,
            measure: None,
            mistake: Mistake::Crash,
            set: None,
            detail: error.to_string(),
        }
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
        Self::Fault(Finding {
            capability: None,
            measure: None,
            mistake,
            set: set.into(),
            detail: detail.into(),
        })
    }

    /// Adds to what a fault says.
    pub fn noting(mut self, note: &str) -> Self {
        if let Self::Fault(finding) = &mut self {
            finding.detail += note;
        }
        self
    }

    /// For a plain definition, which may not decline.
    pub fn into_finding(self) -> Finding {
        match self {
            Self::Fault(finding) => finding,
            Self::Refused(error) => Finding::crash(error),
        }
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
