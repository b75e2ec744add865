//! An estimate from the rate at which draws from a superset pass.

use std::ops::ControlFlow;

use frontis_sdk::{Error, Result};

use super::crew::{add_seen, seen_to_words};
use super::estimate::{Estimated, Estimator};
use super::evidence::{Evidence, Seen, Source};
use super::rejection::{Rate, Rejection};
use crate::sweep::spill::key_of;

impl Estimator<'_> {
    pub(super) fn by_draws<T>(&self, rejection: &Rejection) -> Result<Estimated<T>> {
        let source = Source::Draws { rate: Rate::default(), seen: Seen::new() };
        let certain = [f64::NEG_INFINITY, rejection.ln_size()];
        let mut evidence = Evidence { source, certain, risk: 1.0 - self.asked.confidence };
        // For each rank, all that it has said of its draws. Supersets of one size pass equally many.
        let (mut said, topic) = (vec![vec![0; 2]; self.crew.size()], key_of(rejection.ln_size().to_bits()));
        let mut is_enough = |own: Rate, seen: &Seen, evidence: &mut Evidence| {
            let own: Vec<u64> = [own.tried, own.kept].into_iter().chain(seen_to_words(seen)).collect();
            let Some(all) = self.crew.pool(topic, &own)? else { return Ok(true) };
            said.iter_mut().zip(all).for_each(|(said, new)| *said = new.unwrap_or(std::mem::take(said)));
            let ([tried, kept], mut seen) =
                ([0, 1].map(|at| said.iter().map(|one| one[at]).sum()), Seen::new());
            said.iter().for_each(|one| add_seen(&mut seen, &one[2..]));
            (evidence.source, evidence.certain[0]) =
                (Source::Draws { rate: Rate { tried, kept }, seen }, self.ln_least(kept > 0));
            self.run.report("estimating", 0, 0, &*evidence);
            Ok::<_, Error>(self.is_precise(evidence))
        };
        let (mut rate, mut seen, mut next_look) = (Rate::default(), Seen::new(), 0);
        let take = |draws: u64, kept: Vec<Vec<i128>>| {
            rate = Rate { tried: rate.tried + draws, kept: rate.kept + kept.len() as u64 };
            kept.into_iter().flatten().for_each(|thing| *seen.entry(thing).or_default() += 1);
            if rate.tried < next_look {
                return Ok(ControlFlow::Continue(()));
            }
            next_look = rate.tried + rate.tried / 16;
            Ok(if is_enough(rate, &seen, &mut evidence)? {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        };
        let most = self.asked.draws.map_or(u64::MAX, |draws| self.crew.share_of(draws));
        let failure =
            rejection.run((self.asked.seed, 0), most, |items| self.observe(&items), take, self.run).err();
        let last_look = is_enough(rate, &seen, &mut evidence);
        self.ending(evidence, failure.or(last_look.err()))
    }
}
