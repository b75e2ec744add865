//! What the two ways of merging edges share: their lengths, and caveats on the values that are lost.

use frontis_sdk::abi::Column;
use frontis_sdk::cells::{caveat_name, is_unset};
use frontis_sdk::{Number, Universe};

use super::graph::Draft;

/// The attribute that decides which of two edges stays.
pub fn lengths(draft: &Draft) -> Option<&Column> {
    draft.edge_columns.find("length").or_else(|| draft.edge_columns.find("weight"))
}

/// `None` if the length is not set. A faulty one always stays, so that it is reported when it is used.
pub fn exact(length: &str) -> Option<Result<Number, ()>> {
    (!is_unset(length))
        .then(|| length.parse::<Number>().ok().filter(|length| !length.is_negative()).ok_or(()))
}

/// The same segments summed in the opposite order differ in their last digits.
pub fn is_close(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-9 * one.abs()
}

/// Drops the second edge of each pair in favour of the first. Each attribute in which such `twins` differ
/// gets a caveat, but for the one that is `said` already.
pub fn absorb(draft: &mut Draft, mut pairs: Vec<[usize; 2]>, twins: &str, said: Option<&str>) {
    pairs.sort_unstable_by_key(|&[kept, lost]| kept.min(lost));
    let mut caveats = Vec::new();
    for Column { name, values, .. } in draft.edge_columns.all() {
        let differs = |&&[kept, lost]: &&[usize; 2]| match [kept, lost].map(|row| values.get(row)) {
            [a, b] if a == b || (is_unset(a) && is_unset(b)) => false,
            [a, b] => a.parse().ok().zip(b.parse().ok()).is_none_or(|(a, b)| !is_close(a, b)),
        };
        let mut unequal =
            pairs.iter().take_while(|&&[kept, lost]| kept.min(lost) < values.len()).filter(differs);
        // A course is the same from either end.
        if said != Some(name.as_str())
            && name != "geometry"
            && let Some(&[kept, lost]) = unequal.next()
        {
            let caveat = format!(
                "{}: merged {twins} differ in {name} in {} of the cases, such as {}, where {:?} is kept and {:?} lost",
                draft.source,
                1 + unequal.count(),
                draft.edge_name(kept),
                values.get(kept),
                values.get(lost)
            );
            caveats.push([caveat_name(Universe::Edges, name), caveat]);
        }
    }
    for [name, caveat] in caveats {
        match draft.properties.iter_mut().find(|[own, _]| *own == name) {
            Some([_, earlier]) => *earlier += &format!("; {caveat}"),
            None => draft.properties.push([name, caveat]),
        }
    }
    if !pairs.is_empty() {
        let mut kept = vec![true; draft.ends.len()];
        pairs.iter().for_each(|&[_, lost]| kept[lost] = false);
        draft.retain_edges(&kept);
    }
}
