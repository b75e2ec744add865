//! A sweep that keeps only a weighted sample of each level, and so estimates a count without bias (Knuth,
//! "Estimating the efficiency of backtrack programs"; Chen, "Heuristic sampling").
//!
//! A state's chance to stay is in proportion to its weight times a [`guide`]'s guess of its completions.
//! [`forward`] sweeps. From the trail of a sweep, [`backward`] teaches the guides and draws solutions.
//! The states are [`rows`], which hold the [`loads`] of the open parts where those are bounded.

mod backward;
mod forward;
mod guide;
mod loads;
mod rows;

use frontis_sdk::Result;
use rand_chacha::ChaCha12Rng;

pub(crate) use forward::{Pass, threshold};
use guide::Guide;
pub(crate) use loads::Demand;
use loads::Loads;
use rows::Stepper;

use super::machines::Machines;
use super::order::Order;
use crate::model::Run;

/// The most words of the states that one sweep leaves behind, and the most terms of all guides.
const MOST_TRAIL: usize = 1 << 25;
const MOST_TERMS: usize = 1 << 24;
const LEAST_TERMS_OF_A_LEVEL: usize = 1 << 11;

pub(crate) struct Weighted<'a> {
    stepper: Stepper<'a>,
    items: &'a [u32],
    guides: Vec<Guide>,
}

impl<'a> Weighted<'a> {
    /// With a `demand`, the machines must label parts. With `factors` for skipping and for taking each
    /// item, it estimates the sum over the solutions of their products.
    pub fn new(
        machines: &'a Machines,
        order: &'a Order,
        demand: Option<Demand>,
        factors: Option<&[[f64; 2]]>,
    ) -> Result<Self> {
        let (instance, items) = (&machines.instance, &order.items[..]);
        let most_open = order.frontier + 2 + instance.shape.roots.as_ref().map_or(0, Vec::len);
        let loads =
            demand.map(|demand| Loads::new(demand, &instance.graph, instance.universe, items, most_open));
        let factors =
            items.iter().map(|&item| factors.map_or([1.0; 2], |factors| factors[item as usize])).collect();
        let search = machines.search(items)?;
        let stepper = Stepper { words: search.words(), search, loads, factors };
        Ok(Self { stepper, items, guides: vec![Guide::new(); items.len()] })
    }

    pub fn levels(&self) -> usize {
        self.items.len().max(1)
    }

    /// The greatest width at which a sweep's trail is still small.
    pub fn widest_trail(&self) -> usize {
        (MOST_TRAIL / self.levels() / (self.stepper.key_words() + 1)).max(2)
    }

    /// Keeps about `width` states of each level. Only with `keeps_trail` can solutions be drawn afterwards.
    pub fn sweep(
        &self,
        width: usize,
        keeps_trail: bool,
        random: &mut ChaCha12Rng,
        run: &Run,
    ) -> Result<Pass> {
        forward::sweep(&self.stepper, &self.guides, width, keeps_trail, random, run)
    }

    /// Sweeps once, and improves the guides by what it met.
    pub fn train(&mut self, width: usize, random: &mut ChaCha12Rng, run: &Run) -> Result<Pass> {
        let pass = self.sweep(width, true, random, run)?;
        let size = (4 * width).max(LEAST_TERMS_OF_A_LEVEL).min(MOST_TERMS / self.levels());
        backward::teach(&self.stepper, &mut self.guides, size.next_power_of_two(), &pass, run)?;
        Ok(pass)
    }

    /// The ascending items of `count` of the sets that a pass found, each with a chance in proportion to
    /// its share of the estimate; none if it found none.
    pub fn draw(
        &self,
        pass: &Pass,
        count: usize,
        random: &mut ChaCha12Rng,
        run: &Run,
    ) -> Result<Vec<Vec<u32>>> {
        if count == 0 || pass.ln == f64::NEG_INFINITY {
            return Ok(Vec::new());
        }
        let items = |levels: Vec<usize>| {
            let mut items: Vec<u32> = levels.into_iter().map(|level| self.items[level]).collect();
            items.sort_unstable();
            items
        };
        Ok(backward::draw(&self.stepper, pass, count, random, run)?.into_iter().map(items).collect())
    }
}
