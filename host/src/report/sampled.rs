//! Draws the ensemble among which a page places its plans.

use std::collections::BTreeMap;

use frontis_sdk::{Amounts, Error, Graph, Number, Result, Solution, Universe, VertexId};
use num_bigint::BigUint;

use super::contents::{Ranks, Report, Spread};
use super::measured::MOST_BINS;
use crate::api::{Histogram, Problem, Sample};
use crate::model::{Method, Options};

/// What is to be drawn and compared.
pub(super) struct Comparison<'a> {
    pub size: usize,
    pub seed: u64,
    /// How many of the samples are shown as plans too.
    pub shown: usize,
    pub measure: &'a str,
    pub share: Option<PartShare>,
}

/// One vertex attribute over another, each summed over a part.
pub(super) struct PartShare {
    name: String,
    amounts: [Amounts; 2],
}

impl PartShare {
    pub fn new(graph: &Graph, name: &str) -> Result<Self> {
        let unclear =
            || Error::input(format!("the share {name:?} must be two vertex attributes, as in votes/voters"));
        let (part, whole) = name.split_once('/').ok_or_else(unclear)?;
        let [part, whole] = [part, whole].map(|attribute| graph.weights(Universe::Vertices, Some(attribute)));
        Ok(Self { name: name.to_owned(), amounts: [part?, whole?] })
    }

    /// Ascending. A part whose whole is 0 has none.
    fn of(&self, solution: &Solution) -> Vec<f64> {
        let sums =
            |part: &Vec<VertexId>| self.amounts.each_ref().map(|own| own.number(own.sum(part)).to_f64());
        let mut shares: Vec<f64> = solution
            .parts()
            .iter()
            .map(sums)
            .filter(|[_, whole]| *whole > 0.0)
            .map(|[part, whole]| part / whole)
            .collect();
        shares.sort_by(f64::total_cmp);
        shares
    }
}

impl Report<'_> {
    /// Adds the last plans, and where each lies among uniform samples. It returns a limit that cut those short.
    pub(super) fn add_ensemble(
        &mut self,
        problem: &Problem,
        wanted: &Comparison,
        options: &Options,
    ) -> Result<Option<Error>> {
        let Comparison { size, seed, shown, measure, share } = wanted;
        let measuring = problem.measuring_by(&[(*measure).to_owned()])?;
        let sampler = problem.sampler(*size, Method::Auto, options)?;
        let (mut values, mut by_rank, mut first) =
            (BTreeMap::<Number, BigUint>::new(), Vec::<Vec<f64>>::new(), Vec::new());
        let drawn = sampler.draw(*size, *seed, options, |Sample { solution, .. }| {
            *values.entry(measuring(&solution)?.remove(0)).or_default() += 1_u8;
            let shares = share.as_ref().map(|share| share.of(&solution)).unwrap_or_default();
            by_rank.resize_with(by_rank.len().max(shares.len()), Vec::new);
            by_rank.iter_mut().zip(shares).for_each(|(all, own)| all.push(own));
            if first.len() < *shown {
                first.push(solution);
            }
            Ok(())
        })?;
        self.count = sampler.count().cloned();
        for (solution, number) in first.into_iter().zip(1..) {
            let title = format!("Random plan {number}, seed {seed}");
            self.plans.push(self.subject.plan(&format!("sample_{number}"), &title, solution));
        }
        let solutions = || self.plans.iter().map(|plan| &plan.solution);
        let histogram = Histogram { counts: values.into_iter().collect() };
        self.spread = Some(Spread {
            measure: (*measure).to_owned(),
            bins: histogram.bins(MOST_BINS),
            mean: histogram.mean().unwrap_or_default(),
            of_plans: solutions().map(|one| Ok(measuring(one)?.remove(0))).collect::<Result<_>>()?,
            samples: Some(drawn.samples),
            histogram,
        });
        by_rank.iter_mut().for_each(|all| all.sort_by(f64::total_cmp));
        self.ranks = share.as_ref().map(|share| Ranks {
            share: share.name.clone(),
            by_rank,
            of_plans: solutions().map(|one| share.of(one)).collect(),
        });
        Ok(drawn.stopped)
    }
}
