use super::{JoinLayout, Node};
use crate::{Cells, Link, Slot, State};

const UNUSED: u64 = 0;
const CLOSED: u64 = 1;
const TIED: u64 = 2;
const FIRST_MATE: u64 = 3;

/// Vertex-disjoint strands among the edges below a node, as a mate array.
///
/// A vertex is unused, closed to further edges, or the open end of a strand. An open end knows the
/// slot of the strand's other end, or that this other end is tied off for good.
#[derive(Clone, Debug)]
pub struct Mates(Cells);

#[inline(always)]
fn end_at(slot: Slot) -> u64 {
    FIRST_MATE + u64::from(slot.0)
}

#[inline(always)]
fn slot_of(end: u64) -> Option<Slot> {
    end.checked_sub(FIRST_MATE).map(|slot| Slot(slot as u32))
}

impl Mates {
    /// Adds its cells to the layout.
    pub fn new(layout: &mut JoinLayout) -> Self {
        Self(layout.per_vertex(FIRST_MATE + layout.slots().saturating_sub(1) as u64))
    }

    /// 0 for an unused vertex, 1 for an open end and 2 for a closed vertex.
    #[inline(always)]
    pub fn degree(&self, state: &State, slot: Slot) -> u32 {
        let own = state.get(self.0[slot]);
        u32::from(own != UNUSED) + u32::from(own == CLOSED)
    }

    /// The other end of the strand that is open at `slot`; `None` if that end is tied off.
    #[inline(always)]
    pub fn mate(&self, state: &State, slot: Slot) -> Option<Slot> {
        slot_of(state.get(self.0[slot]))
    }

    /// Whether any member of the node is an open end.
    #[inline(always)]
    pub fn any_open(&self, at: &Node, state: &State) -> bool {
        at.members().iter().any(|member| state.get(self.0[member.slot]) >= TIED)
    }

    /// Starts a strand between two different unused vertices.
    #[inline(always)]
    pub fn start(&self, state: &mut State, a: Slot, b: Slot) {
        state.set(self.0[a], end_at(b));
        state.set(self.0[b], end_at(a));
    }

    /// Ties off an open end where it is: [`Link::Path`] if the other end was tied off too.
    #[inline(always)]
    pub fn tie_off(&self, state: &mut State, slot: Slot) -> Link {
        let mate = state.get(self.0[slot]);
        state.set(self.0[slot], CLOSED);
        self.tell(state, mate, TIED);
        if mate == TIED { Link::Path } else { Link::Open }
    }

    /// Makes a vertex that is no open end count as unused, so that more states are equal.
    #[inline(always)]
    pub fn forget(&self, state: &mut State, slot: Slot) {
        state.set(self.0[slot], UNUSED);
    }

    /// Splices the strands of two children at the vertices that they share, and says what that
    /// completed. It is [`Link::Blocked`] if a vertex gets three edges, or two things are completed.
    #[inline(always)]
    pub fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Link {
        let mut completed = Link::Open;
        for shared in at.met() {
            let cell = self.0[shared.slot];
            let (in_left, in_right) = (left.get(cell), right.get(cell));
            // Unless it is unused, an earlier splice ran through this vertex or ended at it.
            if in_left | in_right == UNUSED || state.get(cell) != UNUSED {
                continue;
            }
            if (in_left == UNUSED) | (in_right == UNUSED) {
                state.set(cell, in_left | in_right);
                continue;
            }
            state.set(cell, CLOSED);
            let first = self.follow(in_left, right, left, state);
            let link = if first == end_at(shared.slot) {
                Link::Cycle
            } else {
                let second = self.follow(in_right, left, right, state);
                if (first == CLOSED) | (second == CLOSED) {
                    return Link::Blocked;
                }
                self.tell(state, first, second);
                self.tell(state, second, first);
                if first == second { Link::Path } else { Link::Open }
            };
            match (completed, link) {
                (_, Link::Open) => {}
                (Link::Open, _) => completed = link,
                _ => return Link::Blocked,
            }
        }
        completed
    }

    /// Walks on from a strand's end through the two children in turn, and closes the vertices passed.
    /// Returns where it stops: an open end, its own start, `TIED`, or `CLOSED` at a vertex with three edges.
    #[inline(always)]
    fn follow(&self, mut end: u64, next: &State, other: &State, state: &mut State) -> u64 {
        let mut in_next = true;
        while let Some(slot) = slot_of(end) {
            let cell = self.0[slot];
            let onward = if in_next { next.get(cell) } else { other.get(cell) };
            if (onward == UNUSED) | (state.get(cell) == CLOSED) {
                break;
            }
            state.set(cell, CLOSED);
            (end, in_next) = (onward, !in_next);
        }
        end
    }

    /// Gives the far end of a strand its new mate, unless that end is tied off.
    #[inline(always)]
    fn tell(&self, state: &mut State, end: u64, mate: u64) {
        if let Some(slot) = slot_of(end) {
            state.set(self.0[slot], mate);
        }
    }
}
