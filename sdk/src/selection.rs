//! Selections: constraints that judge a set by the solutions of all the others.

use crate::client::topic;
use crate::{Algebra, Capability, Constraint, Definition, Family, Result, Solution};

/// The capability to choose among the solutions of all other constraints, as `minimal` does.
///
/// The host solves the others first, by any engine that builds a diagram. Several selections each get
/// that same family, and a solution must be kept by all. [`Constraint::check`] holds only what one set
/// shows by itself, often nothing. A plugin with this capability is asked for no other.
pub trait Selection: Constraint {
    /// Its plain check: why `solution` is not kept, among `all` the solutions of the other constraints.
    fn check_among(&self, solution: &Solution, all: &[Solution]) -> Result<(), String>;

    /// The members of `family` that are kept.
    fn select(&self, algebra: &mut Algebra, family: Family) -> Result<Family>;
}

impl<T: Selection> Definition<T> {
    /// Adds its [`Selection`].
    pub fn selection(mut self) -> Self {
        self.select = Some(T::select);
        self.with_capability(Capability::Selection).answering(
            topic::CHECK_AMONG,
            |own, setup, (sets, some): (Vec<Vec<usize>>, std::ops::Range<usize>)| {
                let all: Vec<Solution> = sets
                    .into_iter()
                    .map(|items| Solution::new(&setup.graph, setup.universe, items))
                    .collect();
                let verdict = |one| own.check(one).and_then(|()| own.check_among(one, &all)).err();
                Ok(all[some].iter().map(verdict).collect::<Vec<_>>())
            },
        )
    }
}
