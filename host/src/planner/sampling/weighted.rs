//! Weighted samples. Each comes from a sweep of its own, so they are independent, and its weight is that
//! sweep's estimate of the count.

use frontis_sdk::{Error, Result};

use super::intervals::Replicates;
use super::sweeps::{Outcome, Sweeper};
use crate::engines::zdd::Loosened;
use crate::model::{Instance, Run};
use crate::planner::choice::plan_to_count;

const ORDER_EFFORT: f64 = 2e7;
/// The states that the first round of training and trials looks at, and the last.
const ROUNDS: [f64; 2] = [2e5, 1e8];
const TRIALS: u64 = 24;
/// Sweeps are widened until their effective size is this share of their number.
const EVEN_ENOUGH: f64 = 0.5;
const SWEEPS_AT_ONCE: u64 = 64;

/// Hands `take` the items of `wanted` solutions, each with the logarithm of its weight. It ends early only if
/// there is no solution.
pub(crate) fn weighted(
    instance: &Instance,
    wanted: u64,
    seed: u64,
    mut take: impl FnMut(Vec<u32>, f64) -> Result<()>,
    run: &Run,
) -> Result<()> {
    if let Some(selection) = instance.selection() {
        return Err(Error::input(format!("{} cannot judge a draw by itself", selection.name())));
    }
    let loosened = Loosened::new(instance, ORDER_EFFORT, run)?;
    let (mut sweeper, mut states) = (Sweeper::new(&loosened, instance, None, seed)?, ROUNDS[0]);
    let width = loop {
        sweeper.train(states / 2.0, usize::MAX, run)?;
        let width = sweeper.width_for(states / 2.0 / TRIALS as f64);
        let (trials, failure) = sweeper.sweeps((TRIALS, width), Some(0), |outcome| Ok(outcome.ln), run);
        failure.map_or(Ok(()), Err)?;
        let effective = Replicates::new(trials.into_iter()).effective_size();
        tracing::info!("{TRIALS} sweeps of width {width} have an effective size of {effective:.1}");
        if effective == 0.0 && sweeper.has_kept_all && plan_to_count(instance, run)?.count(run)?.bits() == 0 {
            return Ok(());
        }
        if effective >= EVEN_ENOUGH * TRIALS as f64 || states >= ROUNDS[1] {
            break width;
        }
        states *= 3.0;
    };
    let (mut left, mut swept) = (wanted, 0);
    while left > 0 {
        let detail = format_args!("{swept} sweeps of width {width}");
        run.report("drawing", (wanted - left) as usize, wanted as usize, detail);
        let first = |Outcome { ln, solutions }| Ok(solutions.into_iter().next().map(|items| (items, ln)));
        let (drawn, failure) = sweeper.sweeps((left.clamp(8, SWEEPS_AT_ONCE), width), Some(1), first, run);
        swept += drawn.len();
        for (items, ln) in drawn.into_iter().flatten().take(left as usize) {
            take(items, ln)?;
            left -= 1;
        }
        failure.filter(|_| left > 0).map_or(Ok(()), Err)?;
    }
    Ok(())
}
