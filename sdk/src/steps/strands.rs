use super::{Cells, Layout, Slot, State};

const UNUSED: u64 = 0;
const CLOSED: u64 = 1;
const TIED: u64 = 2;
const FIRST_MATE: u64 = 3;

/// Vertex-disjoint paths through the frontier, as a mate array.
///
/// A vertex is unused, closed to further edges, or the open end of a strand. An open end knows the
/// slot of the strand's other end, or that this other end is tied off for good.
#[derive(Clone, Debug)]
pub struct Strands(Cells);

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
        Self(layout.per_vertex(FIRST_MATE + layout.slots().saturating_sub(1) as u64))
    }

    /// Whether no edge meets the vertex, and it may still get some.
    #[inline(always)]
    pub fn is_unused(&self, state: &State, slot: Slot) -> bool {
        state.get(self.0[slot]) == UNUSED
    }

    /// Whether the vertex waits for one more edge.
    #[inline(always)]
    pub fn is_open(&self, state: &State, slot: Slot) -> bool {
        state.get(self.0[slot]) >= TIED
    }

    /// How many vertices wait for one more edge.
    #[inline(always)]
    pub fn open_ends(&self, state: &State) -> usize {
        self.0.iter().filter(|&(slot, _)| self.is_open(state, slot)).count()
    }

    /// How many vertices are closed.
    #[inline(always)]
    pub fn closed(&self, state: &State) -> usize {
        self.0.iter().filter(|&(_, cell)| state.get(cell) == CLOSED).count()
    }

    /// Makes an unused vertex a terminal: it waits for exactly one edge.
    #[inline(always)]
    pub fn make_terminal(&self, state: &mut State, slot: Slot) {
        state.set(self.0[slot], TIED);
    }

    /// Closes the vertex if it is unused.
    #[inline(always)]
    pub fn close_unused(&self, state: &mut State, slot: Slot) {
        state.set(self.0[slot], state.get(self.0[slot]).max(CLOSED));
    }

    /// Ties off an open end where it is.
    #[inline(always)]
    pub fn tie_off(&self, state: &mut State, slot: Slot) -> Link {
        let mate = state.get(self.0[slot]);
        state.set(self.0[slot], CLOSED);
        self.tell(state, mate, TIED);
        if mate == TIED { Link::Path } else { Link::Open }
    }

    /// Adds an edge between two different vertices.
    #[inline(always)]
    pub fn link(&self, state: &mut State, a: Slot, b: Slot) -> Link {
        let own = |slot: Slot| FIRST_MATE + u64::from(slot.0);
        let (at_a, at_b) = (state.get(self.0[a]), state.get(self.0[b]));
        if (at_a == CLOSED) | (at_b == CLOSED) {
            return Link::Blocked;
        }
        let far_a = if at_a == UNUSED { own(a) } else { at_a };
        let far_b = if at_b == UNUSED { own(b) } else { at_b };
        state.set(self.0[a], CLOSED);
        state.set(self.0[b], CLOSED);
        if far_a == own(b) {
            return Link::Cycle;
        }
        self.tell(state, far_a, far_b);
        self.tell(state, far_b, far_a);
        if far_a == far_b { Link::Path } else { Link::Open }
    }

    /// Gives the far end of a strand its new mate, unless that end is tied off.
    #[inline(always)]
    fn tell(&self, state: &mut State, end: u64, mate: u64) {
        if end >= FIRST_MATE {
            state.set(self.0[Slot((end - FIRST_MATE) as u32)], mate);
        }
    }

    /// Forgets everything, so that all finished states are one.
    pub fn clear(&self, state: &mut State) {
        self.0.iter().for_each(|(_, cell)| state.set(cell, UNUSED));
    }
}
