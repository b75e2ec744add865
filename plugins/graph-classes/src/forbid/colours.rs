//! All copies of a pattern. Each vertex of the pattern is a colour, which one vertex of the graph guesses
//! as it enters. The host forgets the colours, and so merges the guesses that give one copy.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use frontis_sdk::{
    Branching, Cell, Cells, Choice, End, Error, Layout, Machine, Next, Result, Slot, State, Step, Verdict,
};

use super::Pattern;

/// Sets of colours are bit masks.
const MOST_COLOURS: usize = 63;

/// With `induced`, the edges between the other pairs of a copy's vertices are forbidden.
pub(super) fn machine(pattern: &Pattern, induced: bool, mut layout: Layout) -> Result<Machine> {
    let count = pattern.len();
    if count > MOST_COLOURS {
        return Err(Error::limit(format!(
            "a pattern that is no path or cycle may have {MOST_COLOURS} vertices in a diagram, not {count}"
        )));
    }
    let colour = |own: usize| {
        let hops = hops_from(own, usize::MAX, |vertex| pattern.neighbours[vertex].iter().copied());
        Colour {
            neighbours: pattern.neighbours[own].iter().map(|other| 1 << other).sum(),
            after: pattern.twin(own).map_or(0, |twin| 1 << twin),
            hops: (0..count).map(|other| hops.get(&other).copied()).collect(),
        }
    };
    let colours: Vec<Colour> = (0..count).map(colour).collect();
    let radius = colours.iter().flat_map(|colour| &colour.hops).flatten().copied().max().unwrap_or(0);
    let graph = layout.graph();
    let all = (1 << count) - 1;
    let colouring = Colouring {
        induced,
        lone_vertices: graph.vertices().filter(|&vertex| graph.incident(vertex).is_empty()).count(),
        hops: hops_on_entering(&layout, radius),
        used: layout.counter(all),
        colour: layout.per_vertex(count as u64),
        lacking: layout.per_vertex(all),
        colours,
    };
    Ok(layout.branching(colouring))
}

struct Colour {
    neighbours: u64,
    /// A twin that must be given out first, so that fewer guesses give the same copy.
    after: u64,
    /// How far each other colour is in the pattern.
    hops: Vec<Option<usize>>,
}

/// The state holds the colours given out, and for each frontier vertex its colour plus 1 and the colours
/// that it still lacks an edge to.
struct Colouring {
    induced: bool,
    colours: Vec<Colour>,
    /// No step meets them, but lone vertices of the pattern may lie there.
    lone_vertices: usize,
    /// For each level and entering end, how far the vertex in each slot is in the graph.
    hops: Vec<[Vec<usize>; 2]>,
    used: Cell,
    colour: Cells,
    lacking: Cells,
}

impl Colouring {
    fn colour_at(&self, state: &State, slot: Slot) -> Option<usize> {
        (state.get(self.colour[slot]) as usize).checked_sub(1)
    }

    /// Gives an entering vertex a colour, unless it is too far from those given so far.
    fn paint(&self, state: &mut State, end: &End, hops: &[usize], number: usize) -> bool {
        let (colour, used) = (&self.colours[number], state.get(self.used));
        let is_near = |(slot, &hops): (usize, &usize)| {
            self.colour_at(state, Slot(slot as u32))
                .and_then(|other| colour.hops[other])
                .is_none_or(|most| hops <= most)
        };
        let fits = used >> number & 1 == 0
            && used & colour.after == colour.after
            && hops.iter().enumerate().all(is_near);
        state.set(self.used, used | 1 << number);
        state.set(self.colour[end.slot], number as u64 + 1);
        state.set(self.lacking[end.slot], colour.neighbours);
        fits
    }

    fn decide(&self, at: &Step, state: &mut State, choice: Choice) -> bool {
        let [a, b] = at.pair().map(|end| end.slot);
        match (self.colour_at(state, a).zip(self.colour_at(state, b)).filter(|_| a != b), choice) {
            (Some((of_a, of_b)), Choice::Take) if state.get(self.lacking[a]) >> of_b & 1 == 1 => {
                state.set(self.lacking[a], state.get(self.lacking[a]) ^ 1 << of_b);
                state.set(self.lacking[b], state.get(self.lacking[b]) ^ 1 << of_a);
            }
            (pair, _) => {
                let is_chord =
                    pair.is_some_and(|(of_a, of_b)| self.colours[of_a].neighbours >> of_b & 1 == 0);
                if choice != if is_chord && self.induced { Choice::Forbid } else { Choice::Skip } {
                    return false;
                }
            }
        }
        at.ends().iter().all(|end| {
            let lacking = state.get(self.lacking[end.slot]).count_ones();
            if lacking == 0 && !self.induced {
                state.set(self.colour[end.slot], 0);
            }
            lacking <= end.remaining
        })
    }
}

impl Branching for Colouring {
    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        let used = state.get(self.used);
        let guesses = |side: usize| {
            let count = at.ends().get(side).filter(|end| end.enters).map_or(0, |_| self.colours.len());
            [None].into_iter().chain((0..count).filter(move |number| used >> number & 1 == 0).map(Some))
        };
        for pair in guesses(0).flat_map(|first| guesses(1).map(move |second| [first, second])) {
            for choice in [Choice::Skip, Choice::Take, Choice::Forbid] {
                next.push(choice, |state| {
                    let mut guessed = at.ends().iter().zip(&self.hops[at.level()]).zip(pair);
                    let fits = guessed.all(|((end, hops), guess)| {
                        guess.is_none_or(|own| self.paint(state, end, hops, own))
                    });
                    Verdict::keep_if(fits && self.decide(at, state, choice))
                });
            }
        }
    }

    fn accepts(&self, state: &State) -> bool {
        let unused = (0..self.colours.len()).filter(|number| state.get(self.used) >> number & 1 == 0);
        unused.clone().count() <= self.lone_vertices
            && unused.into_iter().all(|own| self.colours[own].neighbours == 0)
    }
}

fn hops_on_entering(layout: &Layout, radius: usize) -> Vec<[Vec<usize>; 2]> {
    let (graph, mut in_slot) = (layout.graph(), vec![None; layout.slots()]);
    let of_step = |step: &Step| {
        step.ends().iter().for_each(|end| in_slot[end.slot.index()] = Some(end.vertex));
        step.pair().map(|end| {
            if !end.enters {
                return Vec::new();
            }
            let near =
                hops_from(end.vertex, radius, |own| graph.incident(own).iter().map(|&(_, other)| other));
            in_slot
                .iter()
                .map(|held| held.and_then(|held| near.get(&held).copied()).unwrap_or(usize::MAX))
                .collect()
        })
    };
    layout.steps().iter().map(of_step).collect()
}

fn hops_from<V: Copy + Eq + Hash, N: Iterator<Item = V>>(
    source: V,
    radius: usize,
    neighbours: impl Fn(V) -> N,
) -> HashMap<V, usize> {
    let (mut hops, mut queue) = (HashMap::from([(source, 0)]), VecDeque::from([(source, 0)]));
    while let Some((vertex, count)) = queue.pop_front().filter(|&(_, count)| count < radius) {
        for other in neighbours(vertex) {
            hops.entry(other).or_insert_with(|| {
                queue.push_back((other, count + 1));
                count + 1
            });
        }
    }
    hops
}
