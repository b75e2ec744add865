//! How many of all solutions hold an edge or a vertex.

use num_bigint::BigUint;

/// A share that is 0 or 1 only if it is exactly that.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Share(pub(super) f64);

impl Share {
    pub fn new(part: &BigUint, whole: &BigUint) -> Self {
        const STEPS: u32 = 1_000_000;
        let steps = u32::try_from(part * STEPS / whole).unwrap_or(STEPS);
        Self(f64::from(steps.max(u32::from(*part != BigUint::ZERO))) / f64::from(STEPS))
    }
}

impl std::fmt::Display for Share {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            0.0 => f.write_str("none"),
            1.0 => f.write_str("all"),
            ..0.001 => f.write_str("under 0.1%"),
            0.999.. => f.write_str("over 99.9%"),
            share => write!(f, "{:.1}%", 100.0 * share),
        }
    }
}
