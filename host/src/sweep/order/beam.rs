//! A beam search for a vertex order with a small frontier.
//!
//! A partial order is known by its frontier and by the boundary beyond it, not by all its vertices, so
//! the search takes time linear in the graph.

use frontis_sdk::Result;
use rustc_hash::FxHashSet;

use super::Dependencies;
use super::dependencies::{WIDTH_FACTOR, vertex_factor};
use crate::model::Run;
use crate::sweep::table::hash;

/// With a wider boundary, as around a hub, the search would be quadratic, and gives up.
const WIDEST_BOUNDARY: usize = 600;
/// How many further levels a partial order's present size is charged for.
const FORESIGHT: f64 = 4.0;

/// About how many next vertices are scored in one unit of a run's work.
const CANDIDATES_PER_UNIT: usize = 20;

/// What a frontier vertex costs.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// Each the same.
    Width,
    /// Less where it has a single edge on one side.
    Edges,
}

impl Measure {
    fn factor(self, degree: usize, waiting: usize) -> f64 {
        match self {
            _ if waiting == 0 => 1.0,
            Self::Width => WIDTH_FACTOR,
            Self::Edges => vertex_factor((degree - waiting).max(1), waiting),
        }
    }
}

#[derive(Clone, Default)]
struct Partial {
    /// Placed vertices, each with its number of neighbours that are not placed yet.
    frontier: Vec<(u32, u32)>,
    /// Those neighbours.
    boundary: Vec<u32>,
    /// A hash of the placed vertices. A collision only costs the search a candidate.
    placed: u64,
    size: f64,
    cost: f64,
    /// Its last entry in the trail.
    trail: u32,
}

struct Extension {
    score: f64,
    size: f64,
    partial: u32,
    vertex: u32,
}

/// About how many states' time one search takes.
pub(super) fn cost(dependencies: &Dependencies, frontier: usize, width: usize) -> f64 {
    let vertices: usize = dependencies.components.iter().map(Vec::len).filter(|&len| len > 2).sum();
    (vertices.max(1) * width * (4 + 2 * frontier)) as f64
}

/// An order of all vertices, component by component. Each `start` begins somewhere else.
pub(super) fn search(
    dependencies: &Dependencies,
    measure: Measure,
    width: usize,
    start: usize,
    run: &Run,
) -> Result<Option<Vec<u32>>> {
    let neighbours = &dependencies.neighbours;
    let mut beam = Beam { neighbours, measure, width, waiting: vec![0; neighbours.len()], run };
    let mut order = Vec::with_capacity(neighbours.len());
    for component in &dependencies.components {
        let first = match start {
            0 => component[0],
            1 => component[component.len() - 1],
            _ => component[hash(&[start as u64, width as u64]) as usize % component.len()],
        };
        match if component.len() > 2 { beam.order(first, component.len())? } else { Some(component.clone()) }
        {
            Some(own) => order.extend(own),
            None => return Ok(None),
        }
    }
    Ok(Some(order))
}

struct Beam<'a> {
    neighbours: &'a [Vec<u32>],
    measure: Measure,
    width: usize,
    /// The counts of one partial order's frontier, by vertex; 0 elsewhere.
    waiting: Vec<u32>,
    run: &'a Run,
}

impl Beam<'_> {
    fn order(&mut self, first: u32, vertices: usize) -> Result<Option<Vec<u32>>> {
        // Each entry is a vertex, and the entry before it.
        let mut trail: Vec<(u32, u32)> = Vec::new();
        let mut beam =
            vec![Partial { boundary: vec![first], size: 1.0, trail: u32::MAX, ..Partial::default() }];
        let (mut next, mut extensions, mut seen) = (Vec::<Partial>::new(), Vec::new(), FxHashSet::default());
        for _ in 0..vertices {
            self.run.spend(1 + beam.len() * beam[0].boundary.len() / CANDIDATES_PER_UNIT)?;
            if beam[0].boundary.len() > WIDEST_BOUNDARY {
                return Ok(None);
            }
            extensions.clear();
            beam.iter().zip(0..).for_each(|(partial, index)| self.score(partial, index, &mut extensions));
            let by_score = |a: &Extension, b: &Extension| a.score.total_cmp(&b.score);
            if extensions.len() > 3 * self.width {
                extensions.select_nth_unstable_by(3 * self.width, by_score);
                extensions.truncate(3 * self.width);
            }
            extensions.sort_unstable_by(by_score);
            seen.clear();
            let placed = |one: &Extension| beam[one.partial as usize].placed ^ hash(&[one.vertex.into()]);
            let mut kept = 0;
            for extension in extensions.iter().filter(|one| seen.insert(placed(one))).take(self.width) {
                if kept == next.len() {
                    next.push(Partial::default());
                }
                let (from, to) = (&beam[extension.partial as usize], &mut next[kept]);
                self.place(from, extension.vertex, to);
                (to.placed, to.size, to.cost) =
                    (placed(extension), extension.size, from.cost + extension.size);
                to.trail = trail.len() as u32;
                trail.push((extension.vertex, from.trail));
                kept += 1;
            }
            next.truncate(kept);
            std::mem::swap(&mut beam, &mut next);
        }
        let backwards = std::iter::successors(trail.get(beam[0].trail as usize), |&&(_, before)| {
            trail.get(before as usize)
        });
        let mut order: Vec<u32> = backwards.map(|&(vertex, _)| vertex).collect();
        order.reverse();
        Ok(Some(order))
    }

    fn score(&mut self, partial: &Partial, index: u32, extensions: &mut Vec<Extension>) {
        partial.frontier.iter().for_each(|&(vertex, waiting)| self.waiting[vertex as usize] = waiting);
        for &vertex in &partial.boundary {
            let own = &self.neighbours[vertex as usize];
            let (mut size, mut own_waiting) = (partial.size, own.len());
            for &other in own {
                let (degree, waiting) =
                    (self.neighbours[other as usize].len(), self.waiting[other as usize] as usize);
                if waiting > 0 {
                    own_waiting -= 1;
                    size *= self.measure.factor(degree, waiting - 1) / self.measure.factor(degree, waiting);
                }
            }
            size = (size * self.measure.factor(own.len(), own_waiting)).min(1e200);
            // Among equals, prefer the vertex that opens the fewest new edges.
            let score = partial.cost + size * (FORESIGHT + 0.01 * own_waiting as f64);
            extensions.push(Extension { score, size, partial: index, vertex });
        }
        partial.frontier.iter().for_each(|&(vertex, _)| self.waiting[vertex as usize] = 0);
    }

    fn place(&self, from: &Partial, vertex: u32, to: &mut Partial) {
        to.frontier.clone_from(&from.frontier);
        to.boundary.clear();
        to.boundary.extend(from.boundary.iter().filter(|&&other| other != vertex));
        let mut waiting = 0;
        for &other in &self.neighbours[vertex as usize] {
            match to.frontier.iter_mut().find(|(placed, _)| *placed == other) {
                Some((_, count)) => *count -= 1,
                None => {
                    waiting += 1;
                    if !from.boundary.contains(&other) {
                        to.boundary.push(other);
                    }
                }
            }
        }
        to.frontier.push((vertex, waiting));
        to.frontier.retain(|&(_, count)| count > 0);
    }
}
