//! Confidence intervals. `risk` is the chance that one may miss. Large numbers are natural logarithms.

use num_bigint::BigUint;

/// Sweeps of a smaller effective size give no estimate.
pub(super) const LEAST_EFFECTIVE: f64 = 15.0;
/// What the normal interval is widened by; and further upwards, for each unit of its relative error.
const MARGIN: f64 = 1.05;
const SKEW_MARGIN: f64 = 3.0;
/// The shares of its capital that each of several gamblers stakes against a mean.
const STAKES: [f64; 6] = [0.01, 0.05, 0.2, 0.5, 0.8, 0.97];

pub(super) fn ln_of(count: &BigUint) -> f64 {
    let excess = count.bits().saturating_sub(64);
    (u64::try_from(count >> excess).unwrap_or(u64::MAX) as f64).ln() + excess as f64 * std::f64::consts::LN_2
}

/// Of `inside` and `outside`, between which `holds` turns false, the nearest point outside.
fn edge(mut inside: f64, mut outside: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = inside.midpoint(outside);
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    outside
}

fn ln_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let greatest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if greatest.is_finite() {
        greatest + terms.map(|term| (term - greatest).exp()).sum::<f64>().ln()
    } else {
        greatest
    }
}

/// For the chance of a hit. It holds for all numbers of tries at once, so any rule may stop them (Robbins,
/// "Statistical methods related to the law of the iterated logarithm").
pub(super) fn of_rate(hits: u64, tries: u64, risk: f64) -> [f64; 2] {
    let (hits, misses) = (hits as f64, (tries - hits) as f64);
    let mixture = libm::lgamma(hits + 0.5) + libm::lgamma(misses + 0.5) - libm::lgamma(hits + misses + 1.0);
    let least = mixture - std::f64::consts::PI.ln() + risk.ln();
    let lowest = |hits: f64, misses: f64| {
        let is_likely = |ln: f64| hits * ln + misses * (-ln.exp()).ln_1p() > least;
        if hits == 0.0 { f64::NEG_INFINITY } else { edge((hits / (hits + misses)).ln(), -100.0, is_likely) }
    };
    [lowest(hits, misses).exp(), -lowest(misses, hits).exp_m1()]
}

/// How many standard errors from the mean of `size` normal values the truth may be (Cornish and Fisher's
/// series for Student's distribution).
fn reach(risk: f64, size: f64) -> f64 {
    let z = edge(0.0, 40.0, |z| libm::erfc(z / std::f64::consts::SQRT_2) > risk);
    let (square, freedom) = (z * z, size - 1.0);
    z * (1.0
        + (square + 1.0) / (4.0 * freedom)
        + (5.0 * square * square + 16.0 * square + 3.0) / (96.0 * freedom * freedom))
}

/// Independent estimates of one number, none negative and each without bias.
pub(super) struct Replicates {
    /// The logarithm of their mean.
    pub ln_mean: f64,
    /// Each over their mean.
    pub ratios: Vec<f64>,
}

impl Replicates {
    pub fn new(lns: impl ExactSizeIterator<Item = f64> + Clone) -> Self {
        let ln_mean = ln_sum(lns.clone()) - (lns.len().max(1) as f64).ln();
        Self {
            ln_mean,
            ratios: lns.map(|ln| if ln.is_finite() { (ln - ln_mean).exp() } else { 0.0 }).collect(),
        }
    }

    /// How many equal ones would weigh as evenly (Kish).
    pub fn effective_size(&self) -> f64 {
        let squares: f64 = self.ratios.iter().map(|ratio| ratio * ratio).sum();
        if squares > 0.0 { (self.ratios.len() as f64).powi(2) / squares } else { 0.0 }
    }

    /// A lower bound that needs no assumption, and holds for all numbers of them at once. Whoever bets that
    /// the next is above the true mean plays a fair game, and seldom grows rich (Ville's inequality).
    pub fn ln_guaranteed(&self, risk: f64) -> f64 {
        let capital = |stake: f64, ln: f64| -> f64 {
            self.ratios.iter().map(|ratio| (1.0 - stake + stake * ratio * (-ln).exp()).ln()).sum()
        };
        let is_refuted = |ln: f64| {
            ln_sum(STAKES.iter().map(|&stake| capital(stake, ln))) >= (STAKES.len() as f64 / risk).ln()
        };
        if is_refuted(-600.0) {
            self.ln_mean + edge(0.0, -600.0, |ln| !is_refuted(ln))
        } else {
            f64::NEG_INFINITY
        }
    }

    /// An interval that takes their mean to be about normal. A sample that lacks the rare large values has
    /// a low mean and a low variance at once, so the upper end has the wider margin. Sweeps that agree may
    /// still all have missed a rare state, so no less scatter is assumed than `least_variance`.
    pub fn ln_approximate(&self, least_variance: f64, risk: f64) -> [f64; 2] {
        let size = self.ratios.len() as f64;
        let variance = self.ratios.iter().map(|ratio| (ratio - 1.0).powi(2)).sum::<f64>() / (size - 1.0);
        let error = (variance.max(least_variance) / size).sqrt();
        let half = reach(risk, self.effective_size()) * error;
        [self.ln_mean - half * MARGIN, self.ln_mean + half * (MARGIN + SKEW_MARGIN * error)]
    }

    /// The weighted mean of each one's share, which came from `draws` draws, and Wilson's interval for as
    /// many independent draws as would scatter alike.
    pub fn share(
        &self,
        shares: impl Iterator<Item = f64> + Clone,
        draws: usize,
        risk: f64,
    ) -> (f64, [f64; 2]) {
        let (size, effective) = (self.ratios.len() as f64, self.effective_size());
        let each = || self.ratios.iter().zip(shares.clone());
        let mean = (each().map(|(ratio, share)| ratio * share).sum::<f64>() / size).clamp(0.0, 1.0);
        let variance = each().map(|(ratio, share)| (ratio * (share - mean)).powi(2)).sum::<f64>()
            / (size * (size - 1.0));
        let spread = mean * (1.0 - mean);
        let alike =
            if spread > 1e-12 { (spread / variance).min(effective * draws as f64) } else { effective };
        let pull = (reach(risk, effective) * MARGIN).powi(2) / alike;
        let (centre, half) = (mean + pull / 2.0, (pull * spread + pull * pull / 4.0).sqrt());
        (mean, [centre - half, centre + half].map(|end| (end / (1.0 + pull)).clamp(0.0, 1.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn students_quantiles_are_those_of_the_tables() {
        for (risk, size, quantile) in [(0.05, 16.0, 2.131), (0.01, 31.0, 2.750), (0.05, 1e9, 1.960)] {
            assert!((reach(risk, size) - quantile).abs() < 0.002, "{}", reach(risk, size));
        }
    }

    #[test]
    fn a_rate_is_seldom_missed_even_by_one_who_looks_after_every_try() {
        let mut random = fastrand::Rng::with_seed(1);
        let is_ever_missed = |&rate: &f64| {
            let mut hits = 0;
            (1..=150).any(|tries| {
                hits += u64::from(random.f64() < rate);
                let [low, high] = of_rate(hits, tries, 0.2);
                !(low..=high).contains(&rate)
            })
        };
        let missed = [0.03, 0.5, 0.9].repeat(50).into_iter().filter(is_ever_missed).count();
        assert!((1..=30).contains(&missed), "{missed} of 150");
        assert_eq!(of_rate(0, 0, 0.05), [0.0, 1.0]);
        assert!(of_rate(0, 1 << 40, 0.05)[1] < 1e-10 && of_rate(9, 9, 0.05)[1] == 1.0);
    }

    #[test]
    fn the_guaranteed_bound_holds_however_skewed_the_values_are() {
        let mut random = fastrand::Rng::with_seed(2);
        for rate in [0.002, 0.1, 0.9_f64] {
            let mut draw = || if random.f64() < rate { 5000.0 - rate.ln() } else { f64::NEG_INFINITY };
            let bounds: Vec<f64> = (0..200)
                .map(|_| {
                    Replicates::new((0..30).map(|_| draw()).collect::<Vec<_>>().into_iter())
                        .ln_guaranteed(0.05)
                })
                .collect();
            assert!(bounds.iter().filter(|&&bound| bound > 5000.0).count() <= 10);
            assert!(rate < 0.5 || bounds.iter().all(|&bound| bound > 4999.0), "it is of use too");
        }
    }
}
