use frontis_sdk::{Error, Graph, Result, Solution, Universe};

use crate::strings::Strings;
use crate::witness;

/// A simple graph. Each vertex but the first of a component has an earlier neighbour.
#[derive(Clone)]
pub(super) struct Pattern {
    /// Sorted.
    pub neighbours: Vec<Vec<usize>>,
}

impl Pattern {
    /// The pattern of a name, or of edges and lone vertices. `None` if it has more than `room` vertices.
    pub fn parse(words: &[String], room: usize) -> Result<Option<Self>> {
        let (count, edges) = match words {
            [] => return Err(Error::input("it is empty")),
            [name] if !name.contains('-') => return Self::named(name, room),
            _ => Self::listed(words)?,
        };
        (count <= room).then(|| Self::new(count, edges)).transpose()
    }

    fn named(name: &str, room: usize) -> Result<Option<Self>> {
        let kind = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let (count, edges): (usize, Box<dyn Iterator<Item = (usize, usize)>>) = match (
            kind,
            name[kind.len()..].parse(),
        ) {
            ("claw", _) if name == kind => (4, Box::new((1..4).map(|leaf| (0, leaf)))),
            ("path", Ok(count @ 1..)) => (count, Box::new((1..count).map(|v| (v - 1, v)))),
            ("cycle", Ok(count @ 3..)) => (count, Box::new((0..count).map(move |v| (v, (v + 1) % count)))),
            ("clique", Ok(count @ 1..)) => {
                (count, Box::new((0..count).flat_map(|v| (0..v).map(move |u| (u, v)))))
            }
            _ => {
                return Err(Error::input(format!(
                    "{name:?} is none of claw, pathN, cycleN (from 3) and cliqueN; for a file, write ./{name}"
                )));
            }
        };
        (count <= room).then(|| Self::new(count, edges.collect())).transpose()
    }

    fn listed(words: &[String]) -> Result<(usize, Vec<(usize, usize)>)> {
        let (mut ids, mut edges) = (std::collections::HashMap::new(), Vec::new());
        for word in words {
            let mut number = |id| {
                let next = ids.len();
                *ids.entry(id).or_insert(next)
            };
            match word.split('-').map(str::trim).collect::<Vec<_>>()[..] {
                [lone] => _ = number(lone),
                [u, v] if u != v && !u.is_empty() && !v.is_empty() => edges.push((number(u), number(v))),
                _ => {
                    return Err(Error::input(format!(
                        "{word:?} is not an edge between two different vertices"
                    )));
                }
            }
        }
        Ok((ids.len(), edges))
    }

    /// Renumbers the vertices breadth first, from those of the highest degree.
    fn new(count: usize, edges: Vec<(usize, usize)>) -> Result<Self> {
        let graph = Graph::new((0..count).map(|id| id.to_string()), edges)?;
        let neighbours = witness::neighbours(&Solution::new(&graph, Universe::Edges, graph.edges()));
        let mut starts: Vec<usize> = (0..count).collect();
        starts.sort_by_key(|&vertex| std::cmp::Reverse(neighbours[vertex].len()));
        let (mut order, mut place) = (Vec::new(), vec![None; count]);
        for start in starts {
            let mut waiting = std::collections::VecDeque::from([start]);
            while let Some(vertex) = waiting.pop_front() {
                if place[vertex].is_none() {
                    place[vertex] = Some(order.len());
                    order.push(vertex);
                    waiting.extend(neighbours[vertex].iter().map(|other| other.index()));
                }
            }
        }
        let renumbered = |&vertex: &usize| {
            let mut own: Vec<usize> =
                neighbours[vertex].iter().filter_map(|other| place[other.index()]).collect();
            own.sort_unstable();
            own
        };
        Ok(Self { neighbours: order.iter().map(renumbered).collect() })
    }

    pub fn len(&self) -> usize {
        self.neighbours.len()
    }

    pub fn joins(&self, a: usize, b: usize) -> bool {
        self.neighbours[a].binary_search(&b).is_ok()
    }

    /// The last earlier vertex that can trade places with this one.
    pub fn twin(&self, vertex: usize) -> Option<usize> {
        let others =
            |own: usize, twin: usize| self.neighbours[own].iter().filter(move |&&other| other != twin);
        (0..vertex).rfind(|&earlier| others(vertex, earlier).eq(others(earlier, vertex)))
    }

    /// Paths and cycles need no colour for each vertex, however long they are.
    pub fn as_strings(&self) -> Option<Strings> {
        let is_connected =
            (1..self.len()).all(|own| self.neighbours[own].first().is_some_and(|&first| first < own));
        let edges = self.neighbours.iter().map(Vec::len).sum::<usize>() / 2;
        (edges > 0 && is_connected && self.neighbours[0].len() <= 2)
            .then(|| Strings { closed: edges == self.len(), edges: edges..=edges })
    }
}
