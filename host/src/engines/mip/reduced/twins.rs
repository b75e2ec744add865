//! Variables of two values that an equation makes equal, or opposite.

use frontis_sdk::mip::Row;

use crate::engines::mip::program::Column;

/// For each variable, one that decides it, and whether that is at its maximum when this is at its minimum.
pub(super) struct Twins(Vec<(u32, bool)>);

impl Twins {
    /// Only the variables that `may_join` are given a twin.
    pub fn new(rows: &[Row], columns: &[Column], may_join: impl Fn(usize) -> bool) -> Self {
        let mut twins = Self((0..columns.len() as u32).map(|own| (own, false)).collect());
        for row in rows.iter().filter(|row| row.min == row.max) {
            if let Some(([one, other], are_opposite)) = pair_in(row, columns)
                && may_join(one)
                && may_join(other)
            {
                let [(one, flipped), (other, also_flipped)] = [one, other].map(|own| twins.leader(own));
                if one != other {
                    twins.0[one.max(other)] = (one.min(other) as u32, are_opposite ^ flipped ^ also_flipped);
                }
            }
        }
        twins
    }

    /// The first variable of those that decide each other, and whether this one is its opposite.
    pub fn leader(&mut self, mut variable: usize) -> (usize, bool) {
        let mut is_opposite = false;
        while self.0[variable].0 as usize != variable {
            let (parent, flipped) = self.0[variable];
            let (next, also_flipped) = self.0[parent as usize];
            self.0[variable] = (next, flipped ^ also_flipped);
            (variable, is_opposite) = (next as usize, is_opposite ^ flipped ^ also_flipped);
        }
        (variable, is_opposite)
    }
}

/// The only two free variables of an equation, and whether they are opposite.
fn pair_in(row: &Row, columns: &[Column]) -> Option<([usize; 2], bool)> {
    let is_free = |column: &Column| column.min < column.max;
    let mut free =
        row.terms.iter().filter(|(variable, factor)| *factor != 0 && is_free(&columns[variable.index()]));
    let (&(one, factor), &(other, other_factor), None) = (free.next()?, free.next()?, free.next()) else {
        return None;
    };
    let is_bit = |column: &Column| column.integer && column.min + 1 == column.max;
    let pair =
        Some([one.index(), other.index()]).filter(|pair| pair.iter().all(|&own| is_bit(&columns[own])))?;
    let rest = row.terms.iter().try_fold(row.min?, |rest, &(variable, factor)| {
        rest.checked_sub(factor.checked_mul(columns[variable.index()].min)?)
    })?;
    let are_opposite = factor == other_factor && rest == factor;
    (are_opposite || (factor == -other_factor && rest == 0)).then_some((pair, are_opposite))
}
