//! Steps, part bounds, following parts and set operations: none may lose a solution, and together they keep nothing else.

use super::algebra::PlainAlgebra;
use super::counts::Counts;
use super::sets::{Finding, Halt, Set, Sets, demand_kept};
use super::trial::Trial;
use super::{follow, steps};
use crate::{Capability, PartBound, VertexId};

const IN_TURN: [Capability; 4] =
    [Capability::Steps, Capability::PartBounds, Capability::FollowsParts, Capability::SetOperations];

pub(super) fn test(trial: &Trial, counts: &mut Counts) -> Result<(), Finding> {
    let offered: Vec<Capability> =
        IN_TURN.into_iter().filter(|&one| trial.posed.constraint.offers(one)).collect();
    let mut family = trial.scope.clone();
    for &capability in &offered {
        let narrowed = trial.test(capability, counts, |counts| {
            let kept = match capability {
                Capability::Steps => &steps::accepted(trial, offered.len() == 1, counts)? & &family,
                Capability::PartBounds => within_bounds(trial, &family)?,
                Capability::FollowsParts => {
                    follow::costs(&trial.posed.constraint, &trial.posed, &family)?.into_keys().collect()
                }
                _ => refined(trial, &family)?,
            };
            match offered.last() == Some(&capability) {
                true => trial.compare(&trial.solutions, &kept)?,
                false => demand_kept(&trial.solutions, &kept)?,
            }
            Ok(kept)
        })?;
        let Some(narrowed) = narrowed else { break };
        family = narrowed;
    }
    Ok(())
}

fn within_bounds(trial: &Trial, family: &Sets) -> Result<Sets, Halt> {
    let bounds = trial.posed.constraint.part_bounds()?;
    let is_within = |set: &Set| {
        let parts = trial.posed.parts(*set);
        bounds.iter().all(|bound| holds(bound, &parts))
    };
    Ok(family.iter().copied().filter(is_within).collect())
}

pub(super) fn holds(bound: &PartBound, parts: &[Vec<VertexId>]) -> bool {
    let weigh = |part: &Vec<VertexId>| {
        part.iter().fold(0_i128, |sum, v| sum.saturating_add(bound.weights[v.index()]))
    };
    let (Some(lightest), Some(heaviest)) = (parts.iter().map(weigh).min(), parts.iter().map(weigh).max())
    else {
        return true;
    };
    bound.min.is_none_or(|min| lightest >= min)
        && bound.max.is_none_or(|max| heaviest <= max)
        && bound.ratio.is_none_or(|(above, below)| {
            heaviest.saturating_mul(below.into()) <= lightest.saturating_mul(above.into())
        })
}

/// Other constraints may have narrowed the family in any way, so a random part of it is tried as well.
fn refined(trial: &Trial, family: &Sets) -> Result<Sets, Halt> {
    let kept = PlainAlgebra::refine(&trial.posed, family)?;
    if kept != trial.solutions {
        return Ok(kept);
    }
    let mut random = trial.posed.random();
    let one_in = random.u8(2..10);
    let narrower: Sets = family.iter().copied().filter(|_| random.u8(..one_in) == 0).collect();
    let compared = trial.compare(&(&kept & &narrower), &PlainAlgebra::refine(&trial.posed, &narrower)?);
    compared
        .map(|()| kept)
        .map_err(|halt| halt.noting(" (only once other constraints have narrowed the family)"))
}
