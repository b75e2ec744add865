//! Text on its way into a page or a figure.

use std::fmt::Display;

/// Text that stays text in HTML and XML, as content or in a quoted attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => escaped += &format!("&#{};", u32::from(character)),
            // XML cannot hold these at all.
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.push('\u{fffd}'),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn shorten(text: &str, most: usize) -> String {
    match text.chars().nth(most) {
        Some(_) => text.chars().take(most - 1).chain(['…']).collect(),
        None => text.to_owned(),
    }
}

/// A number with commas between its thousands, unless it is a fraction.
pub fn grouped(number: impl Display) -> String {
    let plain = number.to_string();
    let start = usize::from(plain.starts_with('-'));
    let end = if plain.contains('/') { 0 } else { plain.find('.').unwrap_or(plain.len()) };
    let mut text = String::new();
    for (index, character) in plain.char_indices() {
        if start < index && index < end && (end - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(character);
    }
    text
}

/// `1 vertex`, `2 vertices`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}
