//! Estimated shares of the solutions: of those that hold each item, and of those at each value of a measure.

use std::ops::Range;
use std::sync::Arc;

use frontis_sdk::{Number, Result, Solution, VertexId};
use num_bigint::BigUint;

use super::estimate::Estimate;
use super::histogram::Histogram;
use super::share_text;
use crate::api::Problem;
use crate::model::{Estimating, Instance, Options, Run};
use crate::planner::sampling::{self, Estimated, Evidence, Quantity};
use crate::planner::{self, Form};

/// A share of the solutions. Its interval is of the kind and the confidence of the count that comes with it,
/// and holds by itself: of many, some are likely to miss.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// The estimate; `None` if nothing is known.
    pub estimate: Option<f64>,
    /// The lower end.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// How often each edge or vertex is used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EstimatedMarginals {
    /// The number of solutions.
    pub count: Estimate,
    /// For each edge or vertex, the share of the solutions that hold it.
    pub items: Vec<Share>,
    /// Each vertex and root that were seen in one part, with the share of the solutions that have them so.
    pub assignments: Vec<(VertexId, VertexId, Share)>,
}

/// How the solutions spread over the values of a measure.
#[derive(Clone)]
pub struct EstimatedHistogram {
    /// The number of solutions.
    pub count: Estimate,
    /// The values that were seen, with their counts if those are exact.
    seen: Histogram,
    /// Otherwise the evidence, and what stands in it for each value.
    evidence: Option<(Arc<Evidence>, Vec<i128>)>,
}

impl Share {
    fn exactly(part: &BigUint, whole: &BigUint) -> Self {
        let share = share_text(part, whole).parse().unwrap_or_default();
        Self { estimate: Some(share), low: share, high: share }
    }

    fn of(evidence: &Evidence, things: Range<i128>) -> Self {
        let sampling::Range { estimate, ends: [low, high] } = evidence.share(things);
        Self { estimate, low, high }
    }
}

impl EstimatedHistogram {
    fn share(&self, places: Range<usize>) -> Share {
        match &self.evidence {
            None => Share::exactly(
                &self.seen.counts[places].iter().map(|(_, count)| count).sum(),
                &self.seen.count(),
            ),
            Some((evidence, units)) => {
                let [from, to] =
                    [places.start, places.end].map(|place| units.get(place).copied().unwrap_or(i128::MAX));
                Share::of(evidence, from..to)
            }
        }
    }

    fn place(&self, value: &Number) -> usize {
        self.seen.counts.partition_point(|(own, _)| own < value)
    }

    /// Each value that was seen, ascending, with its share.
    pub fn values(&self) -> Vec<(Number, Share)> {
        let total = self.seen.count();
        let each = self.seen.counts.iter().enumerate().map(|(place, (value, count))| match self.evidence {
            None => (value.clone(), Share::exactly(count, &total)),
            Some(_) => (value.clone(), self.share(place..place + 1)),
        });
        each.collect()
    }

    /// The ends of bins as [`Histogram::bins`] makes them, with their shares.
    pub fn bins(&self, most: usize) -> Vec<([Number; 2], Share)> {
        let bins = self.seen.bins(most).into_iter();
        bins.map(|bin| {
            ([bin.from.clone(), bin.to.clone()], self.share(self.place(&bin.from)..self.place(&bin.to)))
        })
        .collect()
    }

    /// The shares below a value, at it, and above it.
    pub fn around(&self, value: &Number) -> [Share; 3] {
        let (at, after) = (self.place(value), self.seen.counts.partition_point(|(own, _)| own <= value));
        [0..at, at..after, after..self.seen.counts.len()].map(|places| self.share(places))
    }
}

/// What a solution shows: its items, and then a number for each vertex that shares its part with a root.
fn items_and_roots(instance: &Instance, roots: &[VertexId], items: &[u32]) -> Vec<i128> {
    let mut shown: Vec<i128> = items.iter().map(|&item| item.into()).collect();
    if !roots.is_empty() {
        for part in
            Solution::new(&instance.graph, instance.universe, items.iter().map(|&item| item as usize)).parts()
        {
            for root in (0..roots.len()).filter(|&root| part.binary_search(&roots[root]).is_ok()) {
                shown.extend(
                    part.iter()
                        .map(|vertex| (instance.item_count() + vertex.index() * roots.len() + root) as i128),
                );
            }
        }
    }
    shown
}

impl Problem {
    /// The marginals if they are in reach, and else estimates, as by [`estimate_count`](Self::estimate_count).
    pub fn estimate_marginals(&self, asked: &Estimating, options: &Options) -> Result<EstimatedMarginals> {
        let instance = self.instance()?;
        let (roots, items) = (instance.shape.roots.as_deref().unwrap_or_default(), instance.item_count());
        let exact = |run: &Run| {
            let diagram = planner::build(&instance, Form::Any, run)?;
            let share = |count: &BigUint| Share::exactly(count, &diagram.count);
            let marginals = diagram.circuit.marginals(&diagram.circuit.counts(run)?, run)?;
            let by_root = planner::assignments(&instance, run)?.unwrap_or_default();
            let assignments = instance.graph.vertices().zip(&by_root).flat_map(|(vertex, counts)| {
                let own = roots.iter().zip(counts).filter(|(_, count)| **count != BigUint::ZERO);
                own.map(move |(&root, count)| (vertex, root, share(count)))
            });
            let (items, assignments) = (marginals.iter().map(share).collect(), assignments.collect());
            Ok(EstimatedMarginals { count: Estimate::exactly(diagram.count.to_string()), items, assignments })
        };
        let observer = |items: &[u32]| Ok(items_and_roots(&instance, roots, items));
        let quantity = Quantity { chances: None, observer: Some(&observer) };
        Ok(match Run::with(options, |run| sampling::estimate(&instance, quantity, asked, exact, run))? {
            Estimated::Exact(marginals) => marginals,
            Estimated::Sampled(evidence, stopped) => {
                let share = |thing: usize| Share::of(&evidence, thing as i128..thing as i128 + 1);
                let pairs =
                    evidence.shown().into_iter().filter_map(|thing| (thing as usize).checked_sub(items));
                let assignment = |pair: usize| {
                    (VertexId((pair / roots.len()) as u32), roots[pair % roots.len()], share(items + pair))
                };
                EstimatedMarginals {
                    count: Estimate::of(&evidence, asked, stopped),
                    items: (0..items).map(share).collect(),
                    assignments: pairs.map(assignment).collect(),
                }
            }
        })
    }

    /// The histogram if it is in reach, and else an estimate, as by [`estimate_count`](Self::estimate_count).
    pub fn estimate_histogram(
        &self,
        measure: &str,
        asked: &Estimating,
        options: &Options,
    ) -> Result<EstimatedHistogram> {
        let instance = self.instance()?;
        let measure = instance.measures.find(measure)?;
        let exact = |run: &Run| planner::distribution(&instance, &measure, run);
        let observer = |items: &[u32]| Ok(vec![measure.units(items)?]);
        let quantity = Quantity { chances: None, observer: Some(&observer) };
        let histogram = |counts: Vec<(i128, BigUint)>| Histogram {
            counts: counts.into_iter().map(|(units, count)| (measure.scale().number(units), count)).collect(),
        };
        let estimate = |run: &Run| sampling::estimate(&instance, quantity, asked, exact, run);
        Ok(match self.estimating(measure.text(), asked, options, estimate)? {
            Estimated::Exact(counts) => {
                let seen = histogram(counts);
                EstimatedHistogram {
                    count: Estimate::exactly(seen.count().to_string()),
                    seen,
                    evidence: None,
                }
            }
            Estimated::Sampled(evidence, stopped) => {
                let units = evidence.shown();
                EstimatedHistogram {
                    count: Estimate::of(&evidence, asked, stopped),
                    seen: histogram(units.iter().map(|&units| (units, BigUint::ZERO)).collect()),
                    evidence: Some((Arc::new(evidence), units)),
                }
            }
        })
    }
}
