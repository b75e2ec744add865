//! A plan as a line of `list`, or with one edge a line.

use std::collections::BTreeSet;

use frontis_sdk::{Error, Graph, Result, Solution, Universe, VertexId};

/// Adds the first edge between two vertices that the solution does not hold yet.
pub(super) fn add_edge(items: &mut BTreeSet<usize>, graph: &Graph, [u, v]: [VertexId; 2]) -> Result<()> {
    let between = || graph.outgoing(u).filter(|&(_, other)| other == v);
    let name = format!("{}-{}", graph.name(u), graph.name(v));
    match between().any(|(edge, _)| items.insert(edge.index())) {
        true => Ok(()),
        false if between().next().is_some() => Err(Error::input(format!("edge {name} is given too often"))),
        false => Err(Error::input(format!("the graph has no edge {name}"))),
    }
}

pub(super) fn read(text: &str, graph: &Graph, universe: Universe) -> Result<Solution> {
    read_lines(text.lines().zip(1..), graph, universe)
}

/// One set, from lines with their numbers.
pub(super) fn read_lines<'a>(
    lines: impl Iterator<Item = (&'a str, usize)>,
    graph: &Graph,
    universe: Universe,
) -> Result<Solution> {
    let mut items = BTreeSet::new();
    for (line, number) in lines {
        let words: Vec<&str> = line.split_whitespace().filter(|&word| word != "(empty)").collect();
        let pair = |u: &str, v: &str| Some([graph.vertex(u).ok()?, graph.vertex(v).ok()?]);
        let added = match (universe, &words[..]) {
            (Universe::Vertices, _) => {
                words.iter().try_for_each(|word| graph.vertex(word).map(|v| items.extend([v.index()])))
            }
            (_, [u, v]) if let Some(ends) = pair(u, v) => add_edge(&mut items, graph, ends),
            _ => words.iter().try_for_each(|word| {
                let ends =
                    word.match_indices('-').find_map(|(dash, _)| pair(&word[..dash], &word[dash + 1..]));
                let ends =
                    ends.ok_or_else(|| Error::input(format!("{word:?} is not two vertex ids, as A-B")))?;
                add_edge(&mut items, graph, ends)
            }),
        };
        added.map_err(|error| error.at(format_args!("line {number}")))?;
    }
    Ok(Solution::new(graph, universe, items))
}
