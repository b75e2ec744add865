//! Exact cuts for a point that violates a row by less than the rounding of its coefficients.

use frontis_sdk::mip::{Row, Sum, Variable};

use crate::engines::mip::program::Column;

/// A coefficient this many times below the largest is lost in the rounding, or nearly.
const FAR_SMALLER: i128 = 1 << 10;

/// A 0-1 column, or its complement, with a positive weight.
#[derive(Clone, Copy)]
struct Literal {
    weight: i128,
    column: Variable,
    is_complement: bool,
    holds: bool,
}

/// Rows that the row implies and these integral values violate; none unless its 0-1 columns alone do.
pub(super) fn covers(row: &Row, columns: &[Column], values: &[f64]) -> Vec<Row> {
    let sides = [(1, row.max), (-1, row.min.map(i128::saturating_neg))];
    sides
        .into_iter()
        .filter_map(|(sign, most)| of_side(row, sign, most?, columns, values))
        .flatten()
        .collect()
}

fn of_side(row: &Row, sign: i128, mut room: i128, columns: &[Column], values: &[f64]) -> Option<Vec<Row>> {
    let mut literals = Vec::new();
    for &(column, factor) in &row.terms {
        let (Column { max, integer, .. }, is_complement) = (columns[column.index()], sign * factor < 0);
        room = room.checked_sub((sign * factor).min(0).checked_mul(max)?)?;
        let holds = (values[column.index()] > 0.5) != is_complement;
        literals.extend((integer && max == 1).then_some(Literal {
            weight: factor.abs(),
            column,
            is_complement,
            holds,
        }));
    }
    let load =
        |literals: &[Literal]| literals.iter().filter(|own| own.holds).map(|own| own.weight).sum::<i128>();
    if load(&literals) <= room {
        return None;
    }
    literals.sort_by_key(|own| std::cmp::Reverse(own.weight));

    // The heaviest that hold, until they overflow. Any as heavy as the first could stand in for one.
    let mut left = room;
    let fits = |own: &&Literal| {
        left -= own.weight;
        left + own.weight >= 0
    };
    let cover: Vec<&Literal> = literals.iter().filter(|own| own.holds).take_while(fits).collect();
    let heaviest = cover.first().map_or(0, |first| first.weight);
    let heavier = literals.iter().filter(|own| !own.holds && own.weight >= heaviest);
    let mut rows = vec![at_most(heavier.chain(cover.clone()).map(|own| (1, own)), cover.len() as i128 - 1)];

    // While the heavy ones stay, the light ones share what is left: a row at their own, finer scale.
    let (heavy, light) =
        literals.split_at(literals.partition_point(|own| own.weight > heaviest / FAR_SMALLER));
    let left = room - load(heavy);
    if left >= 0 && !light.is_empty() {
        let relief = light.iter().map(|own| own.weight).sum::<i128>() - left;
        let staying: Vec<_> = heavy.iter().filter(|own| own.holds).map(|own| (relief, own)).collect();
        let most = relief.checked_mul(staying.len() as i128)?.checked_add(left)?;
        rows.push(at_most(light.iter().map(|own| (own.weight, own)).chain(staying), most));
    }
    Some(rows)
}

fn at_most<'a>(terms: impl Iterator<Item = (i128, &'a Literal)>, mut most: i128) -> Row {
    let signed = terms.map(|(factor, own)| {
        most -= if own.is_complement { factor } else { 0 };
        (if own.is_complement { -factor } else { factor }, own.column)
    });
    Sum::weighted(signed).at_most(most)
}

#[cfg(test)]
mod tests {
    use frontis_sdk::mip::client::violation;

    use super::*;

    #[test]
    fn covers_cut_off_the_point_and_no_point_of_the_row() {
        let mut random = fastrand::Rng::with_seed(1);
        let columns = [Column { min: 0, max: 1, integer: true }; 6];
        let values = |point: u32| [0, 1, 2, 3, 4, 5].map(|at| f64::from(point >> at & 1));
        for _ in 0..1000 {
            let factors = [(); 6]
                .map(|()| 10_i128.pow(4 * random.u32(..3)) * random.i128(-3..=3) + random.i128(..).signum());
            let near = factors.iter().filter(|_| random.bool()).sum::<i128>();
            let sum = Sum::weighted(factors.into_iter().zip((0..6).map(Variable)));
            let row = if random.bool() { sum.at_most(near) } else { sum.at_least(near) };
            let point = values(random.u32(..64));
            let cuts = covers(&row, &columns, &point);
            assert_eq!(cuts.is_empty(), violation(&row, &point) <= 0.0);
            assert!(cuts.iter().all(|cut| violation(cut, &point) >= 1.0));
            for kept in (0..64).map(values).filter(|other| violation(&row, other) <= 0.0) {
                assert!(cuts.iter().all(|cut| violation(cut, &kept) <= 0.0), "{row:?}: {cuts:?}");
            }
        }
    }
}
