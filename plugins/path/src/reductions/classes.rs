//! The frontier after each step, as classes of twins: vertices with the same links to later ones.

use std::collections::HashMap;

use frontis_sdk::{Error, Result};

use super::bits_for;
use super::distances::Distances;
use super::network::{Link, Network};

pub(super) const WIDEST: usize = 62;
/// The most distances to keep over all levels.
const MOST_DISTANCES: usize = 1 << 26;

/// Classes are numbered from 1. This stands for a vertex off the frontier, where a strand is tied off.
pub(super) const TIED: u8 = 0;

/// What one step does to a class, or to its own vertex.
#[derive(Clone, Default)]
pub(super) struct Passage {
    pub becomes: u8,
    /// How many of the path's two ends an open end that stays here takes up.
    pub ties: i32,
    /// To the step's vertex; empty if there is none.
    pub link: Link,
    /// The class's field among the counts of unused vertices: its shift and mask before the step, and its
    /// unit afterwards.
    pub shift: u32,
    pub mask: u64,
    pub unit: u64,
}

#[derive(Default)]
pub(super) struct Level {
    /// By the classes before the step.
    pub passages: Vec<Passage>,
    /// The classes with a link to the step's vertex.
    pub linked: Vec<u8>,
    pub own: Passage,
    pub is_terminal: bool,
    /// Masks of the counts of unused vertices, each with the rotation that takes them to their new fields.
    pub moves: Vec<(u64, u32)>,
    pub unused_bits: u32,
    /// The fields of the classes that have two links left, so that a path can pass through.
    pub passable: u64,
    /// How many terminals come later, and how many open ends the later vertices can serve.
    pub unseen: i32,
    pub capacity: i32,
    /// The classes with more members than open ends that can be served, each with that number.
    pub crowded: Vec<(u8, i32)>,
    pub distances: Option<Distances>,
}

#[derive(Clone, Default)]
struct Class {
    size: usize,
    later_links: usize,
    /// How many open ends its later neighbours can serve.
    served: i32,
    shift: u32,
}

/// One frontier: the class of each of its vertices, oldest first.
#[derive(Default)]
struct Frontier {
    members: Vec<(usize, u8)>,
    /// The first is `TIED`, and empty.
    classes: Vec<Class>,
}

impl Frontier {
    fn class_of(&self, vertex: usize) -> u8 {
        self.members.iter().find(|&&(own, _)| own == vertex).map_or(TIED, |&(_, class)| class)
    }

    fn passage(&self, network: &Network, vertex: usize) -> Passage {
        let becomes = self.class_of(vertex);
        let (ties, unit) = match becomes {
            // A path needs an edge, so it cannot both start and stop at its one terminal.
            TIED if network.terminals == [vertex] => (3, 0),
            TIED => (1, 0),
            _ => (0, 1 << self.classes[usize::from(becomes)].shift),
        };
        Passage { becomes, ties, unit, ..Passage::default() }
    }
}

pub(super) fn levels(network: &Network, order: &[u32]) -> Result<Vec<Level>> {
    let mut level_of = vec![0; order.len()];
    order.iter().enumerate().for_each(|(level, &vertex)| level_of[vertex as usize] = level);
    let mut after = Frontier { classes: vec![Class::default()], ..Frontier::default() };
    let mut distances = network.limit.map(|_| Distances::none());
    let (mut levels, mut unseen, mut stored) = (Vec::new(), 0, 0);
    for vertex in order.iter().rev().map(|&vertex| vertex as usize) {
        let (before, mut level) = step_back(network, &level_of, vertex, &after)?;
        level.unseen = unseen;
        unseen += i32::from(level.is_terminal);
        let earlier = distances.as_ref().map(|later| later.before(&level));
        level.distances = std::mem::replace(&mut distances, earlier);
        stored += level.distances.as_ref().map_or(0, |_| after.classes.len().pow(2));
        if stored > MOST_DISTANCES {
            return Err(Error::limit("the frontiers are too many and too wide"));
        }
        levels.push(level);
        after = before;
    }
    levels.reverse();
    let (mut served, mut capacity) = (vec![0; order.len()], 0);
    for (level, vertex) in levels.iter_mut().zip(order.iter().map(|&vertex| vertex as usize)) {
        for &later in network.links[vertex].keys().filter(|&&other| level_of[other] > level_of[vertex]) {
            let has_room = i32::from(served[later] < most_links(network, later));
            (served[later], capacity) = (served[later] + has_room, capacity + has_room);
        }
        capacity -= served[vertex];
        level.capacity = capacity;
    }
    Ok(levels)
}

fn most_links(network: &Network, vertex: usize) -> i32 {
    2 - i32::from(network.terminals.contains(&vertex))
}

/// The frontier before a vertex's step, and that step. Twins before it are twins after it, with equal links.
fn step_back(
    network: &Network,
    level_of: &[usize],
    vertex: usize,
    after: &Frontier,
) -> Result<(Frontier, Level)> {
    let links = &network.links[vertex];
    let staying = after.members.iter().map(|(own, _)| own);
    let mut members: Vec<usize> =
        staying.chain(links.keys()).copied().filter(|&own| level_of[own] < level_of[vertex]).collect();
    members.sort_unstable_by_key(|&own| level_of[own]);
    members.dedup();
    if members.len() > WIDEST {
        return Err(Error::limit(format!("the frontier has more than {WIDEST} vertices")));
    }
    let mut before = Frontier { classes: vec![Class::default()], ..Frontier::default() };
    let mut level = Level {
        passages: vec![Passage { ties: 1, ..Passage::default() }],
        own: after.passage(network, vertex),
        is_terminal: network.terminals.contains(&vertex),
        ..Level::default()
    };
    let mut numbers = HashMap::new();
    for member in members {
        let (passage, link) = (after.passage(network, member), links.get(&member));
        let number =
            *numbers.entry((passage.becomes, link, network.terminals == [member])).or_insert_with(|| {
                let (later, number) =
                    (&after.classes[usize::from(passage.becomes)], before.classes.len() as u8);
                before.classes.push(Class {
                    later_links: later.later_links + usize::from(link.is_some()),
                    served: later.served + link.map_or(0, |_| most_links(network, vertex)),
                    ..Class::default()
                });
                level.linked.extend(link.map(|_| number));
                level.passages.push(Passage { link: link.cloned().unwrap_or_default(), ..passage });
                number
            });
        before.classes[usize::from(number)].size += 1;
        before.members.push((member, number));
    }
    let mut shift = 0;
    for (class, passage) in before.classes.iter_mut().zip(&mut level.passages) {
        (class.shift, passage.shift, passage.mask) = (shift, shift, (1 << bits_for(class.size)) - 1);
        if passage.becomes != TIED {
            let (mask, turn) = (passage.mask << shift, (passage.unit.trailing_zeros() + 64 - shift) % 64);
            match level.moves.iter_mut().find(|(_, known)| *known == turn) {
                Some((known, _)) => *known |= mask,
                None => level.moves.push((mask, turn)),
            }
        }
        shift += bits_for(class.size);
    }
    for (number, class) in (0..).zip(&after.classes) {
        level.unused_bits += bits_for(class.size);
        level.passable |=
            (u64::from(class.later_links > 1) * ((1 << bits_for(class.size)) - 1)) << class.shift;
        level.crowded.extend((class.size as i32 > class.served).then_some((number, class.served)));
    }
    Ok((before, level))
}
