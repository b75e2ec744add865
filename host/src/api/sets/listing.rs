//! Every member once: from the best, or at random.

use frontis_sdk::{Result, Solution};
use num_bigint::BigUint;
use rand_chacha::ChaCha12Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use rustc_hash::FxHashSet;

use crate::api::Family;
use crate::model::{Objective, Options, Run};

/// Each page of the best is found anew, so their sizes must grow by a factor.
const GROWTH: usize = 4;
/// Random pages stop growing here.
const MOST_DRAWS: usize = 256;

type Members = FxHashSet<Vec<u32>>;
/// Gives the next members, knowing those given so far; at least one.
type Pages = Box<dyn FnMut(&Family, &Members, &Run) -> Result<Vec<Vec<u32>>> + Send + Sync>;

/// The members of a [`Family`], each once, found as they are asked for. It remembers those that it gave.
pub struct Listing {
    family: Family,
    options: Options,
    pages: Pages,
    given: Members,
    page: std::vec::IntoIter<Solution>,
    has_failed: bool,
}

impl Family {
    /// Every member, from the best to the worst.
    pub fn ranked(&self, objective: &Objective, options: &Options) -> Listing {
        let objective = objective.clone();
        let pages: Pages = Box::new(move |family, given, run| {
            let best = family.best(&objective, GROWTH * given.len(), run.options())?;
            let items = best.solutions.iter().map(|(solution, _)| family.instance.items_of(solution));
            best.stopped.clone().map_or_else(|| items.collect(), Err)
        });
        self.listed(pages, options)
    }

    /// Every member, from the least sum of `costs`, which has one for each edge or vertex, to the greatest.
    pub fn ranked_by_cost(&self, costs: &[i128], options: &Options) -> Result<Listing> {
        let costs = self.checked_costs(costs)?;
        let pages: Pages = Box::new(move |family, given, run| {
            family.diagram.circuit.cheapest(&costs, (GROWTH * given.len()).max(1), run)
        });
        Ok(self.listed(pages, options))
    }

    /// Every member, in an exactly uniform random order. A seed repeats it.
    pub fn shuffled(&self, seed: u64, options: &Options) -> Listing {
        let mut random = ChaCha12Rng::seed_from_u64(seed);
        let pages: Pages = Box::new(move |family, given, run| {
            let circuit = &family.diagram.circuit;
            if *family.count() > BigUint::from(2 * given.len()) {
                let odds = family.odds(run)?;
                let draws = std::iter::from_fn(|| circuit.sample(odds, &mut random, run).transpose());
                let fresh = draws.filter(|drawn| !drawn.as_ref().is_ok_and(|items| given.contains(items)));
                return fresh.take(given.len().clamp(1, MOST_DRAWS)).collect();
            }
            // Most draws would be repeats from here on.
            let (mut rest, mut cursor) = (Vec::new(), Default::default());
            while let Some(items) = circuit.next_member(&mut cursor) {
                run.check()?;
                rest.push(items);
                let last = rest.len() - 1;
                rest.swap(last, up_to(last, &mut random));
            }
            Ok(rest)
        });
        self.listed(pages, options)
    }

    fn listed(&self, pages: Pages, options: &Options) -> Listing {
        let (family, options) = (self.clone(), options.clone());
        Listing {
            family,
            options,
            pages,
            given: Members::default(),
            page: Vec::new().into_iter(),
            has_failed: false,
        }
    }
}

/// A uniform number from 0 to `most`.
fn up_to(most: usize, random: &mut impl RngCore) -> usize {
    let mask = (most + 1).next_power_of_two() - 1;
    std::iter::repeat_with(|| random.next_u64() as usize & mask).find(|&draw| draw <= most).unwrap_or(most)
}

impl Listing {
    /// The next members, under other options than its own; none at the end. An error ends the listing.
    #[doc(hidden)]
    pub fn next_page(&mut self, options: &Options) -> Result<Vec<Solution>> {
        if self.has_failed || *self.family.count() == BigUint::from(self.given.len()) {
            return Ok(Vec::new());
        }
        let run = &Run::on_this_thread(options);
        let page = run.check().and_then(|()| (self.pages)(&self.family, &self.given, run)).and_then(|page| {
            let fresh = page.into_iter().filter(|items| self.given.insert(items.clone()));
            fresh.map(|items| run.check().and_then(|()| self.family.instance.verified(&items))).collect()
        });
        page.inspect_err(|_| self.has_failed = true)
    }
}

impl Iterator for Listing {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Result<Solution>> {
        if self.page.len() == 0 {
            match self.next_page(&self.options.clone()) {
                Ok(page) => self.page = page.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
        self.page.next().map(Ok)
    }
}
