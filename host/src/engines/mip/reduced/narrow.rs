//! Narrows each variable to what the others leave it in each row, in exact integers.

use std::collections::VecDeque;

use frontis_sdk::mip::Row;

use crate::engines::mip::program::{Column, Program};

/// A longer row waits until no short one is left, so that it is read a few times only.
const LONGEST_SHORT_ROW: usize = 32;

/// False if some row cannot hold.
pub(super) fn narrow(program: &Program, columns: &mut [Column]) -> bool {
    let is_long = |row: usize| usize::from(program.rows[row].terms.len() > LONGEST_SHORT_ROW);
    let mut queues = [VecDeque::new(), VecDeque::new()];
    (0..program.rows.len()).for_each(|row| queues[is_long(row)].push_back(row));
    let (mut is_waiting, mut narrowed) = (vec![true; program.rows.len()], Vec::new());
    while let Some(row) = queues.iter_mut().find_map(VecDeque::pop_front) {
        is_waiting[row] = false;
        // A row whose sums overflow is left to the plain checks.
        if narrow_by(&program.rows[row], columns, &mut narrowed) == Some(false) {
            return false;
        }
        for row in narrowed.drain(..).flat_map(|column| program.rows_of(column)) {
            if !std::mem::replace(&mut is_waiting[row], true) {
                queues[is_long(row)].push_back(row);
            }
        }
    }
    true
}

/// Says whether the row can hold, and notes the columns that it narrowed.
fn narrow_by(row: &Row, columns: &mut [Column], narrowed: &mut Vec<usize>) -> Option<bool> {
    let (mut least, mut most, mut widest) = (0_i128, 0_i128, 0);
    for &(variable, factor) in &row.terms {
        let Column { min, max, .. } = columns[variable.index()];
        let (one, other) = (factor.checked_mul(min)?, factor.checked_mul(max)?);
        (least, most) = (least.checked_add(one.min(other))?, most.checked_add(one.max(other))?);
        widest = widest.max(one.abs_diff(other));
    }
    let rise = row.max.map_or(Some(i128::MAX), |max| max.checked_sub(least))?;
    let fall = row.min.map_or(Some(i128::MAX), |min| most.checked_sub(min))?;
    if rise.min(fall) < 0 || rise.min(fall) as u128 >= widest {
        return Some(rise.min(fall) >= 0);
    }
    for &(variable, factor) in row.terms.iter().filter(|&&(_, factor)| factor != 0) {
        let column = &mut columns[variable.index()];
        let (size, width) = (factor.unsigned_abs(), column.max.abs_diff(column.min));
        let steps = |room: i128| match size * width <= room as u128 {
            true => width,
            false if column.integer => room as u128 / size,
            false => (room as u128).div_ceil(size),
        };
        let (above_min, below_max) = if factor > 0 { (rise, fall) } else { (fall, rise) };
        let min = column.max.checked_sub_unsigned(steps(below_max))?;
        let max = column.min.checked_add_unsigned(steps(above_min))?;
        if min > max {
            return Some(false);
        }
        // Smaller gains could go on for as long as the ranges are wide.
        if width > 0 && max.abs_diff(min) <= width / 2 {
            (column.min, column.max) = (min, max);
            narrowed.push(variable.index());
        }
    }
    Some(true)
}
