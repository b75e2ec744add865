//! What a report holds, whatever its format.

use frontis_sdk::Number;
use num_bigint::BigUint;

use super::plan::{Plan, Subject};
use super::share::Share;
use crate::api::{Bin, Crosscheck, Histogram};

/// All that a report shows.
pub(crate) struct Report<'a> {
    pub subject: &'a Subject,
    pub plans: Vec<Plan>,
    pub count: Option<BigUint>,
    /// Each edge's or vertex's share of all solutions.
    pub shares: Option<Vec<Share>>,
    pub spread: Option<Spread>,
    pub ranks: Option<Ranks>,
    pub front: Option<Front>,
    pub crosscheck: Option<Crosscheck>,
    /// What the reader must know: that there is no solution, or that a limit was reached.
    pub remarks: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(subject: &'a Subject) -> Self {
        Self {
            subject,
            plans: Vec::new(),
            count: None,
            shares: None,
            spread: None,
            ranks: None,
            front: None,
            crosscheck: None,
            remarks: Vec::new(),
        }
    }
}

/// All solutions by one measure, or uniform samples of them.
pub(crate) struct Spread {
    pub measure: String,
    /// How many samples stand in for all solutions, if any do.
    pub samples: Option<usize>,
    pub histogram: Histogram,
    pub bins: Vec<Bin>,
    pub mean: Number,
    /// The value of each of the report's plans.
    pub of_plans: Vec<Number>,
}

/// A share in each part of some samples, whose parts are ranked by it.
pub(crate) struct Ranks {
    pub share: String,
    /// For each rank, the ascending shares of the samples.
    pub by_rank: Vec<Vec<f64>>,
    /// The ascending shares of each of the report's plans.
    pub of_plans: Vec<Vec<f64>>,
}

/// The trade-off between two objectives.
pub(crate) struct Front {
    pub measures: [String; 2],
    pub points: Vec<[Number; 2]>,
    pub is_complete: bool,
    /// The values of each of the report's plans.
    pub of_plans: Vec<[Number; 2]>,
}
