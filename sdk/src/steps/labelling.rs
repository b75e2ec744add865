//! The machine that labels parts, so that there is one tally for each part and not for each fragment.

use std::collections::HashMap;
use std::hint::select_unpredictable;
use std::sync::Mutex;

use super::{Branching, Cell, Cells, Choice, End, Layout, Machine, Next, PartMove, State, Step, Verdict};
use crate::{Error, Result, Universe, VertexId};

const MOST_SLOTS: usize = 63;
/// How many parts fit into a move's code: 4 bits each, below a byte for the two entering vertices.
const CODED_PARTS: usize = 14;
/// The top byte of a code that is an index into the table of large moves.
const TABLED: u64 = 0xFF << 56;
const NONE: u8 = u8::MAX;

/// Which edges inside a part a solution holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartForm {
    /// All of them.
    Induced,
    /// A spanning tree.
    Forest,
    /// Any that connect it.
    Any,
}

/// Solutions described by their parts. Its machine reports each vertex's part.
#[derive(Clone, Debug)]
pub struct Partition {
    /// Which edges a part holds. It plays no role for sets of vertices.
    pub form: PartForm,
    /// The number of parts, if it is fixed.
    pub parts: Option<usize>,
    /// Vertices of which each part holds exactly one.
    pub roots: Option<Vec<VertexId>>,
}

impl Partition {
    /// The machine of these solutions. The layout must watch both ends of every edge.
    pub fn machine(&self, layout: Layout) -> Result<Machine> {
        match layout.slots() {
            ..16 => Ok(self.machine_with::<16>(layout)),
            16..=MOST_SLOTS => Ok(self.machine_with::<{ MOST_SLOTS + 1 }>(layout)),
            slots => Err(Error::limit(format!("the frontier holds {slots} vertices; parts are traced up to {MOST_SLOTS}"))),
        }
    }

    fn machine_with<const PLACES: usize>(&self, mut layout: Layout) -> Machine {
        let (graph, slots) = (layout.graph().clone(), layout.slots());
        let parts = self.parts.or(self.roots.as_ref().map(Vec::len));
        let most_open = parts.unwrap_or(slots).min(slots);
        let of_edges = layout.universe == Universe::Edges;
        let lone: Vec<VertexId> =
            graph.vertices().filter(|&v| of_edges && graph.incident(v).is_empty()).collect();
        let mut waiting = graph.vertex_count() - lone.len();
        let yet_to_enter = layout.steps().iter().map(|step| {
            waiting -= step.ends().iter().filter(|end| end.enters).count();
            waiting
        });
        let yet_to_enter = yet_to_enter.collect();
        let labelling = Labelling::<PLACES> {
            form: self.form,
            of_edges,
            parts,
            is_root: self.roots.as_ref().map(|roots| graph.mark(roots)),
            lone,
            yet_to_enter,
            slots,
            links: layout.per_vertex((slots + most_open) as u64),
            opened: layout.counter(parts.unwrap_or(0) as u64),
            rooted: layout.counter(if self.roots.is_some() { (1 << most_open) - 1 } else { 0 }),
            coded: layout.wants_part_labels(),
            large_moves: Mutex::default(),
        };
        layout.branching(labelling)
    }
}

/// A vertex guesses its part as it enters. The state holds which frontier vertices are connected so
/// far (fragments), which fragments are to become one part, how many parts were opened, and which
/// open parts have a root. Parts are numbered by their lowest slots, so equal futures are equal bits.
/// A wrong guess dies when a fragment leaves the frontier before it has met the rest of its part.
struct Labelling<const PLACES: usize> {
    form: PartForm,
    of_edges: bool,
    parts: Option<usize>,
    is_root: Option<Vec<bool>>,
    /// Vertices that no step meets: each is a part by itself.
    lone: Vec<VertexId>,
    /// How many vertices enter after each level.
    yet_to_enter: Vec<usize>,
    slots: usize,
    /// 0: no vertex of any part. Up to `slots`: 1 + the lowest slot of its fragment. Above that, on
    /// the lowest slot itself: `slots` + 1 + its part.
    links: Cells,
    opened: Cell,
    rooted: Cell,
    coded: bool,
    large_moves: Mutex<LargeMoves>,
}

/// Moves with too many parts to fit into a code: the entering vertices' parts, then `becomes`.
#[derive(Default)]
struct LargeMoves {
    moves: Vec<Vec<u8>>,
    index: HashMap<Vec<u8>, u64>,
}

/// A state, unpacked. Its arrays are indexed by slot, and have at least one place more than there are slots.
#[derive(Clone, Copy)]
struct Open<const PLACES: usize> {
    fragment: [u8; PLACES],
    part: [u8; PLACES],
    parts: u8,
    opened: usize,
    rooted: u64,
    /// The parts that the step's first two ends joined.
    joined: [u8; 2],
}

#[inline(always)]
fn place<const PLACES: usize>(end: &End) -> usize {
    end.slot.index() % PLACES
}

impl<const PLACES: usize> Labelling<PLACES> {
    #[inline(always)]
    fn unpack(&self, state: &State) -> Open<PLACES> {
        let mut open = Open {
            fragment: [NONE; PLACES],
            part: [NONE; PLACES],
            parts: 0,
            opened: state.get(self.opened) as usize,
            rooted: state.get(self.rooted),
            joined: [NONE; 2],
        };
        for (slot, cell) in self.links.iter() {
            let (slot, link) = (slot.index() % PLACES, state.get(cell) as usize);
            let leads = link > self.slots;
            // A link of 0 wraps to the last place, which is never a slot and so holds `NONE`.
            let leader = select_unpredictable(leads, slot, link.wrapping_sub(1) % PLACES);
            let part = select_unpredictable(leads, link.wrapping_sub(self.slots + 1) as u8, open.part[leader]);
            open.fragment[slot] = select_unpredictable(link == 0, NONE, leader as u8);
            open.part[slot] = part;
            open.parts = open.parts.max(part.wrapping_add(1));
        }
        open
    }

    /// Puts an entering vertex into a part, a new one if `part` is the next number.
    #[inline(always)]
    fn enter(&self, open: &mut Open<PLACES>, end: &End, part: u8) -> Option<()> {
        if part == open.parts {
            open.parts += 1;
            if let Some(parts) = self.parts {
                open.opened += 1;
                (open.opened <= parts).then_some(())?;
            }
        }
        if self.is_root.as_ref().is_some_and(|is_root| is_root[end.vertex.index()]) {
            (open.rooted >> part & 1 == 0).then_some(())?;
            open.rooted |= 1 << part;
        }
        open.fragment[place::<PLACES>(end)] = place::<PLACES>(end) as u8;
        open.part[place::<PLACES>(end)] = part;
        Some(())
    }

    #[inline(always)]
    fn unite(&self, open: &mut Open<PLACES>, a: &End, b: &End) {
        let (kept, merged) = (open.fragment[place::<PLACES>(a)], open.fragment[place::<PLACES>(b)]);
        open.fragment.iter_mut().for_each(|own| *own = if *own == merged { kept } else { *own });
    }

    /// Lets the leaving vertices go, and pushes what remains if it can still become a solution.
    #[inline(always)]
    fn finish(&self, mut open: Open<PLACES>, at: &Step, choice: Choice, next: &mut Next) -> Option<()> {
        let holds = |array: &[u8; PLACES], value: u8| {
            array.iter().fold(false, |any, &own| any | (own == value))
        };
        for end in at.ends().iter().filter(|end| end.leaves) {
            let fragment = std::mem::replace(&mut open.fragment[place::<PLACES>(end)], NONE);
            let part = std::mem::replace(&mut open.part[place::<PLACES>(end)], NONE);
            if part != NONE && !holds(&open.fragment, fragment) {
                let rootless = self.is_root.is_some() && open.rooted >> part & 1 == 0;
                (!holds(&open.part, part) && !rootless).then_some(())?;
            }
        }
        self.parts.is_none_or(|parts| open.opened + self.yet_to_enter[at.level()] >= parts).then_some(())?;
        next.push_labelled(choice, |state| Some(self.pack(&open, state)));
        Some(())
    }

    #[inline(always)]
    fn pack(&self, open: &Open<PLACES>, state: &mut State) -> u64 {
        let (mut leader, mut becomes) = ([0_u8; PLACES], [0_u8; PLACES]);
        let (mut parts, mut rooted, mut first_word) = (0, 0, 0);
        state.0.iter_mut().skip(1).for_each(|word| *word = 0);
        for (slot, cell) in self.links.iter() {
            let slot = slot.index() % PLACES;
            if open.part[slot] == NONE {
                continue;
            }
            let (fragment, part) = (open.fragment[slot] as usize % PLACES, open.part[slot] as usize % PLACES);
            let first_of_part = becomes[part] == 0;
            parts += u8::from(first_of_part);
            let number = select_unpredictable(first_of_part, parts, becomes[part]);
            let leads = leader[fragment] == 0;
            let link = select_unpredictable(leads, self.slots as u8 + number, leader[fragment]);
            leader[fragment] = select_unpredictable(leads, slot as u8 + 1, leader[fragment]);
            becomes[part] = number;
            match cell.word {
                0 => first_word |= u64::from(link) << cell.shift,
                word => state.0[word as usize] |= u64::from(link) << cell.shift,
            }
        }
        state.0[0] = first_word;
        for (part, &number) in becomes.iter().enumerate().take(if self.is_root.is_some() { open.parts.into() } else { 0 }) {
            rooted |= (open.rooted >> part & 1) << number >> 1;
        }
        state.set(self.opened, open.opened as u64);
        state.set(self.rooted, rooted);
        if self.coded { self.encode(open.joined, &becomes[..open.parts as usize]) } else { 0 }
    }

    /// `becomes` holds 0 for a part that is complete, else 1 + its new number. In a code each such
    /// value is raised by 1, so that 0 ends the list.
    #[inline(always)]
    fn encode(&self, joined: [u8; 2], becomes: &[u8]) -> u64 {
        let joined = joined.map(|part| part.wrapping_add(1));
        if becomes.len() <= CODED_PARTS {
            let code = becomes.iter().rev().fold(0, |code, &number| code << 4 | u64::from(number + 1));
            return code | u64::from(joined[0]) << 56 | u64::from(joined[1]) << 60;
        }
        let mut table = self.large_moves.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let LargeMoves { moves, index } = &mut *table;
        *index.entry([&joined, becomes].concat()).or_insert_with_key(|key| {
            moves.push(key.clone());
            TABLED | (moves.len() as u64 - 1)
        })
    }

    fn decode(&self, code: u64) -> Vec<u8> {
        if code & TABLED == TABLED {
            let table = self.large_moves.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
            return table.moves[(code & !TABLED) as usize].clone();
        }
        let nibble = |index: usize| (code >> (4 * index) & 15) as u8;
        let becomes = (0..CODED_PARTS).map_while(|index| nibble(index).checked_sub(1));
        [nibble(14), nibble(15)].into_iter().chain(becomes).collect()
    }

    /// Calls `then` for each way to give the step's `index`th end a part.
    #[inline(always)]
    fn guess(&self, open: &Open<PLACES>, index: usize, end: &End, mut then: impl FnMut(&Open<PLACES>)) {
        if !end.enters {
            return then(open);
        }
        for part in 0..=open.parts {
            let mut guessed = *open;
            guessed.joined[index] = part;
            if self.enter(&mut guessed, end, part).is_some() {
                then(&guessed);
            }
        }
    }

    #[inline(always)]
    fn decide_edge(&self, open: &Open<PLACES>, at: &Step, next: &mut Next) {
        let [a, b] = at.pair();
        let inside = open.part[place::<PLACES>(&a)] == open.part[place::<PLACES>(&b)];
        if !inside || self.form != PartForm::Induced {
            self.finish(*open, at, Choice::Skip, next);
        }
        if inside && (self.form != PartForm::Forest || open.fragment[place::<PLACES>(&a)] != open.fragment[place::<PLACES>(&b)]) {
            let mut joined = *open;
            self.unite(&mut joined, &a, &b);
            self.finish(joined, at, Choice::Take, next);
        }
    }

    fn decide_vertex(&self, open: &Open<PLACES>, at: &Step, next: &mut Next) {
        self.finish(*open, at, Choice::Take, next);
        let (own, neighbours) = (&at.ends()[0], &at.ends()[1..]);
        let kept = || neighbours.iter().filter(|end| open.part[place::<PLACES>(end)] != NONE);
        self.guess(open, 0, own, |guessed| {
            if kept().all(|end| open.part[place::<PLACES>(end)] == guessed.joined[0]) {
                let mut joined = *guessed;
                kept().for_each(|end| self.unite(&mut joined, own, end));
                self.finish(joined, at, Choice::Skip, next);
            }
        });
    }
}

impl<const PLACES: usize> Branching for Labelling<PLACES> {
    fn start(&self, state: &mut State) -> Verdict {
        let rooted = self.is_root.as_ref().is_none_or(|is_root| self.lone.iter().all(|v| is_root[v.index()]));
        let few = self.parts.is_none_or(|parts| state.add(self.opened, self.lone.len() as u64, parts as u64));
        Verdict::keep_if(rooted && few)
    }

    fn successors(&self, at: &Step, state: &State, next: &mut Next) {
        let open = self.unpack(state);
        match at.ends() {
            _ if !self.of_edges => self.decide_vertex(&open, at, next),
            [a, b] => self
                .guess(&open, 0, a, |open| self.guess(open, 1, b, |open| self.decide_edge(open, at, next))),
            ends => self.guess(&open, 0, &ends[0], |open| self.decide_edge(open, at, next)),
        }
    }

    fn accepts(&self, state: &State) -> bool {
        self.parts.is_none_or(|parts| state.get(self.opened) == parts as u64)
    }

    fn part_move(&self, at: Option<&Step>, code: u64) -> PartMove {
        let Some(at) = at else {
            return PartMove {
                joins: self.lone.iter().copied().zip(0..).collect(),
                becomes: vec![None; self.lone.len()],
            };
        };
        let numbers: Vec<Option<u32>> =
            self.decode(code).into_iter().map(|n| u32::from(n).checked_sub(1)).collect();
        let joins = at.ends().iter().zip(&numbers[..2]).filter_map(|(end, &part)| Some((end.vertex, part?)));
        PartMove { joins: joins.collect(), becomes: numbers[2..].to_vec() }
    }
}
