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
        cases.into_iter().map(|(values, case)| solve(values, &case, objective, options)).collect()
    }
}

fn solve(
    values: Vec<String>,
    case: &Problem,
    objective: Option<&Objective>,
    options: &Options,
) -> Result<SweepRow> {
    let mut row = SweepRow { values, count: None, status: None, value: None, stopped: None };
    match case.count(options) {
        Ok(count) => row.count = Some(count),
        Err(limit) if limit.kind() == ErrorKind::Limit => {
            (row.status, row.stopped) = (Some(Status::Limit), Some(limit))
        }
        Err(error) => return Err(error),
    }
    if let Some(objective) = objective {
        let optimum = case.optimize(objective, 1, options)?;
        (row.status, row.value) = (Some(optimum.status), optimum.value().cloned());
        row.stopped = row.stopped.or(optimum.stopped);
    }
    Ok(row)
}
