//! An exact objective as a series of goals that are small enough for floats.
//!
//! Costs of many digits are minimised by their leading digits first. Every solution that could still
//! be the best is then within a few units of that minimum. A new column takes this excess, and the
//! next goal is the excess together with the digits that were left out.

use frontis_sdk::mip::{Row, Sum, Variable};

use super::floats::greatest_common_divisor;
use crate::engines::mip::program::Column;
use crate::engines::mip::reduced::{Reduced, Terms};

/// Limits on one coefficient and on the whole goal. Within the first, a unit is far above the solver's
/// tolerances; within the second, it is well above the error of floats.
const ROBUST: [u128; 2] = [1 << 15, 1 << 24];
const DELICATE: [u128; 2] = [1 << 24, 1 << 33];

/// The cost of a solution is `offset + unit * value + rest`, where the rest is not negative.
pub(super) struct Goal {
    /// Those of the reduced program, then one for each excess.
    pub columns: Vec<Column>,
    /// For each excess, the row that makes it one.
    pub rows: Vec<Row>,
    /// The exact cost of each column.
    costs: Vec<i128>,
    offset: i128,
    unit: i128,
    /// Whether the solver's own margin for rounding a bound is too narrow for it.
    pub is_delicate: bool,
}

impl Goal {
    /// For a sum of integer variables of the program; `None` if it overflows.
    pub fn new(objective: &Terms, constant: i128, reduced: &Reduced) -> Option<Self> {
        let ((sum, offset), columns) = (reduced.sum(objective)?, reduced.columns.clone());
        let mut costs = vec![0; columns.len()];
        sum.equals(0).terms.into_iter().for_each(|(column, cost)| costs[column.index()] = cost);
        let offset = offset.checked_add(constant)?;
        Self { columns, rows: Vec::new(), costs, offset, unit: 1, is_delicate: false }.scaled()
    }

    fn scaled(mut self) -> Option<Self> {
        let sizes = || self.costs.iter().map(|cost| cost.unsigned_abs());
        let common = sizes().fold(0, greatest_common_divisor).max(1);
        let total = sizes().zip(&self.columns).try_fold(0_u128, |total, (size, column)| {
            total.checked_add(size.checked_mul(column.max as u128)?).filter(|&total| total < 1 << 125)
        })?;
        let (largest, total) = (sizes().max().unwrap_or(0) / common, total / common);
        let excess = |limits: [u128; 2]| largest.div_ceil(limits[0]).max(total.div_ceil(limits[1]));
        let is_last = excess(DELICATE) <= 1;
        self.is_delicate = is_last && excess(ROBUST) > 1;
        self.unit = (common * if is_last { 1 } else { excess(ROBUST) }) as i128;
        Some(self)
    }

    /// One for each column.
    pub fn coefficients(&self) -> impl Iterator<Item = i128> {
        self.costs.iter().map(|cost| cost.div_euclid(self.unit))
    }

    /// Whether there is no rest.
    pub fn is_last(&self) -> bool {
        self.costs.iter().all(|cost| cost % self.unit == 0)
    }

    /// A value that nothing is below.
    pub fn least_value(&self) -> i128 {
        self.coefficients().zip(&self.columns).map(|(factor, column)| factor.min(0) * column.max).sum()
    }

    /// A cost that no solution is below, if none is below this value.
    pub fn cost_at_least(&self, value: i128) -> i128 {
        self.offset.saturating_add(self.unit.saturating_mul(value))
    }

    /// The least value at which a solution cannot cost less than this.
    pub fn value_reaching(&self, cost: i128) -> i128 {
        (cost - 1 - self.offset).div_euclid(self.unit) + 1
    }

    /// The goal that decides among the solutions cheaper than `cutoff`, none of which is below `minimum` in
    /// this one. `None` if it would be no finer.
    pub fn next(mut self, minimum: i128, cutoff: i128) -> Option<Self> {
        let (excess, coarser) = (Variable(self.columns.len() as u32), self.unit);
        let sum = Sum::weighted(self.coefficients().zip((0..).map(Variable)));
        self.rows.push(sum.plus(-1, excess).at_most(minimum));
        self.columns.push(Column { min: 0, max: self.value_reaching(cutoff) - 1 - minimum, integer: true });
        self.offset = self.cost_at_least(minimum);
        self.costs.iter_mut().for_each(|cost| *cost = cost.rem_euclid(coarser));
        self.costs.push(coarser);
        self.scaled().filter(|finer| finer.unit < coarser)
    }
}
