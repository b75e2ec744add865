use std::hint::select_unpredictable;

use super::{Cell, Cells, Layout, Slot, State};

const UNUSED: u64 = 0;
const CLOSED: u64 = 1;
const TIED: u64 = 2;
const FIRST_MATE: u64 = 3;

/// Vertex-disjoint paths through the frontier, as a mate array.
///
/// A vertex is unused, closed to further edges, or the open end of a strand. An open end knows the
/// slot of the strand's other end, or that this other end is tied off for good.
#[derive(Clone, Debug)]
pub struct Strands {
    mates: Cells,
    /// For each value of a cell, the cell that it points to; an empty one where it points to none.
    pointed_to: Vec<Cell>,
}

/// What an edge did to the strands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// One of its ends was closed. The state is no longer of use.
    Blocked,
    /// It started, extended or joined strands, and an end is still open.
    Open,
    /// It joined the two ends of one strand.
    Cycle,
    /// It joined two strands that were both tied off.
    Path,
}

impl Strands {
    /// Adds its cells to the layout.
    pub fn new(layout: &mut Layout) -> Self {
        let mates = layout.per_vertex(FIRST_MATE + layout.slots().saturating_sub(1) as u64);
        let pointed_to =
            [Cell::default(); FIRST_MATE as usize].into_iter().chain(mates.iter().map(|(_, cell)| cell));
        Self { pointed_to: pointed_to.collect(), mates }
    }

    /// The cell of a vertex. With those of an edge's ends, [`link`](Self::link) flips the same bits in every state.
    #[inline(always)]
    pub fn cell(&self, slot: Slot) -> Cell {
        self.mates[slot]
    }

    /// Whether no edge meets the vertex, and it may still get some.
    #[inline(always)]
    pub fn is_unused(&self, state: &State, slot: Slot) -> bool {
        state.get(self.mates[slot]) == UNUSED
    }

    /// Whether the vertex waits for one more edge.
    #[inline(always)]
    pub fn is_open(&self, state: &State, slot: Slot) -> bool {
        state.get(self.mates[slot]) >= TIED
    }

    /// Whether the vertex is the open end of a strand whose other end is tied off.
    #[inline(always)]
    pub fn is_tied(&self, state: &State, slot: Slot) -> bool {
        state.get(self.mates[slot]) == TIED
    }

    /// The other end of the strand that is open at a vertex, unless that end is tied off.
    #[inline(always)]
    pub fn mate(&self, state: &State, slot: Slot) -> Option<Slot> {
        state.get(self.mates[slot]).checked_sub(FIRST_MATE).map(|mate| Slot(mate as u32))
    }

    /// Whether two vertices are the ends of one strand.
    #[inline(always)]
    pub fn are_mates(&self, state: &State, a: Slot, b: Slot) -> bool {
        state.get(self.mates[a]) == FIRST_MATE + u64::from(b.0)
    }

    /// How many vertices wait for one more edge.
    #[inline(always)]
    pub fn open_ends(&self, state: &State) -> usize {
        let mut open = 0;
        for (_, cell) in self.mates.iter() {
            open += usize::from(state.get(cell) >= TIED);
        }
        open
    }

    /// How many vertices are closed.
    #[inline(always)]
    pub fn closed(&self, state: &State) -> usize {
        self.mates.iter().filter(|&(_, cell)| state.get(cell) == CLOSED).count()
    }

    /// Makes an unused vertex a terminal: it waits for exactly one edge.
    #[inline(always)]
    pub fn make_terminal(&self, state: &mut State, slot: Slot) {
        state.put(self.mates[slot], TIED);
    }

    /// Closes the vertex if it is unused.
    #[inline(always)]
    pub fn close_unused(&self, state: &mut State, slot: Slot) {
        let cell = self.mates[slot];
        state.flip(cell, u64::from(state.get(cell) == UNUSED));
    }

    /// Ties off an open end where it is.
    #[inline(always)]
    pub fn tie_off(&self, state: &mut State, slot: Slot) -> Link {
        let mate = state.get(self.mates[slot]);
        state.put(self.mates[slot], CLOSED);
        self.tell(state, mate, TIED);
        if mate == TIED { Link::Path } else { Link::Open }
    }

    /// Adds an edge between two different vertices.
    #[inline(always)]
    pub fn link(&self, state: &mut State, a: Slot, b: Slot) -> Link {
        let own = |slot: Slot| FIRST_MATE + u64::from(slot.0);
        let (at_a, at_b) = (state.get(self.mates[a]), state.get(self.mates[b]));
        // Which case holds is as good as random, so all are computed without a branch.
        let far_a = select_unpredictable(at_a == UNUSED, own(a), at_a);
        let far_b = select_unpredictable(at_b == UNUSED, own(b), at_b);
        let is_cycle = far_a == own(b);
        state.flip(self.mates[a], at_a ^ CLOSED);
        state.flip(self.mates[b], at_b ^ CLOSED);
        self.tell(state, select_unpredictable(is_cycle, TIED, far_a), far_b);
        self.tell(state, select_unpredictable(is_cycle, TIED, far_b), far_a);
        let link = select_unpredictable(far_a == far_b, Link::Path, Link::Open);
        let link = select_unpredictable(is_cycle, Link::Cycle, link);
        select_unpredictable((at_a == CLOSED) | (at_b == CLOSED), Link::Blocked, link)
    }

    /// Gives the far end of a strand its new mate, unless that end is tied off.
    #[inline(always)]
    fn tell(&self, state: &mut State, end: u64, mate: u64) {
        state.put(self.pointed_to[end as usize], mate);
    }

    /// Forgets everything, so that all finished states are one.
    #[inline(always)]
    pub fn clear(&self, state: &mut State) {
        for (_, cell) in self.mates.iter() {
            state.put(cell, UNUSED);
        }
    }
}
