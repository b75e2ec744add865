//! Lines of `u v [length]`, with comments.

use frontis_sdk::Result;

use super::draft::Draft;
use super::source::{Source, quoted};

pub fn read(source: &Source) -> Result<Draft> {
    let mut draft = Draft::new(&source.name);
    for (line, text) in source.lines() {
        let fields: Vec<&str> =
            text.split_whitespace().take_while(|field| !field.starts_with(['#', '%'])).collect();
        let (from, to, length) = match fields[..] {
            [] => continue,
            [from, to] => (from, to, None),
            [from, to, length] => (from, to, Some(length)),
            _ => {
                return Err(
                    source.error(line, format!("expected `u v` or `u v length`, not {}", quoted(text)))
                );
            }
        };
        let ends = [draft.mention(from, line)?, draft.mention(to, line)?];
        let row = draft.add_edge(ends, line)?;
        if let Some(length) = length {
            draft.edge_columns.set_named("length", row, length, line)?;
        }
    }
    Ok(draft)
}
