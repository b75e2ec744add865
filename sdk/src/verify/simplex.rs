//! A point within linear bounds, by the simplex method in the form without an objective, where each
//! row's sum is one more bounded variable.

use super::feasible::Answer;

pub(super) const TOLERANCE: f64 = 1e-7;
/// A smaller factor is a rounding error, and no pivot.
const NEGLIGIBLE: f64 = 1e-9;
const MOST_PIVOTS: usize = 5000;

/// The least and the greatest value.
pub(super) type Range = [f64; 2];

pub(super) struct Bounded {
    pub factors: Vec<f64>,
    pub range: Range,
}

/// The variables' ranges must be finite.
pub(super) fn solve(mut ranges: Vec<Range>, rows: Vec<Bounded>) -> Answer {
    let count = ranges.len();
    let mut values: Vec<f64> = ranges.iter().map(|range| range[0]).collect();
    values.resize(count + rows.len(), 0.0);
    ranges.extend(rows.iter().map(|row| row.range));
    // Each basic variable is a row of the table times the free ones, which are always within range.
    let mut table: Vec<Vec<f64>> = rows.into_iter().map(|row| row.factors).collect();
    let (mut free, mut basic): (Vec<usize>, Vec<usize>) =
        ((0..count).collect(), (count..values.len()).collect());
    for _ in 0..MOST_PIVOTS {
        for (row, &variable) in table.iter().zip(&basic) {
            values[variable] = row.iter().zip(&free).map(|(factor, &other)| factor * values[other]).sum();
        }
        let nearest = |variable: usize| values[variable].max(ranges[variable][0]).min(ranges[variable][1]);
        let shortfall = |row: usize| nearest(basic[row]) - values[basic[row]];
        // Always the lowest variable (Bland's rule), so that no basis comes back.
        let violated = (0..basic.len()).filter(|&row| shortfall(row).abs() > TOLERANCE);
        let Some(row) = violated.min_by_key(|&row| basic[row]) else {
            values.truncate(count);
            return Answer::Feasible(values);
        };
        let can_help = |&column: &usize| {
            let (factor, value, [low, high]) =
                (table[row][column], values[free[column]], ranges[free[column]]);
            factor.abs() > NEGLIGIBLE
                && if factor * shortfall(row) > 0.0 { value < high } else { value > low }
        };
        let Some(column) = (0..count).filter(can_help).min_by_key(|&column| free[column]) else {
            return Answer::Infeasible;
        };
        values[basic[row]] = nearest(basic[row]);
        pivot(&mut table, row, column);
        std::mem::swap(&mut basic[row], &mut free[column]);
    }
    Answer::Undecided
}

/// Solves a row for the variable of a column, and substitutes that into the other rows.
fn pivot(table: &mut [Vec<f64>], row: usize, column: usize) {
    let mut solved = std::mem::take(&mut table[row]);
    let pivot = std::mem::replace(&mut solved[column], -1.0);
    solved.iter_mut().for_each(|factor| *factor /= -pivot);
    for other in table.iter_mut().filter(|other| other.get(column).is_some_and(|&factor| factor != 0.0)) {
        let factor = std::mem::take(&mut other[column]);
        other.iter_mut().zip(&solved).for_each(|(own, solved)| *own += factor * solved);
    }
    table[row] = solved;
}
