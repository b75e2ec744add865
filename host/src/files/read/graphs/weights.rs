//! The spatial weights of PySAL and GeoDa: GAL lists each unit's neighbours, and GWT weighted pairs.

use frontis_sdk::Result;

use crate::files::read::draft::Draft;
use crate::files::read::text::numbers::is_number;
use crate::files::read::text::source::{Source, quoted};

fn content(source: &Source) -> impl Iterator<Item = (u32, Vec<&str>)> {
    let lines = source.lines().map(|(line, text)| (line, text.split_whitespace().collect::<Vec<_>>()));
    lines.filter(|(_, words)| !words.is_empty())
}

struct Header<'a> {
    line: u32,
    units: usize,
    /// The column of the map that the ids come from.
    key: Option<&'a str>,
}

fn header(source: &Source) -> Result<Header<'_>> {
    let (line, words) = content(source).next().unwrap_or_default();
    let (units, key) = match words[..] {
        [units] | ["0", units] | ["0", units, _] => (units, None),
        ["0", units, .., key] => (units, Some(key).filter(|key| !key.eq_ignore_ascii_case("unknown"))),
        _ => ("", None),
    };
    let fault = |_| source.error(line, "expected the number of units, or `0 UNITS LAYER KEY`");
    Ok(Header { line, units: units.parse().map_err(fault)?, key })
}

/// `None` unless the file is one of the two in every respect.
pub fn guess(source: &Source) -> Option<Result<Draft>> {
    let (_, words) = content(source).next()?;
    let is_named = words.len() > 3 && !is_number(words[2]);
    header(source).ok().filter(|_| is_named || words.len() == 1)?;
    read_gal(source).ok().or_else(|| read_gwt(source).ok().filter(|_| is_named)).map(Ok)
}

pub fn read_gal(source: &Source) -> Result<Draft> {
    let header = header(source)?;
    let (mut draft, mut lists, mut lines) = (Draft::new(&source.name), Vec::new(), content(source).skip(1));
    while let Some((line, words)) = lines.next() {
        let (&[id, _], Some(Ok(count))) = (&words[..], words.get(1).map(|count| count.parse::<usize>()))
        else {
            let found = quoted(&words.join(" "));
            return Err(
                source.error(line, format!("expected a unit and its number of neighbours, not {found}"))
            );
        };
        let vertex = draft.declare(id, line)?;
        let (below, neighbours) = if count == 0 { None } else { lines.next() }.unwrap_or((line, Vec::new()));
        if neighbours.len() != count {
            let cause = format!("{} has {count} neighbours, but {} are listed", quoted(id), neighbours.len());
            return Err(source.error(below, cause));
        }
        lists.push((vertex, below, neighbours));
    }
    if draft.ids.len() != header.units {
        let cause = format!("{} units are announced, but the file has {}", header.units, draft.ids.len());
        return Err(source.error(header.line, cause));
    }
    for (vertex, line, neighbours) in lists {
        for id in neighbours {
            draft.add_edge([vertex, draft.declared(id, line)?], line)?;
        }
    }
    finish(draft, &header)
}

pub fn read_gwt(source: &Source) -> Result<Draft> {
    let (header, mut draft, mut own_pairs) = (header(source)?, Draft::new(&source.name), 0);
    for (line, words) in content(source).skip(1) {
        let (&[from, to, weight], true) = (&words[..], words.last().is_some_and(|weight| is_number(weight)))
        else {
            let found = quoted(&words.join(" "));
            return Err(source.error(line, format!("expected two units and a weight, not {found}")));
        };
        let ends = [draft.mention(from, line)?, draft.mention(to, line)?];
        if from == to {
            own_pairs += 1;
            continue;
        }
        let row = draft.add_edge(ends, line)?;
        draft.edge_columns.set_named("weight", row, weight, line)?;
    }
    let (units, found) = (header.units, draft.ids.len());
    if found > units {
        return Err(
            source.error(header.line, format!("{units} units are announced, but the file has {found}"))
        );
    } else if found < units {
        draft.note(format!("of its {units} units, {} are in no pair, and so are left out", units - found));
    }
    if own_pairs > 0 {
        draft.note(format!("weights of a unit with itself are dropped: {own_pairs}"));
    }
    finish(draft, &header)
}

/// The ids also become the attribute that they came from, so that a table can be joined on it.
fn finish(mut draft: Draft, header: &Header) -> Result<Draft> {
    if let Some(key) = header.key {
        for vertex in 0..draft.ids.len() {
            draft.vertex_columns.set_named(key, vertex, draft.ids.get(vertex), 0)?;
        }
    }
    draft.all_arcs(false);
    Ok(draft)
}
