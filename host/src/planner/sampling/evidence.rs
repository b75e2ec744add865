//! What draws or weighted sweeps have shown, and the intervals that follow.

use std::collections::BTreeMap;
use std::ops::RangeBounds;

use super::intervals::{self, LEAST_EFFECTIVE, Replicates};
use super::rejection::Rate;
use crate::model::{Interval, Method};

/// The variance that is assumed of a sweep at the least, times its width.
const LEAST_VARIANCE: f64 = 0.1;

/// For each thing that a solution can show, how many did.
pub(super) type Seen = BTreeMap<i128, u64>;

/// One weighted sweep.
pub(super) struct Swept {
    /// The logarithm of its estimate.
    pub ln: f64,
    /// How many solutions were drawn from it, and what they showed.
    pub solutions: u64,
    pub seen: Seen,
}

pub(super) enum Source {
    Draws { rate: Rate, seen: Seen },
    Sweeps { sweeps: Vec<Swept>, replicates: Replicates, width: usize },
}

pub(crate) struct Evidence {
    pub(super) source: Source,
    /// The logarithms of two certain bounds. Draws come from the upper one.
    pub(super) certain: [f64; 2],
    /// The chance that an interval may miss.
    pub(super) risk: f64,
}

/// An estimate, unless only bounds are known, and its interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Range {
    pub estimate: Option<f64>,
    pub ends: [f64; 2],
}

impl Source {
    pub fn of_sweeps(sweeps: Vec<Swept>, width: usize) -> Self {
        Self::Sweeps { replicates: Replicates::new(sweeps.iter().map(|one| one.ln)), sweeps, width }
    }
}

impl Evidence {
    pub fn method(&self) -> Method {
        if matches!(self.source, Source::Draws { .. }) { Method::Rejection } else { Method::Weighted }
    }

    /// The draws or the sweeps.
    pub fn draws(&self) -> u64 {
        match &self.source {
            Source::Draws { rate, .. } => rate.tried,
            Source::Sweeps { sweeps, .. } => sweeps.len() as u64,
        }
    }

    /// The draws that were kept, or how many equal sweeps would tell as much.
    pub fn effective_size(&self) -> f64 {
        match &self.source {
            Source::Draws { rate, .. } => rate.kept as f64,
            Source::Sweeps { replicates, .. } => replicates.effective_size(),
        }
    }

    pub fn interval(&self) -> Interval {
        match self.source {
            Source::Draws { .. } => Interval::Guaranteed,
            Source::Sweeps { .. } if self.effective_size() >= LEAST_EFFECTIVE => Interval::Approximate,
            Source::Sweeps { .. } => Interval::Bounds,
        }
    }

    /// The logarithm of the count, or of the probability.
    pub fn total(&self) -> Range {
        let [least, most] = self.certain;
        let (estimate, ends) = match &self.source {
            Source::Draws { rate: Rate { tried, kept }, .. } => (
                (*kept > 0).then(|| most + (*kept as f64 / *tried as f64).ln()),
                intervals::of_rate(*kept, *tried, self.risk).map(|rate| most + rate.ln()),
            ),
            Source::Sweeps { replicates, width, .. } if self.interval() == Interval::Approximate => (
                Some(replicates.ln_mean),
                replicates.ln_approximate(LEAST_VARIANCE / *width as f64, self.risk),
            ),
            Source::Sweeps { replicates, .. } => (None, [replicates.ln_guaranteed(self.risk / 2.0), most]),
        };
        let possible = |ln: f64| ln.max(least).min(most);
        Range { estimate: estimate.map(possible), ends: ends.map(possible) }
    }

    /// All that a solution was seen to show, ascending.
    pub fn shown(&self) -> Vec<i128> {
        let mut shown: Vec<i128> = match &self.source {
            Source::Draws { seen, .. } => seen.keys().copied().collect(),
            Source::Sweeps { sweeps, .. } => sweeps.iter().flat_map(|one| one.seen.keys().copied()).collect(),
        };
        shown.sort_unstable();
        shown.dedup();
        shown
    }

    /// The share of the solutions that show one of these things, of which none shows two.
    pub fn share(&self, things: impl RangeBounds<i128> + Clone) -> Range {
        let hits = |seen: &Seen| seen.range(things.clone()).map(|(_, times)| times).sum::<u64>();
        match &self.source {
            Source::Draws { rate, seen } => Range {
                estimate: (rate.kept > 0).then(|| hits(seen) as f64 / rate.kept as f64),
                ends: intervals::of_rate(hits(seen), rate.kept, self.risk),
            },
            Source::Sweeps { sweeps, replicates, .. } if self.interval() == Interval::Approximate => {
                let shares: Vec<f64> =
                    sweeps.iter().map(|one| hits(&one.seen) as f64 / one.solutions.max(1) as f64).collect();
                let draws = sweeps.iter().map(|one| one.solutions).max().unwrap_or(0) as usize;
                let (estimate, ends) = replicates.share(shares.into_iter(), draws, self.risk);
                Range { estimate: Some(estimate), ends }
            }
            Source::Sweeps { .. } => Range { estimate: None, ends: [0.0, 1.0] },
        }
    }

    /// The greatest distance from an estimate to an end of its interval: of any share, or relative to the total.
    pub(super) fn error(&self, of_shares: bool) -> f64 {
        let farthest = |range: Range, distance: fn(f64) -> f64| {
            range.estimate.map_or(f64::INFINITY, |own| {
                range.ends.map(|end| distance(end - own).abs()).into_iter().fold(0.0, f64::max)
            })
        };
        match of_shares {
            // No solution shows the greatest number, which stands for all that was not seen.
            true => self
                .shown()
                .into_iter()
                .chain([i128::MAX])
                .map(|one| farthest(self.share(one..=one), f64::abs))
                .fold(0.0, f64::max),
            false => farthest(self.total(), f64::exp_m1),
        }
    }
}

impl std::fmt::Display for Evidence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.error(false) {
            error if error < 1.0 => write!(f, "within {:.1}%, ", 100.0 * error)?,
            _ => write!(f, "no estimate yet, ")?,
        }
        match &self.source {
            Source::Draws { rate, .. } => write!(f, "{rate}"),
            Source::Sweeps { sweeps, width, .. } => write!(f, "{} sweeps of width {width}", sweeps.len()),
        }
    }
}
