//! The graph file of METIS: after the counts, line k lists the neighbours of vertex k.

use frontis_sdk::Result;

use crate::files::read::draft::Draft;
use crate::files::read::text::limits;
use crate::files::read::text::numbers::is_number;
use crate::files::read::text::source::{Source, quoted};

/// `None` unless the file is one in every respect, which hardly any other is.
pub fn guess(source: &Source) -> Option<Result<Draft>> {
    let draft = read(source).ok().filter(|draft| !draft.ends.is_empty())?;
    // Each line of a ring has two neighbours, and so could be an edge as well.
    let lines = content(source).skip(1).filter(|(_, text)| !text.trim().is_empty());
    let listed: Option<Vec<_>> = lines
        .map(|(_, text)| match text.split_whitespace().map(str::parse::<u32>).collect::<Vec<_>>()[..] {
            [Ok(u @ 1..), Ok(v @ 1..)] => Some([u.min(v) - 1, u.max(v) - 1]),
            _ => None,
        })
        .collect();
    let Some(mut listed) = listed.filter(|_| source.extension() != "graph") else { return Some(Ok(draft)) };
    let mut own: Vec<_> = draft.ends.iter().copied().filter(|[u, v]| u < v).collect();
    own.sort_unstable();
    listed.sort_unstable();
    listed.dedup();
    Some(match listed.len() == own.len() && listed != own {
        true => Err(source.error(
            0,
            "its lines can be edges, or each vertex's neighbours as in METIS: give --read-as edges or metis",
        )),
        false => Ok(draft),
    })
}

/// Empty lines count, as they stand for vertices without neighbours.
fn content(source: &Source) -> impl Iterator<Item = (u32, &str)> {
    let lines = source.lines().filter(|(_, text)| !text.trim_start().starts_with('%'));
    lines.skip_while(|(_, text)| text.trim().is_empty())
}

pub fn read(source: &Source) -> Result<Draft> {
    let mut lines = content(source);
    let (header, text) = lines.next().unwrap_or_default();
    let numbers: Option<Vec<usize>> = text.split_whitespace().map(|word| word.parse().ok()).collect();
    let (vertices, edges, format, constraints) = match numbers.as_deref() {
        Some(&[vertices, edges]) => (vertices, edges, 0, 1),
        Some(&[vertices, edges, format]) => (vertices, edges, format, 1),
        Some(&[vertices, edges, format, constraints]) => (vertices, edges, format, constraints),
        _ => (0, 0, 2, 0),
    };
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&format) || constraints > limits::ATTRIBUTES {
        return Err(
            source.error(header, format!("expected `vertices edges [fmt [ncon]]`, not {}", quoted(text)))
        );
    }
    let mut names = Vec::from_iter((format >= 100).then(|| "size".to_owned()));
    let weights = if format % 100 >= 10 { constraints.max(1) } else { 0 };
    names.extend((1..=weights).map(|k| if k == 1 { "weight".to_owned() } else { format!("weight{k}") }));
    let stride = 1 + format % 10;

    let mut draft = Draft::new(&source.name);
    for (line, text) in lines {
        let (vertex, words) = (draft.ids.len(), text.split_whitespace().collect::<Vec<_>>());
        let fault = |cause: String| Err(source.error(line, cause));
        match vertex == vertices {
            true if words.is_empty() => continue,
            true => return fault(format!("more lines than the {vertices} vertices that are announced")),
            false => draft.declare(&(vertex + 1).to_string(), line)?,
        };
        let fits = words.len() >= names.len() && (words.len() - names.len()).is_multiple_of(stride);
        if !fits || !words.iter().all(|word| is_number(word)) {
            return fault(format!(
                "{} is not the numbers that the format {format:03} asks for",
                quoted(text)
            ));
        }
        for (name, value) in names.iter().zip(&words) {
            draft.vertex_columns.set_named(name, vertex, value, line)?;
        }
        for entry in words[names.len()..].chunks(stride) {
            let is_other =
                |other: &u32| (1..=vertices).contains(&(*other as usize)) && *other != vertex as u32 + 1;
            let Some(other) = entry[0].parse().ok().filter(is_other) else {
                return fault(format!(
                    "neighbour {} is not another vertex from 1 to {vertices}",
                    quoted(entry[0])
                ));
            };
            let row = draft.add_edge([vertex as u32, other - 1], line)?;
            entry[1..]
                .iter()
                .try_for_each(|weight| draft.edge_columns.set_named("weight", row, weight, line))?;
        }
    }
    if draft.ids.len() != vertices || edges.checked_mul(2) != Some(draft.ends.len()) {
        let (lines, listed) = (draft.ids.len(), draft.ends.len());
        let cause = format!(
            "{vertices} vertices and {edges} edges are announced, but {lines} lines list {listed} ends of edges"
        );
        return Err(source.error(header, cause));
    }
    let mut arcs = draft.ends.clone();
    arcs.sort_unstable();
    if let Some([u, v]) = arcs.iter().find(|&&[u, v]| arcs.binary_search(&[v, u]).is_err()) {
        let (u, v) = (u + 1, v + 1);
        return Err(source.error(0, format!("vertex {u} lists {v}, but {v} does not list {u}")));
    }
    draft.all_arcs(false);
    Ok(draft)
}
