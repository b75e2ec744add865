//! Whether some auxiliary values satisfy a small program, by branch and bound. A plugin's tests link
//! no solver, and one that is independent of the host's is the better witness.

use super::posed::MOST_EXHAUSTED;
use super::sets::Set;
use super::simplex::{self, Bounded, Range, TOLERANCE};
use crate::mip::Row;
use crate::mip::client::{Declared, Written};

const MOST_BRANCHES: usize = 2000;
/// Bounds of real variables can creep for ever.
const MOST_PASSES: usize = 20;
/// With greater numbers, the tolerance of floats would hide a whole unit.
const LONGEST: i128 = 20_000;
/// The most auxiliary variables that are searched on a large graph.
const MOST_ON_LARGE: usize = 100;

pub(super) enum Answer {
    /// A value for each variable.
    Feasible(Vec<f64>),
    Infeasible,
    Undecided,
}

pub(super) fn is_too_long(row: &Row) -> bool {
    row.terms.iter().any(|(_, factor)| factor.saturating_abs() > LONGEST)
}

/// Whether a set satisfies a row over items alone, exactly.
pub(super) fn admits(row: &Row, set: Set) -> bool {
    let taken = row.terms.iter().filter(|(variable, _)| set >> variable.0 & 1 == 1);
    let sum = taken.fold(0_i128, |sum, &(_, factor)| sum.saturating_add(factor));
    row.min.is_none_or(|min| sum >= min) && row.max.is_none_or(|max| sum <= max)
}

/// Fixes the first `items` variables to a set, and searches for the rest.
pub(super) fn complete(program: &Written, items: usize, set: Set) -> Answer {
    let is_plain = |row: &&Row| row.terms.iter().all(|(variable, _)| variable.index() < items);
    if !program.rows.iter().filter(is_plain).all(|row| admits(row, set)) {
        return Answer::Infeasible;
    }
    let rows: Vec<Row> = program.rows.iter().filter(|row| !is_plain(row)).cloned().collect();
    let is_wide = |block: &Declared| block.min.saturating_abs().max(block.max) > LONGEST;
    let auxiliary: usize = program.blocks.iter().map(|block| block.count).sum();
    if rows.iter().any(is_too_long)
        || program.blocks.iter().any(is_wide)
        || (items > MOST_EXHAUSTED && auxiliary > MOST_ON_LARGE)
    {
        return Answer::Undecided;
    }
    let mut ranges: Vec<Range> = (0..items).map(|item| [(set >> item & 1) as f64; 2]).collect();
    let mut is_integer = vec![true; items];
    for block in &program.blocks {
        ranges.resize(ranges.len() + block.count, [block.min as f64, block.max as f64]);
        is_integer.resize(ranges.len(), block.integer);
    }
    let mut pending = vec![ranges];
    for _ in 0..MOST_BRANCHES {
        let Some(mut ranges) = pending.pop() else { return Answer::Infeasible };
        if !tighten(&rows, &is_integer, &mut ranges) {
            continue;
        }
        let mut values = match relax(&rows, &ranges) {
            Answer::Feasible(values) => values,
            Answer::Infeasible => continue,
            Answer::Undecided => break,
        };
        let is_fractional =
            |&at: &usize| is_integer[at] && (values[at] - values[at].round()).abs() > TOLERANCE;
        let Some(variable) = (0..values.len()).find(is_fractional) else {
            (0..values.len()).filter(|&at| is_integer[at]).for_each(|at| values[at] = values[at].round());
            return Answer::Feasible(values);
        };
        let mut above = ranges.clone();
        (ranges[variable][1], above[variable][0]) = (values[variable].floor(), values[variable].ceil());
        pending.extend([ranges, above]);
    }
    Answer::Undecided
}

fn bounds(row: &Row) -> Range {
    [row.min.map_or(f64::NEG_INFINITY, |min| min as f64), row.max.map_or(f64::INFINITY, |max| max as f64)]
}

fn scaled([low, high]: Range, factor: f64) -> Range {
    if factor >= 0.0 { [low * factor, high * factor] } else { [high * factor, low * factor] }
}

/// The least and the most that a row's sum can be.
fn reach(row: &Row, ranges: &[Range]) -> Range {
    let terms = row.terms.iter().map(|&(variable, factor)| scaled(ranges[variable.index()], factor as f64));
    terms.fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]])
}

/// Narrows each variable to what the others leave it in each row. False if a row cannot hold.
fn tighten(rows: &[Row], is_integer: &[bool], ranges: &mut [Range]) -> bool {
    for _ in 0..MOST_PASSES {
        let mut changed = false;
        for row in rows {
            let ([min, max], [least, most]) = (bounds(row), reach(row, ranges));
            if least > max + TOLERANCE || most < min - TOLERANCE {
                return false;
            }
            for &(variable, factor) in row.terms.iter().filter(|&&(_, factor)| factor != 0) {
                let (at, factor) = (variable.index(), factor as f64);
                let own = scaled(ranges[at], factor);
                let [mut low, mut high] =
                    scaled([min - (most - own[1]), max - (least - own[0])], 1.0 / factor);
                if is_integer[at] {
                    (low, high) = ((low - TOLERANCE).ceil(), (high + TOLERANCE).floor());
                }
                let (low, high) = (low.max(ranges[at][0]), high.min(ranges[at][1]));
                if low > high + TOLERANCE {
                    return false;
                }
                // Tiny gains would bring rounding errors up to the size of the tolerance.
                if (low - ranges[at][0]) + (ranges[at][1] - high) > 0.01 {
                    (ranges[at], changed) = ([low.min(high), high], true);
                }
            }
        }
        if !changed {
            break;
        }
    }
    true
}

/// Solves without integrality, on the variables that are still free and the rows that can still fail.
fn relax(rows: &[Row], ranges: &[Range]) -> Answer {
    let free: Vec<usize> = (0..ranges.len()).filter(|&at| ranges[at][0] < ranges[at][1]).collect();
    let can_fail = |row: &&Row| {
        let ([min, max], [least, most]) = (bounds(row), reach(row, ranges));
        least < min - TOLERANCE || most > max + TOLERANCE
    };
    let over_free = |row: &Row| {
        let (mut factors, mut fixed) = (vec![0.0; free.len()], 0.0);
        for &(variable, factor) in &row.terms {
            match free.binary_search(&variable.index()) {
                Ok(column) => factors[column] = factor as f64,
                Err(_) => fixed += factor as f64 * ranges[variable.index()][0],
            }
        }
        Bounded { factors, range: bounds(row).map(|bound| bound - fixed) }
    };
    let rows = rows.iter().filter(can_fail).map(over_free).collect();
    match simplex::solve(free.iter().map(|&at| ranges[at]).collect(), rows) {
        Answer::Feasible(own) => {
            let mut values: Vec<f64> = ranges.iter().map(|range| range[0]).collect();
            free.iter().zip(own).for_each(|(&at, value)| values[at] = value);
            Answer::Feasible(values)
        }
        other => other,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mip::client::{Declared, violation};
    use crate::mip::{Sum, Variable};

    fn program(count: usize, max: i128, integer: bool, rows: Vec<Row>) -> Written {
        Written {
            blocks: vec![Declared { count, max, integer, ..Declared::default() }],
            rows,
            ..Written::default()
        }
    }

    #[test]
    fn agrees_with_trying_every_integer_point() {
        let (mut random, mut feasible) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..2000 {
            let mut row = || {
                let sum = Sum::weighted((0..4).map(|variable| (random.i128(-3..=3), Variable(variable))));
                let min = random.i128(-4..5);
                sum.within(random.bool().then_some(min), Some(min + random.i128(0..3)))
            };
            let program = program(4, 3, true, vec![row(), row(), row()]);
            let holds = |values: &[f64]| program.rows.iter().all(|row| violation(row, values) <= 0.0);
            let exists =
                (0..256).any(|point: u32| holds(&[0, 2, 4, 6].map(|shift| f64::from(point >> shift & 3))));
            match complete(&program, 0, 0) {
                Answer::Feasible(values) => assert!(holds(&values) && exists),
                Answer::Infeasible => assert!(!exists),
                Answer::Undecided => panic!("undecided: {program:?}"),
            }
            feasible += usize::from(exists);
        }
        assert!((200..1800).contains(&feasible), "{feasible}");
    }

    #[test]
    fn an_odd_cycle_has_only_a_fractional_perfect_matching() {
        let rows = || (0..5).map(|edge| Sum::of([edge, (edge + 1) % 5].map(Variable)).equals(1)).collect();
        assert!(matches!(complete(&program(5, 1, true, rows()), 0, 0), Answer::Infeasible));
        assert!(
            matches!(complete(&program(5, 1, false, rows()), 0, 0), Answer::Feasible(values) if values == [0.5; 5])
        );
    }
}
