//! What serves the search on wide graphs: merged states, and moves.

use super::Mistake;
use super::sets::{Halt, Set, members};
use super::trial::Trial;
use crate::abi::Successors;
use crate::client::{MachineHandle, MovesRequest, StepsRequest};
use crate::{Capability, Result};

/// How many solutions each trial follows or starts from.
const TRIED: usize = 16;
const MOVES_EFFORT: u64 = 20;

/// The states that the choice at a level leads to.
fn after(machine: &MachineHandle, level: usize, states: &[u64], take: bool) -> Result<Vec<u64>> {
    let mut out = Successors::default();
    machine.expand(level, states, &mut out)?;
    let successors = out.states.chunks_exact(machine.words()).zip(&out.arcs);
    let mut chosen: Vec<&[u64]> =
        successors.filter(|&(_, arc)| (arc & 1 == 1) == take).map(|one| one.0).collect();
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen.concat())
}

/// A solution must still be accepted when its states are merged with those of another set on the way.
pub(super) fn test_merging(trial: &Trial) -> Result<(), Halt> {
    let (posed, solutions) = (&trial.posed, Vec::from_iter(&trial.solutions));
    let (machine, mut random) =
        (posed.constraint.steps(&posed.order, StepsRequest::default())?, posed.random());
    let (words, start) = (machine.words(), machine.start()?.unwrap_or_default());
    for _ in 0..TRIED {
        let Some(&&solution) = random.choice(&solutions) else { break };
        let (meeting, mut own, mut other) =
            (random.usize(..=posed.order.len()), start.clone(), start.clone());
        for (level, &item) in posed.order.iter().enumerate() {
            if level == meeting && !other.is_empty() {
                let pair =
                    |state| if random.bool() { [state, &other[..words]] } else { [&other[..words], state] };
                own =
                    machine.merge(&own.chunks_exact(words).flat_map(pair).collect::<Vec<_>>().concat(), 2)?;
            }
            own = after(&machine, level, &own, solution >> item & 1 == 1)?;
            let take = random.bool();
            let next = after(&machine, level, &other, take)?;
            other = if next.is_empty() { after(&machine, level, &other, !take)? } else { next };
        }
        if !machine.accept(&own)?.contains(&true) {
            return Err(Halt::fault(
                Mistake::Missing,
                solution,
                "a solution is lost once its state is merged with another",
            ));
        }
    }
    Ok(())
}

/// A proposal may be poor, but must be the same each time, or runs would not repeat.
pub(super) fn test_moves(trial: &Trial) -> Result<(), Halt> {
    let (posed, mut random) = (&trial.posed, trial.posed.random());
    let constraint = &posed.constraint;
    let bounds =
        if constraint.offers(Capability::PartBounds) { constraint.part_bounds()? } else { Vec::new() };
    let any: Set = random.u128(..) & posed.order.iter().fold(0, |all, item| all | 1 << item);
    for from in [None, Some(any), random.choice(Vec::from_iter(&trial.solutions)).copied()] {
        let request = MovesRequest {
            from: from.map(|set| members(set).collect()),
            costs: posed.order.iter().map(|_| f64::from(random.i8(-3..10))).collect(),
            bounds: bounds.clone(),
            seed: random.u64(..),
            effort: MOVES_EFFORT,
        };
        if constraint.moved(posed.universe, &request)? != constraint.moved(posed.universe, &request)? {
            return Err(Halt::fault(Mistake::Nondeterministic, from, "one outing led to two different sets"));
        }
    }
    Ok(())
}
