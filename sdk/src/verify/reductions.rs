//! Each reduction, in a random order, must count the sets that pass the plain check.

use std::collections::HashMap;

use super::Mistake;
use super::sets::Halt;
use super::trial::Trial;
use crate::Ways;
use crate::abi::Successors;
use crate::client::MachineHandle;

pub(super) fn test(trial: &Trial) -> Result<(), Halt> {
    let (constraint, mut random) = (&trial.posed.constraint, trial.posed.random());
    // An assumed shape is another constraint's, and reductions are used only where there is none.
    if trial.scope.len() != trial.posed.all_sets()?.count() {
        return Ok(());
    }
    for (which, reduction) in constraint.reductions()?.into_iter().enumerate() {
        let mut order: Vec<u32> = (0..reduction.vertices as u32).collect();
        random.shuffle(&mut order);
        count(&constraint.counter(&order, which, random.u32(..=reduction.slack))?, order.len())?;
        let found = count(&constraint.counter(&order, which, 0)?, order.len())?;
        let expected = trial.solutions.len() as u128 * u128::from(reduction.times_counted);
        if found != expected {
            let mistake = if found < expected { Mistake::Missing } else { Mistake::Extra };
            let detail =
                format!("reduction {which}, in the order {order:?}, counts {found} and not {expected}");
            return Err(Halt::fault(mistake, None, detail));
        }
    }
    Ok(())
}

fn count(machine: &MachineHandle, levels: usize) -> Result<u128, Halt> {
    let mut counts: HashMap<(Vec<u64>, u32), u128> =
        machine.start()?.map(|start| ((start, 0), 1)).into_iter().collect();
    let mut out = Successors::default();
    for level in 0..levels {
        for ((state, length), count) in std::mem::take(&mut counts) {
            out.moves = vec![length.into()].into();
            machine.expand(level, &state, &mut out)?;
            for (next, &code) in out.states.chunks_exact(machine.words()).zip(out.moves.iter()) {
                let ways = Ways::of_code(code);
                let length = length + u32::from(ways.length);
                if length <= ways.most.into() {
                    let sum = counts.entry((next.to_vec(), length)).or_default();
                    *sum = sum.saturating_add(count.saturating_mul(ways.count.into()));
                }
            }
        }
    }
    counts.into_iter().try_fold(0_u128, |sum, ((state, _), count)| {
        Ok(if machine.accept(&state)?[0] { sum.saturating_add(count) } else { sum })
    })
}
