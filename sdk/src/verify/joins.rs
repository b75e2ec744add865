//! A constraint's joins, along a random vtree.

use super::Mistake;
use super::sets::{Halt, Set, Sets, members, smallest};
use super::trial::Trial;
use crate::Result;
use crate::joins::client::{accepted_among, ignored_edges};

pub(super) fn test(trial: &Trial) -> Result<(), Halt> {
    let (constraint, seed) = (&trial.posed.constraint, trial.posed.random().u64(..));
    let among: Option<Vec<Vec<u32>>> =
        trial.within().map(|sets| sets.iter().map(|&set| members(set).collect()).collect());
    let listed = accepted_among(constraint, seed, among.as_deref())?;
    if listed != accepted_among(constraint, seed, among.as_deref())? {
        let detail = "the joins are not deterministic: two runs along one vtree accepted different sets";
        return Err(Halt::fault(Mistake::Nondeterministic, None, detail));
    }
    let ignored = ignored_edges(constraint)?.iter().fold(0, |set: Set, edge| set | 1 << edge.0);
    if let Some(set) = smallest(trial.solutions.iter().filter(|&set| set & ignored != 0)) {
        return Err(Halt::fault(Mistake::Missing, set, "a solution holds an edge that the joins ignore"));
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
