//! What a report holds, whatever its format.

use num_bigint::BigUint;

use super::plan::{Plan, Subject};
use super::share::Share;
use crate::api::Crosscheck;

/// All that a report shows.
pub(crate) struct Report<'a> {
    pub subject: &'a Subject,
    pub plans: Vec<Plan>,
    pub count: Option<BigUint>,
    /// Each edge's or vertex's share of all solutions.
    pub shares: Option<Vec<Share>>,
    pub crosscheck: Option<Crosscheck>,
    /// What the reader must know: that there is no solution, or that a limit was reached.
    pub remarks: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self { subject, plans: Vec::new(), count: None, shares: None, crosscheck: None, remarks: Vec::new() }
    }
}
