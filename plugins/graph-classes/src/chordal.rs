//! Chordal subgraphs: every cycle of four or more vertices has a chord among the chosen edges. Loops
//! count for nothing, and parallel edges as one.

use std::collections::{HashMap, HashSet, VecDeque};

use frontis_sdk::mip::{Candidate, Cuts, Row};
use frontis_sdk::{Algebra, Constraint, Family, Plugin, Result, SetOperations, Setup, Solution, VertexId};

use crate::strings::Strings;
use crate::witness;

frontis_sdk::export!(Chordal as chordal: set_operations, cuts);

struct Chordal;

impl Plugin for Chordal {
    const NAME: &str = "chordal";
    const ABOUT: &str = "Every cycle of four or more vertices has a chord";
    type Params = ();

    fn configure((): (), _: &Setup) -> Result<Self> {
        Ok(Self)
    }
}

impl Constraint for Chordal {
    /// Exactly the chordal graphs vanish when vertices whose neighbours are all joined are taken away.
    fn check(&self, solution: &Solution) -> Result<(), String> {
        let (graph, mut neighbours) = (solution.graph(), witness::neighbours(solution));
        let mut waiting: Vec<VertexId> = graph.vertices().collect();
        while let Some(vertex) = waiting.pop() {
            let own = &neighbours[vertex.index()];
            if own
                .iter()
                .all(|u| own.iter().all(|v| u == v || neighbours[u.index()].binary_search(v).is_ok()))
            {
                for other in std::mem::take(&mut neighbours[vertex.index()]) {
                    neighbours[other.index()].retain(|&gone| gone != vertex);
                    waiting.push(other);
                }
            }
        }
        let left: Vec<VertexId> =
            graph.vertices().filter(|own| !neighbours[own.index()].is_empty()).collect();
        match left.is_empty() {
            true => Ok(()),
            false => Err(format!("a cycle without a chord lies among {}", graph.names(&left))),
        }
    }
}

impl SetOperations for Chordal {
    fn refine(&self, algebra: &mut Algebra, family: Family) -> Result<Family> {
        Strings { closed: true, edges: 4..=usize::MAX }.forbid(algebra, family, true)
    }
}

impl Cuts for Chordal {
    fn cuts(&self, candidate: &Candidate) -> Result<Vec<Row>> {
        let mut rows = HashSet::new();
        let mut violated = Vec::new();
        for set in candidate.roundings() {
            let neighbours = witness::neighbours(&set);
            for (vertex, own) in set.graph().vertices().zip(&neighbours) {
                let Some(hole) = own.iter().find_map(|&first| hole(&neighbours, vertex, first)) else {
                    continue;
                };
                let row = witness::row(&set, &hole, |a, b| b - a == 1 || b - a == hole.len() - 1, true);
                violated.extend((candidate.violates(&row) && rows.insert(row.clone())).then_some(row));
            }
        }
        Ok(violated)
    }
}

/// A shortest cycle without a chord, of four or more vertices, that starts with these two.
fn hole(neighbours: &[Vec<VertexId>], start: VertexId, first: VertexId) -> Option<Vec<VertexId>> {
    let joined = |u: VertexId, v: VertexId| neighbours[u.index()].binary_search(&v).is_ok();
    let (mut parents, mut queue) = (HashMap::from([(first, start)]), VecDeque::from([first]));
    while let Some(vertex) = queue.pop_front() {
        for &next in &neighbours[vertex.index()] {
            if next == start || parents.contains_key(&next) || joined(start, next) && joined(first, next) {
                continue;
            }
            parents.insert(next, vertex);
            if joined(start, next) {
                return Some(std::iter::successors(Some(next), |own| parents.get(own).copied()).collect());
            }
            queue.push_back(next);
        }
    }
    None
}
