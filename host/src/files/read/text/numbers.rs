//! Numbers as spreadsheets write them: decimal commas, and digits in groups of three.

use std::borrow::Cow;

/// Marks that only ever group digits.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Which decimal marks the numbers seen so far need.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    /// Takes note of a cell that is a number under one decimal mark and not under the other.
    pub fn observe(&mut self, cell: &str) {
        if cell.contains(['.', ',']) {
            let (point, comma) = (plain(cell, '.').is_some(), plain(cell, ',').is_some());
            self.point |= point && !comma;
            self.comma |= comma && !point;
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }

    fn only(self) -> Option<char> {
        (self.point != self.comma).then_some(if self.point { '.' } else { ',' })
    }

    /// A cell of the column that `self` describes, as a plain decimal if it is a number. `1,234` is
    /// settled by its column, else by the whole table; the error holds both readings.
    pub fn settle(self, cell: &str, table: Self, separator: char) -> Result<Cow<'_, str>, [String; 2]> {
        let (point, comma) = match (plain(cell, '.'), plain(cell, ',')) {
            (Some(point), Some(comma)) if point != comma => (point, comma),
            (point, comma) => return Ok(point.or(comma).unwrap_or(cell.into())),
        };
        // Semicolons separate the cells where the comma is the decimal mark.
        let is_continental = separator == ';';
        let by_table = table.only().filter(|&mark| mark == '.' || is_continental || cell.contains(','));
        let by_custom = (cell.contains('.') && !table.comma && !is_continental).then_some('.');
        match if self == Self::default() { by_table.or(by_custom) } else { self.only() } {
            Some('.') => Ok(point),
            Some(_) => Ok(comma),
            None => Err([point.into_owned(), comma.into_owned()]),
        }
    }
}

/// Whether the cell is a number under either decimal mark.
pub fn is_number(cell: &str) -> bool {
    plain(cell, '.').or_else(|| plain(cell, ',')).is_some()
}

/// The number with a decimal point and no groups, if the cell is one under this decimal mark.
fn plain(cell: &str, mark: char) -> Option<Cow<'_, str>> {
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let unsigned = cell.strip_prefix(['-', '+', '−']).unwrap_or(cell);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let has_exponent = exponent.get(1..).is_some_and(|power| power.parse::<i32>().is_ok());
    if whole.len() + fraction.len() == 0 || !are_digits(fraction) || !(exponent.is_empty() || has_exponent) {
        return None;
    }
    if let Some(spacer) = whole.chars().find(|digit| !digit.is_ascii_digit()) {
        let (first, rest) = whole.split_once(spacer)?;
        let is_grouped = (spacer == '.' || spacer == ',' || SPACERS.contains(&spacer))
            && (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && exponent.is_empty()
            && rest.split(spacer).all(|group| group.len() == 3 && are_digits(group));
        if !is_grouped {
            return None;
        }
    } else if !cell.contains([',', '−']) {
        return Some(cell.into());
    }
    let sign = if cell.starts_with(['-', '−']) { "-" } else { "" };
    let whole: String = whole.chars().filter(char::is_ascii_digit).collect();
    let point = if fraction.is_empty() { "" } else { "." };
    Some(format!("{sign}{whole}{point}{fraction}{exponent}").into())
}
