//! How many members have each cost.

use frontis_sdk::Result;
use num_bigint::BigUint;

use super::counting::Count;
use super::{Circuit, Term};
use crate::model::Run;

/// Costs with their counts.
type Entries = Vec<(i128, Count)>;

/// Below this many entries, neither memory nor time needs watching.
const MANY: usize = 1 << 12;

/// Sorts by cost and adds up equal ones. The stable sort merges the runs that are already there.
fn coalesce(entries: &mut Entries) {
    entries.sort_by_key(|&(cost, _)| cost);
    entries.dedup_by(|(cost, count), (kept, sum)| {
        let is_equal = cost == kept;
        if is_equal {
            sum.add_product(&Count::Small(1), count);
        }
        is_equal
    });
}

impl Circuit {
    /// Each cost that some member has, ascending, with the number of those members.
    pub fn distribution(&self, costs: &[i128], run: &Run) -> Result<Vec<(i128, BigUint)>> {
        run.report("counting by value", 0, 0, "");
        let inner = |terms: &[Term], below: &[Entries]| {
            let (mut entries, mut distinct) = (Entries::new(), MANY);
            for term in terms {
                let mut halves = term.map(|half| &below[half as usize]);
                halves.sort_by_key(|half| half.len());
                for (shift, times) in halves[0] {
                    if halves[1].len() > MANY {
                        run.report("counting by value", 0, 0, format_args!("{} values", halves[1].len()));
                        run.check()?;
                        run.reserve(2 * (entries.len() + halves[1].len()) * size_of::<(i128, Count)>())?;
                    }
                    entries.extend(halves[1].iter().map(|(cost, count)| (cost + shift, times.times(count))));
                    if entries.len() > 4 * distinct {
                        coalesce(&mut entries);
                        distinct = distinct.max(entries.len());
                    }
                }
            }
            coalesce(&mut entries);
            entries.shrink_to_fit();
            Ok(entries)
        };
        let once = |cost| vec![(cost, Count::Small(1))];
        let all = self.fold_to_root(once(0), |item| once(costs[item]), inner, run)?.unwrap_or_default();
        Ok(all.into_iter().map(|(cost, count)| (cost, count.big().into_owned())).collect())
    }
}
