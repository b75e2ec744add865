//! What the rest of the graph looks like from the frontier: which vertices are alike, and how far apart.

use std::collections::HashMap;

use frontis_sdk::{Layout, Slot, State, Step, Strands};

use super::network::Network;

/// The most slots. Two more points stand for the terminals, until their steps come.
pub(super) const MOST_SLOTS: usize = 62;
const POINTS: usize = MOST_SLOTS + 2;
const FAR: u16 = 0x3FFF;

const UNUSED: u8 = 0;
const CLOSED: u8 = 1;
const TIED: u8 = 2;
const FIRST_CLASS: u8 = 3;

/// The frontier after one step.
#[derive(Default)]
pub(super) struct Outlook {
    frontier: Vec<Slot>,
    /// The points of the terminals whose steps are still to come.
    pub unseen: Vec<usize>,
    /// For each slot, the first of its twins: those with the same links to the rest.
    class_of: Vec<u8>,
    /// The classes of more than one.
    twins: Vec<Vec<Slot>>,
    /// Between each two points, through the rest; none without a limit.
    distances: Vec<u16>,
}

pub(super) fn of_each_step(network: &Network, layout: &Layout) -> Vec<Outlook> {
    let (slots, steps) = (layout.slots(), layout.steps());
    let mut level_of = vec![0; network.links.len()];
    steps.iter().for_each(|step| level_of[step.vertex().index()] = step.level());
    let mut in_slot = vec![None; slots];
    let of_step = |step: &Step| {
        step.ends()
            .iter()
            .for_each(|end| in_slot[end.slot.index()] = (!end.leaves).then_some(end.vertex.index()));
        let is_later = |vertex: usize| level_of[vertex] > step.level();
        let unseen = (slots..).zip(&network.terminals).filter(|&(_, &terminal)| is_later(terminal));
        let mut outlook = Outlook {
            unseen: unseen.map(|(point, _)| point).collect(),
            class_of: vec![0; slots],
            ..Outlook::default()
        };
        let (mut firsts, mut classes) = (HashMap::new(), vec![Vec::new(); slots]);
        for (slot, vertex) in in_slot.iter().enumerate().filter_map(|(slot, vertex)| Some((slot, (*vertex)?)))
        {
            let later: Vec<_> = network.links[vertex].iter().filter(|&(&other, _)| is_later(other)).collect();
            let first =
                if network.terminals.contains(&vertex) { slot } else { *firsts.entry(later).or_insert(slot) };
            outlook.class_of[slot] = first as u8;
            outlook.frontier.push(Slot(slot as u32));
            classes[first].push(Slot(slot as u32));
        }
        outlook.twins = classes.into_iter().filter(|class| class.len() > 1).collect();
        outlook
    };
    let mut outlooks: Vec<Outlook> = steps.iter().map(of_step).collect();
    let mut distances = vec![FAR; (slots + 2) * (slots + 2)];
    for (step, outlook) in steps.iter().zip(&mut outlooks).rev().filter(|_| network.limit.is_some()) {
        outlook.distances.clone_from(&distances);
        step_back(&mut distances, slots + 2, network, step);
    }
    outlooks
}

/// Adds a step's links to the rest. Any new shortest way passes through its vertex.
fn step_back(distances: &mut [u16], points: usize, network: &Network, step: &Step) {
    let copy_row = |distances: &mut [u16], point: usize, row: &[u16]| {
        for (other, &distance) in row.iter().enumerate() {
            let distance = if other == point { 0 } else { distance };
            (distances[point * points + other], distances[other * points + point]) = (distance, distance);
        }
    };
    for end in step.ends().iter().filter(|end| end.leaves) {
        copy_row(distances, end.slot.index(), &vec![FAR; points]);
    }
    let (vertex, own) = (step.vertex().index(), step.ends()[0].slot.index());
    let mut from_own = distances[own * points..][..points].to_vec();
    for end in &step.ends()[1..] {
        let length = network.links[vertex][&end.vertex.index()][0].length as u16;
        let beyond = &distances[end.slot.index() * points..][..points];
        from_own.iter_mut().zip(beyond).for_each(|(known, beyond)| *known = (*known).min(length + beyond));
    }
    for (row, first) in distances.chunks_exact_mut(points).zip(&from_own) {
        row.iter_mut().zip(&from_own).for_each(|(known, second)| *known = (*known).min(first + second));
    }
    if let Some(place) = network.terminals.iter().position(|&terminal| terminal == vertex) {
        copy_row(distances, points - 2 + place, &from_own);
    }
}

impl Outlook {
    /// What tells a vertex from its twins: whether it is unused, closed or tied, or its mate's class.
    #[inline(always)]
    fn kind(&self, strands: &Strands, state: &State, slot: Slot) -> u8 {
        match strands.mate(state, slot) {
            Some(mate) => FIRST_CLASS + self.class_of[mate.index()],
            None if strands.is_tied(state, slot) => TIED,
            None if strands.is_unused(state, slot) => UNUSED,
            None => CLOSED,
        }
    }

    /// Equal for vertices that can trade places; `None` for one that takes no more links.
    #[inline(always)]
    pub fn role(&self, strands: &Strands, state: &State, slot: Slot) -> Option<[u8; 2]> {
        let kind = self.kind(strands, state, slot);
        (kind != CLOSED).then(|| [self.class_of[slot.index()], kind])
    }

    /// Makes all states one that differ only by an exchange of twins.
    #[inline(always)]
    pub fn sort_twins(&self, strands: &Strands, state: &mut State) {
        if self.twins.is_empty() {
            return;
        }
        let (mut kinds, mut sorted) = ([UNUSED; POINTS], [UNUSED; POINTS]);
        self.frontier.iter().for_each(|&slot| kinds[slot.index()] = self.kind(strands, state, slot));
        for class in &self.twins {
            class.iter().zip(&mut sorted).for_each(|(slot, kind)| *kind = kinds[slot.index()]);
            sorted[..class.len()].sort_unstable();
            class.iter().zip(&sorted).for_each(|(slot, &kind)| kinds[slot.index()] = kind);
        }
        strands.clear(state);
        for (place, &slot) in self.frontier.iter().enumerate() {
            match kinds[slot.index()] {
                UNUSED => {}
                CLOSED => strands.close_unused(state, slot),
                TIED => strands.make_terminal(state, slot),
                kind => {
                    let wanted = (kind - FIRST_CLASS, FIRST_CLASS + self.class_of[slot.index()]);
                    let fits = |other: &&Slot| (self.class_of[other.index()], kinds[other.index()]) == wanted;
                    let mate = *self.frontier[place + 1..].iter().find(fits).expect("strands have two ends");
                    kinds[mate.index()] = UNUSED;
                    strands.link(state, slot, mate);
                }
            }
        }
    }

    /// A bound on the length that must still be added, if `free` of the open ends may stay where they are.
    #[inline(always)]
    pub fn needed(&self, strands: &Strands, state: &State, free: usize) -> u32 {
        if self.distances.is_empty() {
            return 0;
        }
        let mut ends = Ends { points: [0; POINTS], count: 0, tied: 0 };
        // The two ends of a strand go side by side, and the tied ones last.
        let mut tied = [0; 2];
        for &slot in &self.frontier {
            match strands.mate(state, slot) {
                Some(mate) if slot < mate => ends.extend([slot.0 as u8, mate.0 as u8]),
                None if strands.is_tied(state, slot) => {
                    (tied[ends.tied], ends.tied) = (slot.0 as u8, ends.tied + 1)
                }
                _ => {}
            }
        }
        self.unseen.iter().for_each(|&point| (tied[ends.tied], ends.tied) = (point as u8, ends.tied + 1));
        ends.extend(tied.into_iter().take(ends.tied));
        ends.needed(&self.distances, self.class_of.len() + 2, free)
    }
}

/// The points that wait for one more link.
struct Ends {
    points: [u8; POINTS],
    count: usize,
    tied: usize,
}

impl Ends {
    #[inline(always)]
    fn extend(&mut self, points: impl IntoIterator<Item = u8>) {
        points.into_iter().for_each(|point| (self.points[self.count], self.count) = (point, self.count + 1));
    }

    /// The ends must be matched, each with one of another strand. Give each a radius so that no two
    /// circles overlap: every matching is then at least as long as the radii together.
    #[inline(always)]
    fn needed(&self, distances: &[u16], stride: usize, free: usize) -> u32 {
        let ends = &self.points[..self.count];
        let row = |end: usize| &distances[usize::from(ends[end]) * stride..][..stride];
        if ends.len() <= 2 {
            return if self.tied == 2 { row(0)[usize::from(ends[1])].into() } else { 0 };
        }
        // Two tied ends are not matched either, while other strands wait.
        let partners = |end: usize| ends.iter().enumerate().filter(move |&(other, _)| other / 2 != end / 2);
        let mut doubled = [0_u16; POINTS];
        for (end, radius) in doubled[..ends.len()].iter_mut().enumerate() {
            *radius = partners(end).fold(FAR, |least, (_, &point)| least.min(row(end)[usize::from(point)]));
        }
        for end in (0..ends.len()).rev() {
            let room = partners(end).map(|(other, &point)| 2 * row(end)[usize::from(point)] - doubled[other]);
            doubled[end] = room.fold(2 * FAR, u16::min);
        }
        let doubled = &mut doubled[..ends.len()];
        for _ in 0..free {
            doubled.iter_mut().max().into_iter().for_each(|greatest| *greatest = 0);
        }
        let by_matching = doubled.iter().map(|&radius| u32::from(radius)).sum::<u32>().div_ceil(2);
        if free > 0 {
            return by_matching;
        }
        // What the strands do not cover of the way between the tied ends, new links must.
        let away = |point: u8| u32::from(row(ends.len() - 1)[usize::from(point)]);
        let covered: u32 =
            ends[..ends.len() - 2].as_chunks().0.iter().map(|&[a, b]| away(a).abs_diff(away(b))).sum();
        by_matching.max(away(ends[ends.len() - 2]).saturating_sub(covered))
    }
}
