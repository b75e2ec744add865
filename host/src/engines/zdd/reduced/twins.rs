//! Orders for a machine that takes twins as one: frontier vertices with the same later neighbours.
//!
//! A clique then costs little however wide it is, so a model that counts vertices misses the good orders.

use frontis_sdk::Result;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::Run;
use crate::sweep::table::hash;

/// Each partial order knows all its vertices, so the search is quadratic.
const MOST_VERTICES: usize = 1000;
/// About how many different things a frontier vertex can be; fewer if it has one later neighbour.
const KINDS: [f64; 2] = [2.4, 3.4];
/// How many further levels a partial order's present size is charged for.
const FORESIGHT: f64 = 4.0;
/// Scoring one next vertex takes about as long as this many states of the steps.
const STATES_PER_CANDIDATE: f64 = 6.0;

#[derive(Clone, Copy)]
struct Class {
    /// A hash of the later neighbours. A collision only misleads the model.
    later: u64,
    waiting: u32,
    size: u32,
    member: u32,
}

#[derive(Clone, Default)]
struct Partial {
    order: Vec<u32>,
    is_placed: Vec<bool>,
    /// The later vertices that have an earlier neighbour.
    boundary: Vec<u32>,
    classes: Vec<Class>,
    placed: u64,
    /// The modelled states now, and the successors so far.
    states: f64,
    cost: f64,
}

pub(super) struct Twins<'a> {
    neighbours: &'a [Vec<u32>],
    /// For each vertex, an earlier one with the very same neighbours, which might as well go first.
    twin: Vec<Option<u32>>,
}

fn key(vertex: u32) -> u64 {
    hash(&[vertex.into(), 1])
}

impl<'a> Twins<'a> {
    pub fn new(neighbours: &'a [Vec<u32>]) -> Self {
        let mut last = FxHashMap::default();
        let twin = (0..).zip(neighbours).map(|(vertex, own)| {
            let open = own.iter().fold(0, |all, &other| all ^ key(other));
            [open, open ^ key(vertex)].map(|all| last.insert(all, vertex)).into_iter().flatten().next()
        });
        Self { neighbours, twin: twin.collect() }
    }

    fn start(&self) -> Partial {
        Partial { is_placed: vec![false; self.neighbours.len()], states: 1.0, ..Partial::default() }
    }

    /// Fills in the classes after one more vertex. Returns their states, and the successors of the step.
    fn step(&self, from: &Partial, vertex: u32, classes: &mut Vec<Class>) -> (f64, f64) {
        let neighbours = &self.neighbours[vertex as usize];
        let mut own = Class { later: 0, waiting: 0, size: 1, member: vertex };
        for &other in neighbours.iter().filter(|&&other| !from.is_placed[other as usize]) {
            (own.later, own.waiting) = (own.later ^ key(other), own.waiting + 1);
        }
        classes.clear();
        let mut linked = 0.0;
        let moved = from.classes.iter().map(|&class| match neighbours.binary_search(&class.member) {
            Ok(_) => {
                linked += 1.0;
                Class { later: class.later ^ key(vertex), waiting: class.waiting - 1, ..class }
            }
            Err(_) => class,
        });
        for class in moved.chain([own]).filter(|class| class.waiting > 0) {
            match classes.iter_mut().find(|known| known.later == class.later) {
                Some(known) => known.size += class.size,
                None => classes.push(class),
            }
        }
        // The members of a class form a multiset of kinds.
        let multisets = |class: &Class| {
            let kinds = KINDS[usize::from(class.waiting > 1)];
            (1..=class.size).map(|size| 1.0 + (kinds - 1.0) / f64::from(size)).product::<f64>()
        };
        let states = classes.iter().map(multisets).product::<f64>().min(1e200);
        (states, from.states * (1.0 + linked * (linked + 1.0) / 4.0))
    }

    fn place(&self, partial: &mut Partial, vertex: u32) {
        let mut classes = Vec::new();
        let (states, successors) = self.step(partial, vertex, &mut classes);
        (partial.classes, partial.states, partial.cost) = (classes, states, partial.cost + successors);
        (partial.is_placed[vertex as usize], partial.placed) = (true, partial.placed ^ key(vertex));
        partial.order.push(vertex);
    }

    /// About how many successors a sweep in this order makes, if no limit on the length prunes it.
    pub fn model(&self, order: &[u32]) -> f64 {
        let mut partial = self.start();
        order.iter().for_each(|&vertex| self.place(&mut partial, vertex));
        partial.cost
    }

    /// The orders of ever wider beams, for about `effort` states. Some begin at each of `firsts`.
    pub fn orders(&self, firsts: &[u32], effort: f64, run: &Run) -> Result<Vec<Vec<u32>>> {
        let (count, mut orders) = (self.neighbours.len(), Vec::new());
        let (mut width, mut spent) = (1_usize, 0.0);
        while count <= MOST_VERTICES && 4.0 * spent < effort && width < 1000 {
            let drawn =
                (0..width.isqrt() as u64).map(|start| (hash(&[start, width as u64]) % count as u64) as u32);
            let starts: Vec<u32> = firsts.iter().copied().chain(drawn).collect();
            let found: Result<Vec<_>> =
                starts.par_iter().map(|&first| self.beam(first, width, run)).collect();
            for (order, scored) in found? {
                orders.push(order);
                spent += scored as f64 * STATES_PER_CANDIDATE;
            }
            width *= 3;
        }
        Ok(orders)
    }

    /// An order, and how many next vertices were scored for it.
    fn beam(&self, first: u32, width: usize, run: &Run) -> Result<(Vec<u32>, usize)> {
        let mut beam = vec![Partial { boundary: vec![first], ..self.start() }];
        let (mut classes, mut scored) = (Vec::new(), 0);
        for _ in self.neighbours {
            let mut candidates = Vec::new();
            for (index, from) in beam.iter().enumerate() {
                let goes_first = |&&vertex: &&u32| {
                    from.order.is_empty()
                        || self.twin[vertex as usize].is_none_or(|twin| from.is_placed[twin as usize])
                };
                for &vertex in from.boundary.iter().filter(goes_first) {
                    let (states, successors) = self.step(from, vertex, &mut classes);
                    candidates.push((from.cost + successors + FORESIGHT * states, index, vertex));
                }
            }
            run.spend(1 + candidates.len() / 4)?;
            scored += candidates.len();
            candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            let mut seen = FxHashSet::default();
            let distinct = candidates
                .iter()
                .filter(|&&(_, index, vertex)| seen.insert(beam[index].placed ^ key(vertex)));
            beam =
                distinct.take(width).map(|&(_, index, vertex)| self.extended(&beam[index], vertex)).collect();
        }
        Ok((beam.swap_remove(0).order, scored))
    }

    fn extended(&self, from: &Partial, vertex: u32) -> Partial {
        let mut to = from.clone();
        self.place(&mut to, vertex);
        let is_later = |&own: &u32| !to.is_placed[own as usize];
        let reached = self.neighbours[vertex as usize].iter().filter(|own| !from.boundary.contains(own));
        to.boundary.extend(reached);
        to.boundary.retain(is_later);
        if to.boundary.is_empty() {
            to.boundary.extend((0..self.neighbours.len() as u32).find(is_later));
        }
        to
    }
}
