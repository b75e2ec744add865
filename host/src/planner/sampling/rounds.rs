//! An estimate from rounds of weighted sweeps.

use std::time::Instant;

use frontis_sdk::Result;

use super::crew::{add_seen, seen_to_words};
use super::estimate::{Estimated, Estimator, seconds_left};
use super::evidence::{Evidence, Seen, Source, Swept};
use super::supersets::{Tried, if_in_reach};
use super::sweeps::{Outcome, Sweeper};
use crate::engines::zdd::{Loosened, Superset};
use crate::model::{Costs, Method, Options, Run};
use crate::sweep::spill::key_of;

/// The states that the first round of sweeps looks at, and how many times the last a later one may take.
const FIRST_ROUND: f64 = 6e5;
const ROUND_GROWTH: [f64; 2] = [1.5, 8.0];
/// The last round before a deadline is planned to take this many times the one before, which is lost.
const LAST_ROUND_GROWTH: f64 = 12.0;
const SWEEPS_IN_A_ROUND: f64 = 40.0;
const MOST_SWEEPS: u64 = 1 << 16;
/// The most of the time that goes to the search for one solution.
const SEARCH_SHARE: f64 = 0.04;
const TRAINING_SHARE: f64 = 0.25;
/// A round is planned to come to this share of the precision.
const AIM: f64 = 0.8;

impl Estimator<'_> {
    /// By a short search, since under tight bounds the sweeps may meet none in the time that there is.
    fn finds_a_solution(&self) -> Result<bool> {
        if !self.is_timed || self.quantity.chances.is_some() {
            return Ok(false);
        }
        let (deadline, interrupt) =
            (self.part(SEARCH_SHARE).options().deadline, self.run.options().interrupt.clone());
        let (options, anything) =
            (Options { deadline, interrupt, ..Options::default() }, Costs::none(self.instance.item_count()));
        let found =
            crate::planner::portfolio::optimize(self.instance, &anything, 1, &Run::on_this_thread(&options));
        found.map_or(Ok(false), |found| {
            found
                .solutions
                .first()
                .map(|items| self.instance.verified(items))
                .transpose()
                .map(|one| one.is_some())
        })
    }

    /// The sweeps of all ranks; `None` if the first has no use for these.
    fn pooled(&self, own: Vec<Swept>) -> Result<Option<Vec<Swept>>> {
        let words = own.iter().flat_map(|Swept { ln, solutions, seen }| {
            [ln.to_bits(), *solutions, 3 * seen.len() as u64].into_iter().chain(seen_to_words(seen))
        });
        let Some(all) = self.crew.pool(key_of("sweeps"), &words.collect::<Vec<_>>())? else {
            return Ok(None);
        };
        let (all, mut sweeps) = (all.into_iter().flatten().flatten().collect::<Vec<_>>(), Vec::new());
        let mut rest = &all[..];
        while let [ln, solutions, size, more @ ..] = rest {
            let mut seen = Seen::new();
            add_seen(&mut seen, &more[..*size as usize]);
            sweeps.push(Swept { ln: f64::from_bits(*ln), solutions: *solutions, seen });
            rest = &more[*size as usize..];
        }
        Ok(Some(sweeps))
    }

    /// Rounds of growing work, each of training and then of fresh sweeps. Only one round is reported, and
    /// those before it say whether it is to be the last. If it then is too wide after all, it has used up
    /// half of the risk that was left, so all the rounds that could have been reported hold at once.
    pub(super) fn by_sweeps<T>(
        &self,
        loosened: &Loosened,
        tried: Option<Tried>,
        exact: impl Fn(&Run) -> Result<T>,
    ) -> Result<Estimated<T>> {
        let Self { instance, quantity, asked, run, .. } = self;
        let all_sets = if quantity.chances.is_some() {
            0.0
        } else {
            instance.item_count() as f64 * std::f64::consts::LN_2
        };
        let (ln_most, labelled) =
            tried.map_or((all_sets, None), |tried| (tried.rejection.ln_size(), tried.labelled));
        let certain = [self.ln_least(self.finds_a_solution()?), ln_most];
        let mut evidence =
            Evidence { source: Source::of_sweeps(Vec::new(), 1), certain, risk: 1.0 - asked.confidence };
        let mut risk = evidence.risk / if asked.precision.is_some() { 2.0 } else { 1.0 };
        let mut sweeper = Sweeper::new(loosened, instance, quantity.chances, asked.seed)?;
        if let Some(thinned) =
            labelled.as_ref().filter(|_| quantity.observer.is_none()).and_then(Superset::thinned)
            && let Err(error) = sweeper.consider(thinned, FIRST_ROUND / 3.0, run)
        {
            return self.ending(evidence, Some(error));
        }
        let (mut states, mut is_last, mut may_be_exact) = (FIRST_ROUND, asked.draws.is_some(), true);
        if let Some((draws, width)) = asked.draws.zip(asked.width) {
            states = sweeper.states_at(width) * draws as f64 / (1.0 - TRAINING_SHARE);
        } else if is_last {
            states = self.work / 4.0;
        }
        let digest = |Outcome { ln, solutions }| {
            let mut seen = Seen::new();
            for items in &solutions {
                self.observe(items)?.into_iter().for_each(|thing| *seen.entry(thing).or_default() += 1);
            }
            Ok(Swept { ln, solutions: solutions.len() as u64, seen })
        };
        let training = if sweeper.learns() { TRAINING_SHARE } else { 0.0 };
        loop {
            let started = Instant::now();
            let trained = sweeper.train(states * training, asked.width.unwrap_or(usize::MAX), run);
            evidence.certain[0] = evidence.certain[0].max(self.ln_least(sweeper.has_found()));
            if let Err(error) = trained {
                return self.ending(evidence, Some(error));
            }
            if sweeper.has_kept_all
                && (asked.method == Method::Auto || (asked.draws.is_none() && !sweeper.has_found()))
                && std::mem::take(&mut may_be_exact)
                && let Some(answer) = if_in_reach(run, || exact(&self.part(0.5)))?
            {
                return Ok(Estimated::Exact(answer));
            }
            let (for_sweeps, planned) =
                (states * (1.0 - training), asked.draws.map_or(SWEEPS_IN_A_ROUND, |draws| draws as f64));
            let width = asked.width.unwrap_or_else(|| sweeper.width_for(for_sweeps / planned));
            let count = match asked.draws {
                Some(draws) => self.crew.share_of(draws),
                None if is_last && self.is_timed => MOST_SWEEPS,
                None => ((for_sweeps / sweeper.states_at(width)).max(planned / 2.0) as u64).min(MOST_SWEEPS),
            };
            run.report("estimating", 0, 0, format_args!("{evidence}; now at width {width}"));
            let wanted = if quantity.observer.is_some() { None } else { Some(0) };
            let (sweeps, failure) = sweeper.sweeps((count, width), wanted, digest, run);
            let sweeps = match self.pooled(sweeps) {
                Ok(Some(sweeps)) => sweeps,
                other => return self.ending(evidence, failure.or(other.err())),
            };
            evidence.certain[0] =
                evidence.certain[0].max(self.ln_least(sweeps.iter().any(|one| one.ln.is_finite())));
            // What the sweeps found plays no part in whether they are reported.
            if failure.is_none() || sweeps.len() as f64 >= (planned / 2.0).min(evidence.draws() as f64) {
                (evidence.source, evidence.risk) = (Source::of_sweeps(sweeps, width), risk);
            }
            tracing::info!("{evidence}, of effective size {:.1}", evidence.effective_size());
            let is_done =
                is_last && (asked.precision.is_none() || asked.draws.is_some() || self.is_precise(&evidence));
            if failure.is_some() || is_done && self.crew.is_first() {
                return self.ending(evidence, failure);
            }
            risk /= if is_last { 2.0 } else { 1.0 };
            let spent = states * training + count as f64 * sweeper.states_at(width);
            let affordable =
                seconds_left(run).map_or(f64::INFINITY, |left| left / started.elapsed().as_secs_f64());
            let (growth, ends) = self.next_round(&evidence, affordable);
            match self.crew.agree(key_of("round"), &[growth.to_bits(), ends.into()]) {
                Ok(Some(plan)) => (states, is_last) = (spent * f64::from_bits(plan[0]), plan[1] == 1),
                other => return self.ending(evidence, other.err()),
            }
        }
    }

    /// How many times the work of a round the next one takes, and whether it is to be the last. The time
    /// that is left allows `affordable` times.
    fn next_round(&self, evidence: &Evidence, affordable: f64) -> (f64, bool) {
        let [least, most] = ROUND_GROWTH;
        match self.asked.precision {
            Some(precision) => {
                let needed = (evidence.error(self.quantity.observer.is_some()) / (AIM * precision)).powi(2);
                (needed.clamp(least, most).min(affordable), needed <= most)
            }
            None if affordable <= 2.0 * LAST_ROUND_GROWTH => (affordable, true),
            None => ((affordable / LAST_ROUND_GROWTH).min(most), false),
        }
    }
}
