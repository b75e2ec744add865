use frontis_sdk::Universe;
use num_bigint::BigUint;

use super::circuit::Circuit;

/// What an engine builds.
#[derive(Debug)]
pub(crate) struct Diagram {
    pub circuit: Circuit,
    pub universe: Universe,
    /// Every item once, in an order in which the family's ZDD is small.
    pub order: Vec<u32>,
    pub count: BigUint,
}
