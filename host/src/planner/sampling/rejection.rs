//! Drawing from more than the solutions, on all cores, and keeping what passes the plain checks.

use std::ops::ControlFlow;

use frontis_sdk::{Capability, Result};
use num_bigint::BigUint;
use rand_chacha::ChaCha12Rng;
use rayon::prelude::*;

use super::intervals::ln_of;
use crate::model::circuit::{Circuit, Cursor, Odds};
use crate::model::{Instance, Run, fraction, stream};

/// About the work of the draws that share one random stream, in a run's units.
const BLOCK_WORK: f64 = 1000.0;
const MOST_BLOCKS_FOR_A_THREAD: usize = 32;
/// A pilot's streams are far from those of any seed's draws, so what it decides does not bias them.
const PILOT_STREAMS: u64 = 1 << 63;
/// With this many kept, a pilot knows the rate well enough.
const PILOT_KEPT: u64 = 24;
/// The largest superset that is gone through to learn that nothing in it passes.
const MOST_LISTED: u32 = 1 << 16;

enum Source {
    /// A superset, with its size.
    Uniform(Circuit, Odds, BigUint),
    /// Each item is taken on its own, with its chance.
    Independent(Vec<f64>),
}

pub(crate) struct Rejection {
    source: Source,
    /// Its constraints start with those that draws are likely to break.
    instance: Instance,
}

/// How many draws were made, and how many of them passed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rate {
    pub tried: u64,
    pub kept: u64,
}

impl Rate {
    /// The draws that one more solution is likely to take.
    pub fn draws_for_one(self) -> f64 {
        self.tried as f64 / (self.kept as f64).max(0.25)
    }
}

impl std::fmt::Display for Rate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.kept {
            0 => write!(f, "none of {} draws kept", self.tried),
            _ => write!(f, "1 in {:.1} draws kept", self.draws_for_one()),
        }
    }
}

impl Rejection {
    fn new(source: Source, instance: &Instance) -> Self {
        let mut instance = instance.clone();
        instance.constraints.sort_by_key(|one| one.offers(Capability::Steps));
        Self { source, instance }
    }

    /// `superset` must hold every solution, and lie within the instance's base.
    pub fn from_superset(superset: Circuit, instance: &Instance, run: &Run) -> Result<Self> {
        let (odds, size) = (superset.odds(run)?, superset.count(run)?);
        Ok(Self::new(Source::Uniform(superset, odds, size), instance))
    }

    /// The instance must have no base.
    pub fn from_chances(chances: Vec<f64>, instance: &Instance) -> Self {
        Self::new(Source::Independent(chances), instance)
    }

    /// The logarithm of what the rate is a share of.
    pub fn ln_size(&self) -> f64 {
        match &self.source {
            Source::Uniform(_, _, size) => ln_of(size),
            Source::Independent(_) => 0.0,
        }
    }

    /// About what one draw costs with its checks, in a run's units.
    pub fn work_of_a_draw(&self) -> f64 {
        1.0 + (self.instance.item_count() + self.instance.graph.vertex_count()) as f64 / 30.0
    }

    fn draw(&self, random: &mut ChaCha12Rng, run: &Run) -> Result<Option<Vec<u32>>> {
        match &self.source {
            Source::Uniform(superset, odds, _) => superset.sample(odds, random, run),
            Source::Independent(chances) => Ok(Some(
                (0..chances.len() as u32).filter(|&item| fraction(random) < chances[item as usize]).collect(),
            )),
        }
    }

    /// Whether it is certain that no draw passes: the superset is small, and no member does.
    pub fn is_futile(&self, run: &Run) -> Result<bool> {
        let Source::Uniform(superset, _, size) = &self.source else { return Ok(false) };
        let mut cursor = Cursor::default();
        while let Some(member) = superset.next_member(&mut cursor) {
            run.check()?;
            if *size > MOST_LISTED.into() || self.instance.passes(&member)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Makes up to `most` draws, block by block. `take` gets each block's number of draws, and what `keep`
    /// made of those that passed, in an order that no thread decides.
    pub fn run<T: Send>(
        &self,
        (seed, first_stream): (u64, u64),
        most: u64,
        keep: impl Fn(Vec<u32>) -> Result<T> + Sync,
        mut take: impl FnMut(u64, Vec<T>) -> Result<ControlFlow<()>>,
        run: &Run,
    ) -> Result<()> {
        let size = (BLOCK_WORK / self.work_of_a_draw()).ceil() as u64;
        let block = |number: u64| {
            let (mut random, mut kept) = (stream(seed, first_stream + number), Vec::new());
            let draws = size.min(most - number * size);
            for _ in 0..draws {
                run.check()?;
                if let Some(items) = self.draw(&mut random, run)?
                    && self.instance.passes(&items)?
                {
                    kept.push(keep(items)?);
                }
            }
            Ok((draws, kept))
        };
        let (threads, blocks, mut next) = (rayon::current_num_threads() as u64, most.div_ceil(size), 0);
        while next < blocks {
            let wave = (next / 4).clamp(threads, threads * MOST_BLOCKS_FOR_A_THREAD as u64);
            let numbers: Vec<u64> = (next..blocks.min(next + wave)).collect();
            for made in numbers.into_par_iter().with_max_len(1).map(block).collect::<Vec<Result<_>>>() {
                let (draws, kept) = made?;
                if take(draws, kept)?.is_break() {
                    return Ok(());
                }
            }
            next += wave;
        }
        Ok(())
    }

    /// The rate, from at most about this much work. It is the same on every run.
    pub fn pilot(&self, work: f64, run: &Run) -> Result<Rate> {
        run.report("trying a superset", 0, 0, "");
        let mut rate = Rate::default();
        let count = |draws: u64, kept: Vec<()>| {
            rate = Rate { tried: rate.tried + draws, kept: rate.kept + kept.len() as u64 };
            Ok(if rate.kept < PILOT_KEPT { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        };
        self.run(
            (0, PILOT_STREAMS),
            (work / self.work_of_a_draw()).ceil().max(1.0) as u64,
            |_| Ok(()),
            count,
            run,
        )?;
        tracing::info!("a superset of 10^{:.1} sets: {rate}", self.ln_size() / std::f64::consts::LN_10);
        Ok(rate)
    }
}
