//! The choice among reductions and their orders. Each is tried with a lower limit on the length, which
//! rises from round to round while the dearer ones drop out.

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::{ErrorKind, Reduction, Result, Universe};
use num_bigint::BigUint;

use super::STATES_PER_SUCCESSOR;
use super::twins::Twins;
use crate::model::Run;
use crate::sweep::order::{self, Dependencies};
use crate::sweep::product::Search;

/// The effort for the first orders, in states; and the share of a large forecast that goes to better ones.
const FIRST_EFFORT: f64 = 2e5;
const ORDERING_SHARE: f64 = 0.05;
const MOST_EFFORT: f64 = 4e7;
const MOST_ORDERS: usize = 4;
/// Trials with fewer successors say little, as the shortest paths are few whatever the order.
const SMALL_TRIAL: f64 = 5e4;
/// The share of the best forecast that a round may cost; less where it only sharpens the forecast.
const TRIAL_SHARE: f64 = 0.1;
/// Each round should cost about this many times the last.
const ROUND_GROWTH: f64 = 4.0;
/// A reduction drops out when its forecast is this many times the best.
const HOPELESS: f64 = 30.0;

/// The count and the successors made; `None` if those would be more than `most`.
pub(super) fn sweep(
    constraint: &ConstraintHandle,
    (which, order): (usize, &[u32]),
    tightened: u32,
    most: f64,
    run: &Run,
) -> Result<Option<(BigUint, u64)>> {
    search(constraint, (which, order), tightened)?.count_by_length(most as u64, run)
}

pub(super) fn search(
    constraint: &ConstraintHandle,
    (which, order): (usize, &[u32]),
    tightened: u32,
) -> Result<Search<'static>> {
    let machines = vec![constraint.counter(order, which, tightened)?];
    Ok(Search { machines, within: None, levels: order.len(), key: None })
}

/// One reduction, with the orders that are still in the race.
pub(super) struct Entrant {
    pub which: usize,
    /// The best first.
    pub orders: Vec<Vec<u32>>,
    /// The count, once a trial has run with the real limit.
    pub count: Option<BigUint>,
    /// The successors of the best order by the model, which knows no limit.
    modelled: f64,
    /// For each round, how far the limit was lowered, and the least successors.
    trials: Vec<(u32, f64)>,
    /// What went into finding orders.
    effort: f64,
}

impl Entrant {
    fn cost(&self) -> f64 {
        self.trials.last().map_or(0.0, |&(_, cost)| cost)
    }

    /// The logarithm of the growth for each unit of the limit, `back` rounds ago, and where that held.
    fn rate(&self, back: usize) -> Option<(f64, f64)> {
        let &[(from, before), (to, after)] = self.trials.windows(2).rev().nth(back)? else { return None };
        Some(((after / before).max(1.0).ln() / f64::from(from - to), f64::from(from + to) / 2.0))
    }

    /// The successors with the real limit. Their growth fades, as the frontier has only so many states.
    pub fn forecast(&self) -> f64 {
        let (Some(&(tightened, cost)), Some((rate, at))) = (self.trials.last(), self.rate(0)) else {
            return if self.count.is_some() { 0.0 } else { self.modelled };
        };
        let fading =
            self.rate(1).map_or(0.9, |(earlier, then)| (rate / earlier.max(1e-9)).powf(1.0 / (then - at)));
        let rates =
            (0..tightened).map(|left| rate * fading.clamp(0.75, 0.99).powf(at - f64::from(left) - 0.5));
        cost * rates.sum::<f64>().min(400.0).exp()
    }

    /// How far the next round lowers the limit. It rises in steps of two, as in bipartite graphs only every
    /// other limit adds anything.
    fn next_tightened(&self, slack: u32) -> u32 {
        let Some(&(tightened, _)) = self.trials.last() else { return slack };
        let pairs = self.rate(0).map_or(1.0, |(rate, _)| ROUND_GROWTH.ln() / rate / 2.0).round() as u32;
        tightened.saturating_sub(2 * pairs.clamp(1, (slack - tightened).max(1)))
    }
}

pub(super) struct Race<'a> {
    pub constraint: &'a ConstraintHandle,
    pub reductions: &'a [Reduction],
    pub run: &'a Run,
}

impl Race<'_> {
    /// The entrant with the best forecast; `None` if the plugin declines them all.
    pub fn winner(&self) -> Result<Option<Entrant>> {
        self.run.report("ordering", 0, 0, "");
        let (mut running, mut waiting) = (Vec::new(), Vec::new());
        for which in 0..self.reductions.len() {
            let mut entrant = Entrant {
                which,
                orders: Vec::new(),
                count: None,
                modelled: f64::INFINITY,
                trials: Vec::new(),
                effort: 0.0,
            };
            self.find_orders(&mut entrant, FIRST_EFFORT)?;
            running.extend((!entrant.orders.is_empty()).then_some(entrant));
        }
        while !running.is_empty() {
            let best = running.iter().chain(&waiting).map(Entrant::forecast).fold(f64::INFINITY, f64::min);
            // The cheapest goes next, so that none is paid for long while another is nearly done.
            running.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
            let Some(mut entrant) = running.pop() else { break };
            let is_early = entrant.cost() < SMALL_TRIAL || entrant.trials.len() < 2;
            if !is_early && entrant.forecast() > HOPELESS * best {
                continue;
            }
            let round = entrant.cost() * ROUND_GROWTH * entrant.orders.len() as f64;
            let is_alone = running.is_empty() && waiting.is_empty() && entrant.orders.len() == 1;
            let may_try = is_early || round < TRIAL_SHARE * best / if is_alone { 4.0 } else { 1.0 };
            let goes_on = !is_early && self.improve(&mut entrant, best)?
                || may_try && self.try_out(&mut entrant, best)?;
            if entrant.count.is_some() {
                return Ok(Some(entrant));
            }
            if goes_on { &mut running } else { &mut waiting }.push(entrant);
        }
        let Some(mut best) = waiting.into_iter().min_by(|a, b| a.forecast().total_cmp(&b.forecast())) else {
            return Ok(None);
        };
        while best.trials.is_empty() && self.reorder(&mut best, f64::INFINITY)? {}
        Ok(Some(best))
    }

    /// Looks for orders with more effort, if the forecast pays for it. They then stand in for the old ones.
    fn reorder(&self, entrant: &mut Entrant, best: f64) -> Result<bool> {
        let paid = entrant.forecast().min(best) * STATES_PER_SUCCESSOR * ORDERING_SHARE;
        // A forecast is too rough to spend its share at once.
        let effort = paid.min(MOST_EFFORT).min(16.0 * entrant.effort);
        let is_worthwhile = effort > 3.0 * entrant.effort && !self.reductions[entrant.which].edges.is_empty();
        is_worthwhile.then(|| self.find_orders(entrant, effort)).transpose().map(|found| found.is_some())
    }

    /// Finds more orders, and lets them run the last round against the best so far.
    fn improve(&self, entrant: &mut Entrant, best: f64) -> Result<bool> {
        let (known, Some(&(tightened, cost))) = (entrant.orders.clone(), entrant.trials.last()) else {
            return Ok(false);
        };
        if !self.reorder(entrant, best.min(100.0 * cost))? {
            return Ok(false);
        }
        let (found, mut least) = (std::mem::replace(&mut entrant.orders, known), cost);
        for order in found.into_iter().take(MOST_ORDERS - 1) {
            if !entrant.orders.contains(&order)
                && let Some(own) = self.trial(entrant, &order, tightened, least)?
            {
                entrant.orders.insert(0, order);
                least = own;
            }
        }
        if least < cost / 2.0 {
            entrant.orders.truncate(1);
        }
        // The growth so far is the best guess for the new order too.
        entrant.trials.iter_mut().for_each(|(_, own)| *own *= least / cost);
        Ok(true)
    }

    fn find_orders(&self, entrant: &mut Entrant, effort: f64) -> Result<()> {
        let (reduction, run) = (&self.reductions[entrant.which], self.run);
        let watched = vec![[true; 2]; reduction.edges.len()];
        let dependencies = Dependencies::new(&reduction.graph()?, Universe::Vertices, &watched);
        let twins =
            (reduction.merges_twins && reduction.vertices > 0).then(|| Twins::new(&dependencies.neighbours));
        let mut orders = order::shortlist(&dependencies, &reduction.orders, effort / 2.0, run)?;
        if let Some(twins) = &twins {
            let firsts = reduction.orders.iter().chain(&orders[..1]).map(|order| order[0]);
            orders.extend(twins.orders(&firsts.collect::<Vec<_>>(), effort, run)?);
        }
        orders.extend(entrant.orders.first().cloned());
        let model = |order: &Vec<u32>| match &twins {
            Some(twins) => twins.model(order),
            None if reduction.edges.is_empty() => f64::MAX,
            None => dependencies.model(order.clone()).states,
        };
        let mut ranked: Vec<(f64, Vec<u32>)> =
            orders.into_iter().map(|order| (model(&order), order)).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        ranked.dedup_by_key(|(modelled, _)| *modelled);
        // The model knows no lengths, and a suggested order may be the one that prunes by them.
        ranked.truncate(MOST_ORDERS);
        let suggested = reduction
            .orders
            .iter()
            .filter(|_| reduction.slack > 0)
            .map(|order| (model(order), order.clone()));
        ranked.extend(suggested);
        (entrant.orders, entrant.effort) = (Vec::new(), effort);
        for (modelled, order) in ranked {
            match self.constraint.counter(&order, entrant.which, reduction.slack) {
                Ok(_) if entrant.orders.contains(&order) => {}
                Ok(_) => {
                    entrant.modelled = entrant.modelled.min(modelled);
                    entrant.orders.push(order);
                }
                Err(error) if error.kind() == ErrorKind::Limit => run.check()?,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// The successors of one order, unless they are more than `most`.
    fn trial(&self, entrant: &mut Entrant, order: &[u32], tightened: u32, most: f64) -> Result<Option<f64>> {
        let swept =
            sweep(self.constraint, (entrant.which, order), tightened, most, &self.run.within(u64::MAX))?;
        let Some((count, successors)) = swept else { return Ok(None) };
        tracing::debug!("reduction {}, {tightened} below the limit: {successors} successors", entrant.which);
        entrant.count = (tightened == 0).then_some(count);
        Ok(Some(successors.max(1) as f64))
    }

    /// One more round. False if no order came through.
    fn try_out(&self, entrant: &mut Entrant, best: f64) -> Result<bool> {
        let tightened = entrant.next_tightened(self.reductions[entrant.which].slack);
        let mut most = match entrant.cost() {
            0.0 => 4.0 * SMALL_TRIAL,
            ..SMALL_TRIAL => 40.0 * SMALL_TRIAL,
            cost => best.min(200.0 * cost),
        };
        let mut tried = Vec::new();
        for order in entrant.orders.clone().into_iter().take(if tightened == 0 { 1 } else { usize::MAX }) {
            if let Some(cost) = self.trial(entrant, &order, tightened, most)? {
                most = most.min(rivalling(cost));
                tried.push((cost, order));
            }
        }
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(least, _)) = tried.first() else {
            // All that is known is that the round costs more.
            entrant.trials.extend((!entrant.trials.is_empty()).then_some((tightened, 2.0 * most)));
            return Ok(false);
        };
        tried.retain(|&(cost, _)| cost <= rivalling(least));
        tried.truncate(if least < SMALL_TRIAL { tried.len() } else { tried.len().div_ceil(2) });
        entrant.orders = tried.into_iter().map(|(_, order)| order).collect();
        entrant.trials.push((tightened, least));
        Ok(true)
    }
}

/// The most that an order may cost in a round, and still have a chance against the cheapest.
fn rivalling(least: f64) -> f64 {
    (1.5 * least).max((8.0 * least).min(SMALL_TRIAL))
}
