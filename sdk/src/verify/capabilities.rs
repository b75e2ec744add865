//! Every capability on one case.

use super::counts::Counts;
use super::posed::Posed;
use super::sets::{Finding, Halt, members, smallest};
use super::trial::Trial;
use super::{diagram, joins, measures, reductions, rows, searching, selection};
use crate::{Capability, Universe};

pub(super) fn test(posed: Posed, counts: &mut Counts) -> Result<(), Finding> {
    let trial = &Trial::new(posed).map_err(Halt::into_finding)?;
    let (posed, offers) = (&trial.posed, |capability| trial.posed.constraint.offers(capability));
    counts.trials += 1;
    counts.with_solutions += usize::from(!trial.solutions.is_empty());
    // These plain checks pass every set: something else says which are solutions.
    let is_judged_elsewhere = offers(Capability::Selection) || offers(Capability::Budgets);
    counts.with_rejections += usize::from(trial.solutions.len() < trial.scope.len() || is_judged_elsewhere);
    diagram::test(trial, counts)?;
    trial.test(Capability::Reductions, counts, |_| reductions::test(trial))?;
    trial.test(Capability::Selection, counts, |_| selection::test(trial))?;
    trial.test(Capability::Budgets, counts, |_| budgets(trial))?;
    trial.test(Capability::Merging, counts, |_| searching::test_merging(trial))?;
    trial.test(Capability::Moves, counts, |_| searching::test_moves(trial))?;
    if posed.universe == Universe::Edges {
        trial.test(Capability::Joins, counts, |_| joins::test(trial))?;
    }
    trial.test(Capability::Cuts, counts, |counts| rows::test_cuts(trial, counts))?;
    trial.test(Capability::Model, counts, |counts| rows::test_model(trial, counts))?;
    for (name, refusal) in &posed.refusals {
        counts.refusals.insert((Some(name.clone()), Capability::Unknown), refusal.to_string());
    }
    measures::test(trial, counts)
}

/// The budgets are the whole constraint, so its plain check must pass whatever is within them.
fn budgets(trial: &Trial) -> Result<(), Halt> {
    let mut within = Vec::new();
    for &set in trial.scope.difference(&trial.solutions) {
        let (items, mut excess): (Vec<u32>, _) = (members(set).collect(), 0);
        for limits in trial.posed.enforced.iter().filter_map(|one| one.limits()) {
            excess = limits.excess(limits.measure.units(&items)?).max(excess);
        }
        within.extend((excess == 0).then_some(set));
    }
    smallest(&within).map_or(Ok(()), |set| Err(trial.extra(set)))
}
