//! The cheapest members, in order.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use frontis_sdk::Result;

use super::{Circuit, Node, Term};
use crate::model::Run;
use crate::model::work::Shelved;

/// A member, as the cheapest one that follows an earlier member up to `depth` and takes `term` there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Detour {
    extra_cost: i128,
    from: usize,
    depth: usize,
    term: usize,
}

fn term_cost(&[first, second]: &Term, least: &[i128]) -> i128 {
    least[first as usize] + least[second as usize]
}

impl Circuit {
    /// The cost of each node's cheapest member.
    pub(super) fn least_costs(&self, costs: &[i128], run: &Run) -> Result<Shelved<i128>> {
        let inner =
            |terms: &[Term], least: &mut [i128]| terms.iter().map(|t| term_cost(t, least)).min().unwrap_or(0);
        self.fold_plain(0, |item| costs[item], inner, run)
    }

    /// The `top` cheapest members, by Lawler's partition of the rest around each one found.
    pub fn cheapest(&self, costs: &[i128], top: usize, run: &Run) -> Result<Vec<Vec<u32>>> {
        run.report("finding the best", 0, 0, "");
        let least = self.least_costs(costs, run)?;
        let mut members = Vec::new();
        // For each member, the terms that it is bound to, as (depth, term).
        let mut bound_to: Vec<Vec<(usize, usize)>> = Vec::new();
        let mut detours = BinaryHeap::new();
        let (mut fixed, mut extra_cost): (Vec<(usize, usize)>, i128) = (Vec::new(), 0);
        loop {
            run.check()?;
            let mut depth = 0;
            let member = self.descend(|node: Node| {
                let terms = self.terms(node);
                let surcharges = terms.iter().map(|term| term_cost(term, &least) - least[node as usize]);
                let cheapest = || surcharges.clone().position(|surcharge| surcharge == 0).unwrap_or(0);
                let term =
                    fixed.iter().find(|&&(at, _)| at == depth).map_or_else(cheapest, |&(_, term)| term);
                if members.len() + 1 < top && fixed.last().is_none_or(|&(last, _)| depth > last) {
                    for (other, surcharge) in surcharges.enumerate().filter(|&(other, _)| other != term) {
                        let extra_cost = extra_cost + surcharge;
                        detours.push(Reverse(Detour { extra_cost, from: members.len(), depth, term: other }));
                    }
                }
                depth += 1;
                term
            });
            members.extend(member);
            bound_to.push(fixed);
            let wanted = top - members.len();
            if detours.len() / 4 > wanted {
                detours = std::iter::from_fn(|| detours.pop()).take(wanted).collect();
            }
            let Some(Reverse(next)) = detours.pop().filter(|_| wanted > 0) else { return Ok(members) };
            fixed = bound_to[next.from].iter().copied().chain([(next.depth, next.term)]).collect();
            extra_cost = next.extra_cost;
        }
    }
}
