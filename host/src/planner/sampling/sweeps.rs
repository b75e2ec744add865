//! Many weighted sweeps: some that train the guides, then independent ones on all cores.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use frontis_sdk::{Error, Result};

use super::intervals::{Replicates, ln_of};
use crate::engines::zdd::{Loosened, Thinned};
use crate::model::{Instance, Run, stream};
use crate::sweep::weighted::Weighted;

/// Each lesson is this many times as wide as the last.
const LESSON_GROWTH: f64 = 1.4;
const LESSONS: i32 = 8;
/// A lesson costs about as much as this many sweeps.
const LESSON_COST: f64 = 2.5;
/// What a tally of each level costs, beside a state.
const TALLY_COST: f64 = 0.2;
const MOST_TALLIES: usize = 1 << 22;
const TRIALS: u64 = 8;
const LEAST_WIDTH: usize = 16;
/// The sets that are drawn from a sweep, where plain checks must judge them or shares are wanted.
const DRAWS: [usize; 2] = [32, 512];

/// What one sweep found.
pub(super) struct Outcome {
    /// The logarithm of its estimate.
    pub ln: f64,
    /// Each has a chance in proportion to its share of the estimate.
    pub solutions: Vec<Vec<u32>>,
}

pub(super) struct Sweeper<'a> {
    weighted: Weighted<'a>,
    /// Sweeps of another kind, which take the place of those. They need no lessons, and give no solutions.
    thinned: Option<Thinned<'a>>,
    instance: &'a Instance,
    /// Whether the sweep itself enforces every constraint.
    is_complete: bool,
    seed: u64,
    next_stream: u64,
    /// The states that a sweep looks at, for each unit of its width.
    cost: f64,
    /// Whether a lesson met a set that the sweep allows, and whether one kept every state.
    may_have_found: bool,
    pub has_kept_all: bool,
}

impl<'a> Sweeper<'a> {
    pub fn new(
        loosened: &'a Loosened,
        instance: &'a Instance,
        factors: Option<&[[f64; 2]]>,
        seed: u64,
    ) -> Result<Self> {
        let (weighted, is_complete) = loosened.weighted(factors)?;
        let cost = 1.5 * weighted.levels() as f64;
        Ok(Self {
            weighted,
            thinned: None,
            instance,
            is_complete,
            seed,
            next_stream: 0,
            cost,
            may_have_found: false,
            has_kept_all: false,
        })
    }

    /// Goes on with sweeps over tallies if, for about so many states each, they do no worse than its own.
    pub fn consider(&mut self, thinned: Thinned<'a>, states: f64, run: &Run) -> Result<()> {
        let evenness = |own: &mut Self, states: f64| {
            let width = own.width_for(states / TRIALS as f64);
            let (trials, failure) = own.sweeps((TRIALS, width), Some(0), |outcome| Ok(outcome.ln), run);
            failure.map_or(Ok(Replicates::new(trials.into_iter()).effective_size()), Err)
        };
        self.train(states / 2.0, usize::MAX, run)?;
        let (of_states, cost) = (evenness(self, states / 2.0)?, self.cost);
        (self.thinned, self.cost) = (Some(thinned), TALLY_COST * self.weighted.levels() as f64);
        let of_tallies = evenness(self, states)?;
        tracing::info!(
            "{TRIALS} trials have the effective size {of_states:.1} by states, {of_tallies:.1} by tallies"
        );
        // Where neither met a solution, only the sweeps of states can learn to.
        if of_states > of_tallies || of_tallies == 0.0 {
            (self.thinned, self.cost) = (None, cost);
        }
        Ok(())
    }

    pub fn learns(&self) -> bool {
        self.thinned.is_none()
    }

    /// Whether a lesson is certain to have met a solution.
    pub fn has_found(&self) -> bool {
        self.may_have_found && self.is_complete
    }

    /// The width at which a sweep looks at about so many states.
    pub fn width_for(&self, states: f64) -> usize {
        ((states / self.cost) as usize).max(LEAST_WIDTH).min(if self.learns() {
            self.weighted.widest_trail()
        } else {
            MOST_TALLIES
        })
    }

    /// About how many states a sweep of this width looks at.
    pub fn states_at(&self, width: usize) -> f64 {
        self.cost * width as f64
    }

    /// Improves the guides for about as long as a sweep would take for so many states, by lessons of at
    /// most this width.
    pub fn train(&mut self, states: f64, most_width: usize, run: &Run) -> Result<()> {
        if !self.learns() {
            return Ok(());
        }
        let shares: f64 = (0..LESSONS).map(|lesson| LESSON_GROWTH.powi(lesson)).sum();
        let mut left = states;
        for lesson in 0..LESSONS {
            let width =
                self.width_for(states / LESSON_COST * LESSON_GROWTH.powi(lesson) / shares).min(most_width);
            run.report(
                "learning which states matter",
                lesson as usize,
                LESSONS as usize,
                format_args!("width {width}"),
            );
            self.next_stream += 1;
            let pass = self.weighted.train(width, &mut stream(self.seed, self.next_stream), run)?;
            tracing::debug!("a lesson of width {width}: 10^{:.2}", pass.ln / std::f64::consts::LN_10);
            self.may_have_found |= pass.ln.is_finite();
            self.has_kept_all |= !pass.has_thinned;
            if pass.ln.is_finite() && pass.has_thinned {
                self.cost = pass.work as f64 / width as f64;
            }
            left -= pass.work as f64 * LESSON_COST;
            if self.has_kept_all || left < 0.0 {
                break;
            }
        }
        Ok(())
    }

    fn sweep(&self, width: usize, wanted: Option<usize>, number: u64, run: &Run) -> Result<Outcome> {
        if let Some(thinned) = &self.thinned {
            let count = thinned.sweep(width, &mut stream(self.seed, number), run)?;
            return Ok(Outcome { ln: ln_of(&count), solutions: Vec::new() });
        }
        let many = (width / 8).clamp(DRAWS[0], DRAWS[1]);
        let (draws, mut random) =
            (wanted.filter(|_| self.is_complete).unwrap_or(many), stream(self.seed, number));
        let pass = self.weighted.sweep(width, draws > 0, &mut random, run)?;
        let mut outcome = Outcome { ln: pass.ln, solutions: Vec::new() };
        for set in self.weighted.draw(&pass, draws, &mut random, run)? {
            if self.is_complete || self.instance.passes(&set)? {
                outcome.solutions.push(set);
            }
        }
        if !self.is_complete {
            outcome.ln += (outcome.solutions.len() as f64 / draws as f64).ln();
        }
        Ok(outcome)
    }

    /// Up to `count` sweeps, as `digest` leaves them, and the error that ended them early if one did. From
    /// each it draws `wanted` solutions, or with `None` as many as are cheap.
    pub fn sweeps<T: Send>(
        &mut self,
        (count, width): (u64, usize),
        wanted: Option<usize>,
        digest: impl Fn(Outcome) -> Result<T> + Sync,
        run: &Run,
    ) -> (Vec<T>, Option<Error>) {
        let (first, next, done) = (self.next_stream + 1, AtomicU64::new(0), Mutex::new(Vec::new()));
        rayon::broadcast(|_| {
            for number in
                std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&number| number < count)
            {
                let made = self.sweep(width, wanted, first + number, run).and_then(&digest);
                if made.is_err() {
                    next.fetch_max(count, Relaxed);
                }
                done.lock().expect("no thread panics with the lock").push((number, made));
            }
        });
        self.next_stream += next.into_inner().min(count);
        let mut done = done.into_inner().expect("no thread panics with the lock");
        done.sort_by_key(|(number, _)| *number);
        // Those after a sweep that was cut short are the quick ones, and no fair sample.
        let mut failure = None;
        let all = done
            .into_iter()
            .map_while(|(_, made)| made.map_err(|error| failure = Some(error)).ok())
            .collect();
        (all, failure)
    }
}
