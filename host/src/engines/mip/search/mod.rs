//! Solve, ask for violated rows, and solve again.

mod candidates;
mod ffi;
mod floats;
mod goal;
mod integral;
mod relaxation;
mod stage;
mod walk;

use std::collections::{BTreeSet, HashSet};

use frontis_sdk::mip::{Row, Sum, Variable};
use frontis_sdk::{Error, ErrorKind, Result};

use super::{Program, Task};
use crate::model::{Found, Run};
use goal::Goal;
use stage::Stage;

/// What is kept from one solve to the next.
struct Search<'a> {
    program: &'a mut Program,
    task: Task<'a>,
    run: &'a Run,
    /// How many of the program's rows it started with. The others are cuts.
    starting_rows: usize,
    /// Solutions with their costs that are not yet part of the answer.
    known: BTreeSet<(i128, Vec<u32>)>,
    /// Solutions that the solver is not to propose again.
    excluded: BTreeSet<Vec<u32>>,
    /// Those that are part of the answer.
    given: HashSet<Vec<u32>>,
    /// A cost that no solution outside the answer is below.
    bound: i128,
    /// Whether the solver has proposed a set that is no solution.
    has_refused: bool,
    seed: u64,
}

pub(super) fn best(program: &mut Program, task: Task, run: &Run) -> Result<Found> {
    let mut search = Search {
        starting_rows: program.rows.len(),
        program,
        task,
        run,
        known: BTreeSet::new(),
        excluded: BTreeSet::new(),
        given: HashSet::new(),
        bound: task.costs.plain_sum()?.iter().map(|&cost| cost.min(0)).sum(),
        has_refused: false,
        seed: 0,
    };
    let mut found = Found::default();
    while found.solutions.len() < task.top {
        match search.next_best() {
            Ok(Some(items)) => found.solutions.push(items),
            Ok(None) => break,
            Err(limit) if limit.kind() == ErrorKind::Limit => {
                found.bound =
                    Some(found.solutions.first().map_or(Ok(search.bound), |first| task.costs.of(first))?);
                found.solutions.extend(search.known.into_iter().map(|(_, items)| items));
                found.solutions.truncate(task.top);
                return Ok(Found { stopped: Some(limit), ..found });
            }
            Err(error) => return Err(error),
        }
    }
    Ok(found)
}

impl Search<'_> {
    /// The cheapest solution that is not yet part of the answer.
    fn next_best(&mut self) -> Result<Option<Vec<u32>>> {
        if self.task.instance.item_count() == 0 {
            self.offer(Vec::new())?;
        } else {
            let mut goal = Goal::new(self.task.costs.plain_sum()?, self.program.columns.len());
            while !self.is_proven() {
                let minimum = Stage::new(self, &goal).minimum()?;
                let (Some(minimum), Some(&(cost, _))) = (minimum, self.known.first()) else { break };
                goal = goal.next(minimum, cost);
            }
        }
        let Some((_, items)) = self.known.pop_first() else { return Ok(None) };
        self.excluded.insert(items.clone());
        self.given.insert(items.clone());
        Ok(Some(items))
    }

    fn is_proven(&self) -> bool {
        self.known.first().is_some_and(|&(cost, _)| cost <= self.bound)
    }

    /// Keeps a set if it is a solution, and says whether it is one.
    fn offer(&mut self, items: Vec<u32>) -> Result<bool> {
        let passes = self.task.instance.passes(&items)?;
        if passes && !self.given.contains(&items) {
            self.known.insert((self.task.costs.of(&items)?, items));
        }
        Ok(passes)
    }

    /// The row that only this one set violates.
    fn no_good(&self, items: &[u32]) -> Row {
        let sign = |item: u32| if items.binary_search(&item).is_ok() { -1 } else { 1 };
        let all = 0..self.task.instance.item_count() as u32;
        Sum::weighted(all.map(|item| (sign(item), Variable(item)))).at_least(1 - items.len() as i128)
    }

    fn report(&self) {
        let value = |cost: i128| self.task.costs.value(cost);
        let best = self.known.first().map_or("none".to_owned(), |&(cost, _)| value(cost).to_string());
        let (bound, rows) = (value(self.bound), self.program.rows.len());
        let steps = if self.task.top > 1 { self.task.top } else { 0 };
        self.run.report(
            "searching",
            self.given.len(),
            steps,
            format_args!("best {best}, bound {bound}, {rows} rows"),
        );
    }
}

/// Nothing more can be proven, but what is known still holds: so it counts as a limit.
fn solver_failed(run: &Run) -> Error {
    run.stopped("HiGHS gave up")
}
