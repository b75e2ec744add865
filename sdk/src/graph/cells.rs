//! What the text of a cell or an id means, whichever program wrote it.

use super::Universe;

/// As R, pandas, Excel, SQL and people write "nothing".
const UNSET: [&str; 15] =
    ["", "na", "n/a", "#n/a", "#na", "<na>", "n.a.", "null", "\\n", "none", "nan", "-", "--", "–", "—"];
/// Spreadsheets translate their truth values.
const TRUE: [&str; 21] = [
    "true",
    "t",
    "yes",
    "y",
    "on",
    "x",
    "✓",
    "✔",
    "wahr",
    "ja",
    "vrai",
    "oui",
    "verdadero",
    "verdadeiro",
    "vero",
    "si",
    "sí",
    "sim",
    "waar",
    "tosi",
    "kyllä",
];
const FALSE: [&str; 16] = [
    "false", "f", "no", "n", "off", "falsch", "nein", "faux", "non", "falso", "não", "onwaar", "nee", "nej",
    "epätosi", "ei",
];

/// Whether a cell stands for no value.
pub fn is_unset(cell: &str) -> bool {
    let cell = cell.trim();
    cell.len() <= 4 && UNSET.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The value of a word for true or false.
pub fn truth(cell: &str) -> Option<bool> {
    let word = cell.trim().to_lowercase();
    let is_true = TRUE.contains(&word.as_str());
    (is_true || FALSE.contains(&word.as_str())).then_some(is_true)
}

/// The name of the property that holds the caveat on an attribute.
pub fn caveat_name(on: Universe, attribute: &str) -> String {
    format!("caveat:{}:{attribute}", on.item())
}

/// What `(0, 'a')` and `[0,"a"]` have in common; `None` for an id that is no tuple.
pub(super) fn tuple(id: &str) -> Option<String> {
    let inner = id.strip_prefix(['(', '['])?.strip_suffix([')', ']'])?;
    let members = inner.trim_end_matches(',').split(',').map(|member| member.trim().replace(['\'', '"'], ""));
    Some(members.collect::<Vec<_>>().join(",").replace('(', "[").replace(')', "]"))
}

/// The members of a list that commas part. A tuple is one member.
pub(crate) fn members(mut list: &str) -> Vec<&str> {
    let mut members = Vec::new();
    let mut has_tuples = true;
    while !list.is_empty() {
        let mut depth = 0;
        let comma = list.find(|mark| {
            depth += i32::from(matches!(mark, '(' | '[')) - i32::from(matches!(mark, ')' | ']'));
            mark == ',' && (depth <= 0 || !has_tuples)
        });
        if comma.is_none() && depth > 0 && std::mem::take(&mut has_tuples) {
            // The bracket is never closed, and so is part of an id.
            continue;
        }
        let end = comma.unwrap_or(list.len());
        members.extend(Some(list[..end].trim()).filter(|member| !member.is_empty()));
        list = list.get(end + 1..).unwrap_or_default();
    }
    members
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tuple_is_one_member_in_either_spelling() {
        assert_eq!(members("[0,0], (0, 2)-(1, 2),a,,(b,c"), ["[0,0]", "(0, 2)-(1, 2)", "a", "(b", "c"]);
        assert_eq!(tuple("((0, 1), 'a')"), tuple("[[0,1],\"a\"]"));
        assert_ne!(tuple("(0, 1)"), tuple("(1, 0)"));
    }
}
