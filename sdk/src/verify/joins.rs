//! A constraint's joins, along a random vtree.

use super::Mistake;
use super::trial::{Halt, Set, Sets, Trial, smallest};
use crate::joins::client::accepted_sets;

pub(super) fn test(trial: &Trial) -> Result<(), Halt> {
    let (constraint, seed) = (&trial.posed.constraint, trial.posed.random().u64(..));
    let listed = accepted_sets(constraint, seed)?;
    if listed != accepted_sets(constraint, seed)? {
        let detail = "the joins are not deterministic: two runs along one vtree accepted different sets";
        return Err(Halt::fault(Mistake::Nondeterministic, None, detail));
    }
    let sets = listed.iter().map(|items| items.iter().fold(0, |set: Set, item| set | 1 << item));
    let mut accepted = Sets::new();
    let repeated: Sets = sets.filter(|set| trial.scope.contains(set) && !accepted.insert(*set)).collect();
    match smallest(&repeated) {
        Some(set) => {
            Err(Halt::fault(Mistake::Duplicate, set, "a set is reached twice, and would be counted twice"))
        }
        None => trial.compare(&trial.solutions, &accepted),
    }
}
