//! A learned guess of how many completions a state has, relative to the others of its level.
//!
//! Its logarithm is a sum over features, each with a term in a hashed table. The guess only says which
//! states are worth keeping: a wrong one costs precision, and never biases an estimate.

/// The variance of a term that nothing is known of.
const FIRST_DOUBT: f32 = 0.25;
/// No term passes this, so that no state is ever ruled out.
const GREATEST_TERM: f32 = 6.0;
const GREATEST_SUM: f32 = 60.0;

/// The guess for one level.
#[derive(Clone)]
pub(super) struct Guide {
    terms: Vec<f32>,
    /// The variance of each term.
    doubts: Vec<f32>,
}

/// A feature's place in a table of any size is in the top bits of this.
#[inline(always)]
pub(super) fn scattered(feature: u64) -> u32 {
    let product = feature.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((product ^ product >> 29).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 32) as u32
}

/// The guess that a sum of terms stands for.
#[inline(always)]
pub(super) fn guess(sum: f32) -> f64 {
    sum.clamp(-GREATEST_SUM, GREATEST_SUM).exp().into()
}

impl Guide {
    /// It takes all states to be alike.
    pub fn new() -> Self {
        Self { terms: vec![0.0], doubts: vec![FIRST_DOUBT] }
    }

    /// Prepares for a lesson: it grows to `size` terms, a power of two, and trusts earlier lessons less.
    pub fn open_up(&mut self, size: usize) {
        let copies = size / self.terms.len();
        if copies > 1 {
            for values in [&mut self.terms, &mut self.doubts] {
                *values = values.iter().flat_map(|&value| std::iter::repeat_n(value, copies)).collect();
            }
        }
        self.doubts.iter_mut().for_each(|doubt| *doubt = (2.0 * *doubt).min(FIRST_DOUBT));
    }

    #[inline(always)]
    fn place(&self, feature: u32) -> usize {
        ((u64::from(feature) * self.terms.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    pub fn term(&self, feature: u32) -> f32 {
        self.terms[self.place(feature)]
    }

    pub fn guess(&self, features: &[u32]) -> f64 {
        guess(features.iter().map(|&feature| self.term(feature)).sum())
    }

    /// Moves the guess for a state towards `target`, by one step of a diagonal Kalman filter. `exposure`
    /// times the guess is about 1 for a state that was drawn by chance.
    pub fn learn(&mut self, features: &[u32], target: f64, exposure: f64) {
        let scaled = |value: f64| (value * exposure).min(1e6) as f32;
        let (expected, seen) = (scaled(self.guess(features)), scaled(target));
        let curvature = (expected + seen) / 2.0;
        let doubt: f32 = features.iter().map(|&feature| self.doubts[self.place(feature)]).sum();
        let damping = 1.0 / (1.0 + doubt * curvature);
        for &feature in features {
            let place = self.place(feature);
            let (term, doubt) = (&mut self.terms[place], &mut self.doubts[place]);
            *term = (*term + *doubt * damping * (seen - expected)).clamp(-GREATEST_TERM, GREATEST_TERM);
            *doubt *= 1.0 - *doubt * damping * curvature;
        }
    }
}
