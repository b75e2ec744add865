//! A sweep over the vertices, each of which takes up to two links to earlier ones.

use frontis_sdk::{
    Branching, Cell, Error, Layout, Link, Machine, Next, Result, Slot, State, Step, Strands, Ways,
};

use super::network::{self, Network, Term};
use super::outlook::{self, MOST_SLOTS, Outlook};

pub(super) fn machine(network: &Network, tightened: u32, mut layout: Layout) -> Result<Machine> {
    if layout.slots() > MOST_SLOTS {
        return Err(Error::limit(format!("the frontier has more than {MOST_SLOTS} vertices")));
    }
    let level = |(step, outlook): (&Step, Outlook)| Level {
        links: step.ends()[1..]
            .iter()
            .map(|end| network.links[step.vertex().index()][&end.vertex.index()].clone())
            .collect(),
        is_terminal: step.ends().iter().map(|end| network.terminals.contains(&end.vertex.index())).collect(),
        outlook,
    };
    let free_ends = 2 - network.terminals.len() as u64;
    let halves = network.limit.is_some() && network.is_bipartite();
    let sweep = Sweep {
        levels: layout.steps().iter().zip(outlook::of_each_step(network, &layout)).map(level).collect(),
        limit: network.limit.unwrap_or(0).saturating_sub(tightened),
        free_ends,
        halves: halves.into(),
        strands: Strands::new(&mut layout),
        placed: layout.counter(free_ends),
        odd: layout.counter(halves.into()),
        complete: layout.counter(1),
    };
    Ok(layout.branching(sweep))
}

struct Level {
    /// To each earlier neighbour.
    links: Vec<network::Link>,
    is_terminal: Vec<bool>,
    outlook: Outlook,
}

/// The state holds the strands so far, up to an exchange of twins, and how many free ends are placed.
struct Sweep {
    levels: Vec<Level>,
    limit: u32,
    free_ends: u64,
    /// 1 in a bipartite graph. Lengths are then counted in pairs of edges, and the odd one is in the state.
    halves: u32,
    strands: Strands,
    placed: Cell,
    odd: Cell,
    complete: Cell,
}

/// Earlier neighbours that can trade places: up to three of them by their positions, and how many there are.
#[derive(Clone, Copy, Default)]
struct Group {
    role: [u8; 2],
    members: [u8; 3],
    size: u8,
}

impl Sweep {
    /// Links the step's vertex to these slots. Says whether that, or an end that leaves, completes the path.
    #[inline(always)]
    fn advance(&self, at: &Step, level: &Level, state: &mut State, others: &[Slot]) -> Option<bool> {
        let (strands, own) = (&self.strands, at.ends()[0].slot);
        if level.is_terminal[0] {
            strands.make_terminal(state, own);
        }
        for (place, &other) in others.iter().enumerate() {
            match strands.link(state, own, other) {
                Link::Open => {}
                Link::Path if place + 1 == others.len() => return Some(true),
                _ => return None,
            }
        }
        for (end, is_terminal) in at.ends().iter().zip(&level.is_terminal) {
            if end.leaves && strands.is_open(state, end.slot) {
                (!is_terminal && state.add(self.placed, 1, self.free_ends)).then_some(())?;
                if strands.tie_off(state, end.slot) == Link::Path {
                    return Some(true);
                }
            } else if end.remaining == 1 && self.free_ends == 0 {
                // No path passes through a vertex that has one link left.
                strands.close_unused(state, end.slot);
            }
        }
        Some(false)
    }

    #[inline(always)]
    fn push(&self, at: &Step, next: &mut Next, others: &[Slot], term: Term) {
        let level = &self.levels[at.level()];
        next.push_counted(|state| {
            let length = term.length + state.get(self.odd) as u32;
            let odd = length & self.halves;
            let needed = if self.advance(at, level, state, others)? {
                (self.strands.open_ends(state) == 0 && level.outlook.unseen.is_empty()).then_some(())?;
                self.strands.clear(state);
                state.set(self.placed, 0);
                state.set(self.odd, 0);
                state.set(self.complete, 1);
                0
            } else {
                state.set(self.odd, odd.into());
                level.outlook.sort_twins(&self.strands, state);
                level.outlook.needed(&self.strands, state, (self.free_ends - state.get(self.placed)) as usize)
            };
            let most = self.limit.checked_sub(needed + odd)?;
            Some(Ways {
                count: term.count,
                length: (length >> self.halves) as u16,
                most: (most >> self.halves) as u16,
            })
        });
    }
}

impl Branching for Sweep {
    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        if state.get(self.complete) == 1 {
            return next.push_counted(|_| Some(Ways { count: 1, length: 0, most: u16::MAX }));
        }
        self.push(at, next, &[], Term { length: 0, count: 1 });
        let (earlier, links) = (&at.ends()[1..], &self.levels[at.level()].links);
        let (mut groups, mut count) = ([Group::default(); MOST_SLOTS], 0);
        for (place, end) in (0..).zip(earlier) {
            let Some(role) = self.levels[at.level() - 1].outlook.role(&self.strands, state, end.slot) else {
                continue;
            };
            let found = groups[..count].iter().position(|group| group.role == role).unwrap_or(count);
            let group = &mut groups[found];
            group.members[usize::from(group.size).min(2)] = place;
            (group.role, group.size, count) = (role, group.size + 1, count.max(found + 1));
        }
        let slot = |place: u8| earlier[usize::from(place)].slot;
        for (index, first) in groups[..count].iter().enumerate() {
            let (a, size) = (first.members[0], u32::from(first.size));
            for &term in &links[usize::from(a)] {
                self.push(at, next, &[slot(a)], Term { count: term.count * size, ..term });
            }
            let mate = self.strands.mate(state, slot(a));
            let mates_role =
                mate.and_then(|mate| self.levels[at.level() - 1].outlook.role(&self.strands, state, mate));
            for second in &groups[index..count] {
                let mut members = second.members.into_iter().take(second.size.into());
                let Some(b) = members.find(|&b| b != a && Some(slot(b)) != mate) else { continue };
                let is_same = u32::from(second.role == first.role);
                let partners = u32::from(second.size) - is_same - u32::from(mates_role == Some(second.role));
                for x in &links[usize::from(a)] {
                    for y in &links[usize::from(b)] {
                        let count = ((size * partners) >> is_same) * x.count * y.count;
                        self.push(at, next, &[slot(a), slot(b)], Term { length: x.length + y.length, count });
                    }
                }
            }
        }
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
