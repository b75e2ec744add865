//! A program in numbers that every solver takes, and what that costs in exactness.

use frontis_sdk::Number;
use frontis_sdk::mip::Row;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::engines::mip::{Column, Program};
use crate::model::Costs;

/// A row or a variable with numbers of more digits is divided by a power of ten.
const MOST_DIGITS: usize = 9;
/// It then has this many before the point and after it: as many as a float holds.
const SCALED_DIGITS: usize = 6;
const DECIMALS: usize = 9;
/// Solvers take a value within a millionth of an integer for that, which beyond this is a whole unit.
const MOST_SAFE_DIGITS: usize = 6;
/// Solvers refuse larger costs, or take them for infinite.
const LARGEST_COST: f64 = 1e15;

#[derive(Clone, Copy)]
pub(super) enum Relation {
    AtLeast,
    AtMost,
    Equal,
}

/// A row with one bound.
pub(super) struct Side {
    pub terms: Vec<(usize, String)>,
    pub relation: Relation,
    pub bound: String,
}

pub(super) struct Variable {
    pub min: String,
    pub max: String,
    pub integer: bool,
    /// In the objective as the file has it.
    pub cost: f64,
}

pub(super) struct Numbers {
    pub variables: Vec<Variable>,
    pub sides: Vec<Side>,
    pub constant: f64,
    pub maximize: bool,
    /// How it differs from the exact program, in sentences.
    pub warnings: Vec<String>,
}

impl Numbers {
    /// Unless it `may_maximize`, an objective to maximise is negated.
    pub fn new(program: &Program, costs: &Costs, may_maximize: bool) -> Self {
        let shift_of =
            |column: &Column| shift_for(&column.min.unsigned_abs().max(column.max.unsigned_abs()).into());
        let shifts: Vec<usize> = program.columns.iter().map(shift_of).collect();
        let declared = program.columns.iter().zip(&shifts).map(|(column, &shift)| Variable {
            min: decimal(&column.min.into(), shift, -1),
            max: decimal(&column.max.into(), shift, 1),
            integer: column.integer && shift == 0,
            cost: 0.0,
        });
        let (variables, maximize) = (declared.collect(), costs.value(1) < costs.value(0));
        let mut numbers =
            Self { variables, sides: Vec::new(), constant: 0.0, maximize, warnings: Vec::new() };
        let rows = program.rows.iter().chain(&program.cuts);
        let delicate = rows.filter(|row| numbers.add_row(row, &shifts) > MOST_SAFE_DIGITS).count();
        if delicate > 0 {
            numbers.warnings.push(format!(
                "floats cannot hold the model exactly: {delicate} of its rows have coefficients of more than \
                 {MOST_SAFE_DIGITS} digits, so a solver may misjudge a solution at a bound. Round the weights, \
                 or check its answer"
            ));
        }
        numbers.set_objective(program, costs, &shifts, may_maximize);
        numbers
    }

    /// Gives the digits of its largest coefficient.
    fn add_row(&mut self, row: &Row, shifts: &[usize]) -> usize {
        let in_units =
            row.terms.iter().map(|&(own, factor)| (own.index(), factor * power(shifts[own.index()])));
        let terms: Vec<(usize, BigInt)> = in_units.collect();
        let largest = terms.iter().map(|(_, factor)| factor.abs()).max().unwrap_or_default();
        let shift = shift_for(&largest);
        let sides = match row.min == row.max && shift <= DECIMALS {
            true => [(Relation::Equal, 0, row.min), (Relation::Equal, 0, None)],
            false => [(Relation::AtLeast, -1, row.min), (Relation::AtMost, 1, row.max)],
        };
        for (relation, outward, bound) in sides {
            // A bound beyond any solver's infinity means the same as one just short of that.
            let far = power(shift + 19);
            let Some(bound) = bound.map(|bound| BigInt::from(bound).clamp(-&far, far)) else { continue };
            let rounded = terms.iter().map(|(column, factor)| (*column, decimal(factor, shift, -outward)));
            let terms = rounded.filter(|(_, factor)| factor != "0").collect();
            self.sides.push(Side { terms, relation, bound: decimal(&bound, shift, outward) });
        }
        largest.to_string().len()
    }

    fn set_objective(&mut self, program: &Program, costs: &Costs, shifts: &[usize], may_maximize: bool) {
        let (zero, mut is_exact) = (costs.value(0), true);
        let mut float = |number: Number| {
            is_exact &= number.to_f64().to_string().trim_start_matches(['-', '0', '.']).len() <= 15;
            number.to_f64()
        };
        self.constant = float(costs.value(program.constant));
        for &(own, cost) in &program.objective {
            self.variables[own.index()].cost =
                float(&costs.value(cost) - &zero) * 10_f64.powi(shifts[own.index()] as i32);
        }
        if !is_exact {
            self.warnings
                .push("floats cannot hold the objective exactly: a solver may miss its last digits".into());
        }
        let largest = self.variables.iter().map(|own| own.cost.abs()).fold(self.constant.abs(), f64::max);
        let mut divisor = 1.0;
        if largest >= LARGEST_COST {
            divisor = 10_f64.powi(largest.log10() as i32 + 1 - MOST_DIGITS as i32);
            self.warnings.push(format!("the objective is divided by {divisor:e}"));
        }
        if self.maximize && !may_maximize {
            (self.maximize, divisor) = (false, -divisor);
            self.warnings
                .push("the objective is negated, as not every solver reads MPS files that maximise".into());
        }
        // Adding zero turns a negative zero into a plain one.
        let all = self.variables.iter_mut().map(|own| &mut own.cost).chain([&mut self.constant]);
        all.for_each(|cost| *cost = *cost / divisor + 0.0);
    }
}

fn power(exponent: usize) -> BigInt {
    BigInt::from(10).pow(exponent as u32)
}

/// The power of ten that numbers up to this one are divided by.
fn shift_for(largest: &BigInt) -> usize {
    Some(largest.to_string().len())
        .filter(|&digits| digits > MOST_DIGITS)
        .map_or(0, |digits| digits - SCALED_DIGITS)
}

/// `number / 10^shift`, rounded down if `direction` is negative and up if it is positive.
fn decimal(number: &BigInt, shift: usize, direction: i32) -> String {
    if shift == 0 {
        return number.to_string();
    }
    let (decimals, lost) = (shift.min(DECIMALS), power(shift.saturating_sub(DECIMALS)));
    let rest = number % &lost;
    let is_short = !rest.is_zero() && rest.signum() == direction.into();
    let kept = number / lost + if is_short { direction } else { 0 };
    let digits = format!("{:0>width$}", kept.abs().to_string(), width = decimals + 1);
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let sign = if kept.is_negative() { "-" } else { "" };
    format!("{sign}{whole}.{}", fraction.trim_end_matches('0')).trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_rounded_the_way_they_are_told() {
        let shown = |number: i64, shift, direction| decimal(&number.into(), shift, direction);
        assert_eq!([shown(1_250, 2, 1), shown(-300, 2, -1), shown(7, 0, 1)], ["12.5", "-3", "7"]);
        assert_eq!([shown(30_000_000_000_000_004, 11, -1), shown(4, 11, -1)], ["300000", "0"]);
        assert_eq!(
            [shown(30_000_000_000_000_004, 11, 1), shown(-4, 11, -1)],
            ["300000.000000001", "-0.000000001"]
        );
    }
}
