//! Counts and optima over ranges of keys.

use frontis_sdk::{Error, ErrorKind, Number, Result};
use num_bigint::BigUint;

use super::Key;
use crate::api::Problem;
use crate::model::{Objective, Options, Status};

pub(crate) const MOST_ROWS: usize = 100_000;

/// The answers for one combination of values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SweepRow {
    /// A value for each key that is varied.
    pub values: Vec<String>,
    /// The number of solutions, unless a limit was reached.
    pub count: Option<BigUint>,
    /// What is proven of the objective. Without one it is only set after a limit.
    pub status: Option<Status>,
    /// The best value found.
    pub value: Option<Number>,
    /// A value that no solution is better than.
    pub bound: Option<Number>,
    /// The first limit that was reached.
    pub stopped: Option<Error>,
}

impl Problem {
    /// A row for each combination of the keys' values, the last key varying fastest. A key is `KEY` or
    /// `PLUGIN.KEY`. A limit is no error: a row that reaches one says so.
    pub fn sweep<K: AsRef<str>, V: AsRef<str>>(
        &self,
        over: &[(K, Vec<V>)],
        objective: Option<&Objective>,
        options: &Options,
    ) -> Result<Vec<SweepRow>> {
        let (mut keys, mut cases) = (Vec::new(), vec![(Vec::new(), self.clone())]);
        for (name, values) in over {
            let key = Key::find(self, name.as_ref())?;
            if cases.len() * values.len() > MOST_ROWS || keys.contains(&key) {
                return Err(Error::input(format!(
                    "a sweep varies each key once, and has at most {MOST_ROWS} rows"
                )));
            }
            let vary = |(set, case): &(Vec<String>, Problem)| {
                let with = |value: &str| ([&set[..], &[value.to_owned()]].concat(), key.set(case, value));
                values.iter().map(V::as_ref).map(with).collect::<Vec<_>>()
            };
            cases = cases.iter().flat_map(vary).collect();
            keys.push(key);
        }
        // A bad value should not come to light hours in.
        cases.iter().try_for_each(|(_, case)| case.instance().map(drop))?;
        let options = &options.for_scratch()?;
        let blank = |(values, _): &(Vec<String>, _)| SweepRow {
            values: values.clone(),
            count: None,
            status: None,
            value: None,
            bound: None,
            stopped: None,
        };
        let mut rows: Vec<SweepRow> = cases.iter().map(blank).collect();
        let cases: Vec<&Problem> = cases.iter().map(|(_, case)| case).collect();
        // The optima come first, as a wide graph has them but no counts.
        if let Some(objective) = objective {
            optimize_each(&cases, objective, &mut rows, options)?;
        }
        cases.iter().zip(&mut rows).try_for_each(|(case, row)| count(case, row, options))?;
        Ok(rows)
    }
}

/// Each row gets an equal share of the time that is left. What the quick ones leave goes to the others.
fn optimize_each(
    cases: &[&Problem],
    objective: &Objective,
    rows: &mut [SweepRow],
    options: &Options,
) -> Result<()> {
    let (mut open, mut plans): (Vec<usize>, _) = ((0..rows.len()).collect(), vec![None; rows.len()]);
    for _ in 0..if options.deadline.is_some() { 2 } else { 1 } {
        for (done, &place) in open.iter().enumerate() {
            let mut own = options.with_share_of_time(open.len() - done);
            // A neighbour's plan is often a solution here too, or nearly.
            let earlier = plans[..=place]
                .iter()
                .rev()
                .find_map(Option::clone)
                .filter(|_| rows[..=place].iter().any(|row| row.stopped.is_some()));
            own.start = earlier.or(own.start);
            let (optimum, row) = (cases[place].optimize(objective, 1, &own)?, &mut rows[place]);
            (row.status, row.value) = (Some(optimum.status), optimum.value().cloned());
            // The second run may have had too little time to prove as much as the first.
            let maximizes = objective.aims().next().is_some_and(|(_, maximizes)| maximizes);
            let bounds = row
                .bound
                .take()
                .into_iter()
                .chain(optimum.bound)
                .filter(|_| optimum.status != Status::Infeasible);
            (row.bound, row.stopped) = (if maximizes { bounds.min() } else { bounds.max() }, optimum.stopped);
            plans[place] = optimum.solutions.into_iter().next().map(|(plan, _)| plan);
        }
        open.retain(|&place| rows[place].status == Some(Status::Limit));
    }
    Ok(())
}

fn count(case: &Problem, row: &mut SweepRow, options: &Options) -> Result<()> {
    // With an optimum in hand, a hopeless count is not worth filling the memory for.
    let counted = match row.status.is_some() && case.is_far_too_wide(options)? {
        true => Err(Error::limit("the solutions are too many to count exactly")),
        false => case.count(options),
    };
    match counted {
        Ok(count) => row.count = Some(count),
        Err(limit) if limit.kind() == ErrorKind::Limit => {
            row.status = row.status.or(Some(Status::Limit));
            row.stopped.get_or_insert(limit);
        }
        Err(error) => return Err(error),
    }
    Ok(())
}
