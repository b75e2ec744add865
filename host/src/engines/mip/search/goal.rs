//! An exact objective as a series of goals that are small enough for floats.
//!
//! Costs of many digits are minimised by their leading digits first. Every solution that could still
//! be the best is then within a few units of that minimum. A new variable takes this excess, and the
//! next goal is the excess together with the digits that were left out.

use frontis_sdk::mip::{Row, Sum, Variable};

use crate::engines::mip::program::Column;

/// The limits on one coefficient and on the whole goal, within which a unit is well above the
/// solver's tolerances.
const LARGEST_COEFFICIENT: i128 = 1 << 18;
const LARGEST_TOTAL: i128 = 1 << 29;

/// The cost of a solution is `offset + unit * value + rest`, where the rest is not negative.
pub(super) struct Goal {
    /// The exact cost of each item, then of each excess.
    costs: Vec<i128>,
    offset: i128,
    unit: i128,
    items: usize,
    /// The program's variable for the first excess.
    first_excess: usize,
    pub excesses: Vec<Excess>,
}

/// How far an earlier goal is above its minimum.
pub(super) struct Excess {
    coefficients: Vec<i128>,
    minimum: i128,
    pub column: Column,
    pub row: Row,
}

impl Goal {
    pub fn new(costs: &[i128], column_count: usize) -> Self {
        let (items, excesses) = (costs.len(), Vec::new());
        Self { costs: costs.to_vec(), offset: 0, unit: 1, items, first_excess: column_count, excesses }
            .scaled()
    }

    fn scaled(mut self) -> Self {
        let common =
            self.costs.iter().fold(0, |common, cost| greatest_common_divisor(common, cost.abs())).max(1);
        let ranges = std::iter::repeat_n(1, self.items).chain(self.excesses.iter().map(|one| one.column.max));
        let total: i128 =
            self.costs.iter().zip(ranges).map(|(cost, range)| cost.abs() / common * range).sum();
        let largest = self.costs.iter().map(|cost| cost.abs() / common).max().unwrap_or(0);
        self.unit = common * (1 + (largest / LARGEST_COEFFICIENT).max(total / LARGEST_TOTAL));
        self
    }

    fn coefficients(&self) -> impl Iterator<Item = i128> {
        self.costs.iter().map(|cost| cost.div_euclid(self.unit))
    }

    /// Its coefficients, each with its variable.
    pub fn terms(&self) -> impl Iterator<Item = (i128, Variable)> {
        let variables = (0..self.items).chain(self.first_excess..).map(|position| Variable(position as u32));
        self.coefficients().zip(variables)
    }

    /// Its value at a set of items; `None` if an earlier goal has ruled the set out.
    pub fn value(&self, items: &[u32]) -> Option<i128> {
        let mut excesses = Vec::new();
        let sum = |coefficient: &dyn Fn(usize) -> i128, excesses: &[i128]| -> i128 {
            let of_excesses = excesses.iter().zip(self.items..).map(|(excess, at)| excess * coefficient(at));
            items.iter().map(|&item| coefficient(item as usize)).chain(of_excesses).sum()
        };
        for earlier in &self.excesses {
            let excess = sum(&|at| earlier.coefficients[at], &excesses) - earlier.minimum;
            excesses.push((0..=earlier.column.max).contains(&excess).then_some(excess)?);
        }
        Some(sum(&|at| self.costs[at].div_euclid(self.unit), &excesses))
    }

    /// A value that no set is below.
    pub fn least_value(&self) -> i128 {
        self.coefficients().map(|coefficient| coefficient.min(0)).sum()
    }

    /// A cost that no solution is below, if none is below this value.
    pub fn cost_at_least(&self, value: i128) -> i128 {
        self.offset + self.unit * value
    }

    /// The goal that decides among the solutions no dearer than `best_cost`, given this one's minimum.
    pub fn next(mut self, minimum: i128, best_cost: i128) -> Self {
        self.offset = self.cost_at_least(minimum);
        let column = Column { min: 0, max: (best_cost - self.offset) / self.unit, integer: true };
        let excess = Variable((self.first_excess + self.excesses.len()) as u32);
        let row = Sum::weighted(self.terms()).plus(-1, excess).at_most(minimum);
        self.excesses.push(Excess { coefficients: self.coefficients().collect(), minimum, column, row });
        self.costs.iter_mut().for_each(|cost| *cost = cost.rem_euclid(self.unit));
        self.costs.push(self.unit);
        self.scaled()
    }
}

fn greatest_common_divisor(mut one: i128, mut other: i128) -> i128 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}
