//! A plan as a line of `list`, or with one edge a line.

use std::collections::BTreeSet;

use frontis_sdk::{Error, Graph, Result, Solution, Universe, VertexId};

/// In the name of one edge or vertex.
const MOST_WORDS: usize = 16;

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

/// The ends of each edge that `A-B` can stand for; failing that, some two vertices that it names.
fn readings(word: &str, graph: &Graph) -> Vec<[VertexId; 2]> {
    let pair = |(dash, _): (usize, &str)| {
        Some([graph.vertex(&word[..dash]).ok()?, graph.vertex(&word[dash + 1..]).ok()?])
    };
    let pairs: Vec<_> = word.match_indices('-').filter_map(pair).collect();
    let is_edge = |&[u, v]: &[VertexId; 2]| graph.outgoing(u).any(|(_, other)| other == v);
    let edges: Vec<_> = pairs.iter().copied().filter(is_edge).collect();
    if edges.is_empty() { pairs.into_iter().take(1).collect() } else { edges }
}

/// The words of a line. Where ids hold spaces, the words of each edge or vertex are put together again.
fn joined(line: &str, graph: &Graph, universe: Universe) -> Vec<String> {
    let words: Vec<&str> = line.split_whitespace().filter(|&word| word != "(empty)").collect();
    let is_item = |text: &str| match universe {
        Universe::Vertices => graph.vertex(text).is_ok(),
        Universe::Edges => !readings(text, graph).is_empty(),
    };
    // For each word, how many words the item that starts there has, if the rest of the line can be read.
    let mut lengths = vec![None; words.len()];
    lengths.push(Some(0));
    for start in (0..words.len()).rev() {
        let fits = |&length: &usize| {
            lengths[start + length].is_some() && is_item(&words[start..start + length].join(" "))
        };
        lengths[start] = (1..=MOST_WORDS.min(words.len() - start)).find(fits);
    }
    let (mut items, mut start) = (Vec::new(), 0);
    while start < words.len() {
        let length = lengths[0].and(lengths[start]).unwrap_or(1);
        items.push(words[start..start + length].join(" "));
        start += length;
    }
    items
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
        let words = joined(line, graph, universe);
        let pair = |u: &str, v: &str| Some([graph.vertex(u).ok()?, graph.vertex(v).ok()?]);
        let added = match (universe, &words[..]) {
            (Universe::Vertices, _) => {
                words.iter().try_for_each(|word| graph.vertex(word).map(|v| items.extend([v.index()])))
            }
            (_, [u, v]) if let Some(ends) = pair(u, v) => add_edge(&mut items, graph, ends),
            _ => words.iter().try_for_each(|word| match readings(word, graph)[..] {
                [ends] => add_edge(&mut items, graph, ends),
                [] => Err(Error::input(format!("{word:?} is not two vertex ids, as A-B"))),
                _ => Err(Error::input(format!(
                    "{word:?} can be read as more than one edge; give the plan as JSON"
                ))),
            }),
        };
        added.map_err(|error| error.at(format_args!("line {number}")))?;
    }
    Ok(Solution::new(graph, universe, items))
}
