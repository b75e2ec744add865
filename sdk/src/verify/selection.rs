//! A selection's set operations against its plain check, on families as other constraints might leave them.

use super::Mistake;
use super::algebra::PlainAlgebra;
use super::sets::{Halt, Set, Sets, demand_kept, members, smallest};
use super::trial::Trial;

/// The plain check compares pairs of members, so families stay small.
const MOST_MEMBERS: usize = 60;

pub(super) fn test(trial: &Trial) -> Result<(), Halt> {
    let mut random = trial.posed.random();
    for _ in 0..4 {
        let size = random.usize(..=MOST_MEMBERS);
        let family: Sets = random.choose_multiple(trial.scope.iter().copied(), size).into_iter().collect();
        let all: Vec<Vec<u32>> = family.iter().map(|&set| members(set).collect()).collect();
        let verdicts = trial.posed.constraint.check_among(&all, 0..all.len())?;
        let judged = || family.iter().copied().zip(&verdicts);
        let expected: Sets = judged().filter(|(_, fault)| fault.is_none()).map(|(set, _)| set).collect();
        let kept = PlainAlgebra::refine(&trial.posed, &family)?;
        let shown: Vec<String> = family.iter().map(|&set| trial.posed.show(set)).collect();
        let among = format!(" (among {})", shown.join(" "));
        demand_kept(&expected, &kept).map_err(|halt| halt.noting(&among))?;
        let extra: Option<Set> = smallest(kept.difference(&expected));
        if let Some((set, Some(fault))) = judged().find(|&(set, _)| Some(set) == extra) {
            let detail = format!("an extra set, which the plain check rejects: {fault}{among}");
            return Err(Halt::fault(Mistake::Extra, set, detail));
        }
    }
    Ok(())
}
