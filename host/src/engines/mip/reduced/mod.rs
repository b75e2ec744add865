//! A program with as few variables as exact reasoning leaves.
//!
//! Fixed variables, twins and those that a plugin defined as a sum are replaced by what they stand for.
//! The columns that remain run from 0 to at most [`WIDEST`].

mod narrow;
mod twins;

use std::ops::Range;

use frontis_sdk::mip::{Row, Sum, Variable};

use super::program::{Column, Program};
use twins::Twins;

/// A wider integer is split into digits, and a wider real becomes a fraction of its range.
const WIDEST: i128 = 1 << 16;
const DIGIT: i128 = 1 << 8;

/// Variables with their coefficients.
pub(super) type Terms = [(Variable, i128)];

#[derive(Default)]
pub(super) struct Reduced {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// For each column, the program's variable that it comes from, and how far a step of it moves that.
    origins: Vec<(usize, i128)>,
    /// For each of the program's variables, a constant plus some of `terms`.
    images: Vec<(i128, Range<usize>)>,
    terms: Vec<(Variable, i128)>,
}

impl Reduced {
    /// With some items fixed to whether they are chosen. `None` if the rows then cannot hold.
    pub fn new(program: &Program, fixed: impl IntoIterator<Item = (usize, bool)>) -> Option<Self> {
        let mut ranges = program.columns.clone();
        for (item, is_chosen) in fixed {
            (ranges[item].min, ranges[item].max) = (is_chosen.into(), is_chosen.into());
        }
        if !narrow::narrow(program, &mut ranges) {
            return None;
        }
        let definitions = usable_definitions(program, &ranges);
        let mut twins = Twins::new(&program.rows, &ranges, |variable| definitions[variable].is_none());
        let mut reduced = Self::default();
        for (variable, range) in ranges.iter().enumerate() {
            let first = reduced.terms.len();
            let constant = match twins.leader(variable) {
                _ if range.min == range.max || definitions[variable].is_some() => range.min,
                (leader, _) if leader == variable => reduced.add_columns(variable, range),
                (leader, is_opposite) => {
                    let column = reduced.terms[reduced.images[leader].1.start].0;
                    reduced.terms.push((column, if is_opposite { -1 } else { 1 }));
                    if is_opposite { range.max } else { range.min }
                }
            };
            reduced.images.push((constant, first..reduced.terms.len()));
        }
        for (variable, row) in (0..).zip(definitions).filter_map(|(own, row)| Some((Variable(own), row?))) {
            let others: Vec<_> = row.terms.iter().copied().filter(|&(other, _)| other != variable).collect();
            let (sum, constant) = reduced.sum(&others).expect("a definition has small terms");
            let first = reduced.terms.len();
            reduced.terms.extend(sum.equals(0).terms);
            reduced.images[variable.index()] = (constant, first..reduced.terms.len());
        }
        let is_open = |row: &&Row| row.terms.iter().any(|(own, _)| !reduced.images[own.index()].1.is_empty());
        let rows: Vec<Row> = program.rows.iter().filter(is_open).filter_map(|row| reduced.row(row)).collect();
        reduced.rows.extend(rows);
        Some(reduced)
    }

    /// Appends the terms of a variable's image, and gives its constant.
    fn add_columns(&mut self, variable: usize, range: &Column) -> i128 {
        let (width, first) = (range.max.saturating_sub(range.min), self.terms.len());
        let mut add = |max, step| {
            self.terms.push((Variable(self.columns.len() as u32), step));
            self.columns.push(Column { min: 0, max, integer: range.integer });
            self.origins.push((variable, step));
        };
        if width <= WIDEST {
            add(width, 1);
        } else if !range.integer {
            add(1, width);
        } else {
            let steps = std::iter::successors(Some(1), |&step| DIGIT.checked_mul(step));
            steps.take_while(|&step| step <= width).for_each(|step| add((width / step).min(DIGIT - 1), step));
            let digits = self.terms[first..].iter().map(|&(digit, step)| (step, digit));
            self.rows.push(Sum::weighted(digits).at_most(width));
        }
        range.min
    }

    /// A sum of the program's variables as one of the columns and a constant; `None` if it overflows.
    pub fn sum(&self, terms: &Terms) -> Option<(Sum, i128)> {
        let (mut own, mut constant) = (Vec::with_capacity(terms.len()), 0_i128);
        for &(variable, factor) in terms {
            let (offset, image) = &self.images[variable.index()];
            constant = constant.checked_add(factor.checked_mul(*offset)?)?;
            for &(column, step) in &self.terms[image.clone()] {
                own.push((factor.checked_mul(step)?, column));
            }
        }
        own.iter().try_fold(0_i128, |total, (factor, _)| total.checked_add(factor.checked_abs()?))?;
        Some((Sum::weighted(own), constant))
    }

    /// One of the program's rows, on the columns; `None` if it overflows.
    pub fn row(&self, row: &Row) -> Option<Row> {
        let (sum, constant) = self.sum(&row.terms)?;
        let moved = |bound: Option<i128>| bound.and_then(|bound| bound.checked_sub(constant));
        Some(sum.within(moved(row.min), moved(row.max)))
    }

    /// The value of one of the program's variables.
    pub fn value(&self, variable: usize, columns: &[f64]) -> f64 {
        let (constant, image) = &self.images[variable];
        let terms =
            self.terms[image.clone()].iter().map(|&(column, step)| step as f64 * columns[column.index()]);
        *constant as f64 + terms.sum::<f64>()
    }

    /// The columns' values, from those of the program's variables.
    pub fn project(&self, value_of: impl Fn(usize) -> f64) -> Vec<f64> {
        let own = |(&(variable, step), column): (&(usize, i128), &Column)| {
            let (constant, image) = &self.images[variable];
            let steps = (value_of(variable) - *constant as f64) / step as f64;
            if image.len() > 1 { steps.floor() % (column.max + 1) as f64 } else { steps }
        };
        self.origins.iter().zip(&self.columns).map(own).collect()
    }

    /// Whether each column is part of the image of one of the program's first variables.
    pub fn columns_of_first(&self, variables: usize) -> impl Iterator<Item = bool> {
        self.origins.iter().map(move |&(variable, _)| variable < variables)
    }
}

/// For each variable, the row that defines it, if its range is whole and no other definition is involved.
fn usable_definitions<'a>(program: &'a Program, ranges: &[Column]) -> Vec<Option<&'a Row>> {
    let (mut definitions, mut is_used) = (vec![None; ranges.len()], vec![false; ranges.len()]);
    let is_small = |number: i128| number.unsigned_abs() <= WIDEST as u128;
    for &(position, variable) in &program.definitions {
        let (row, own) = (&program.rows[position], variable.index());
        let is_plain = |&(other, factor): &(Variable, i128)| {
            let Column { min, max, integer } = ranges[other.index()];
            integer && [min, max, factor].into_iter().all(is_small) && definitions[other.index()].is_none()
        };
        let is_sound = (row.min, row.max) == (Some(0), Some(0)) && row.terms.contains(&(variable, -1));
        if is_sound && row.terms.iter().all(is_plain) && !is_used[own] && ranges[own] == program.columns[own]
        {
            row.terms.iter().for_each(|(other, _)| is_used[other.index()] = true);
            definitions[own] = Some(row);
        }
    }
    definitions
}
