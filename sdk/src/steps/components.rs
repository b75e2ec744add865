use super::{Cells, Layout, Slot, State};

/// Which frontier vertices are connected by the choices so far: union-find inside a state.
///
/// A member holds 1 plus the lowest slot of its component, so equal partitions are equal bits.
#[derive(Clone, Debug)]
pub struct Components(Cells);

impl Components {
    /// Adds its cells to the layout.
    pub fn new(layout: &mut Layout) -> Self {
        Self(layout.per_vertex(layout.slots() as u64))
    }

    /// The lowest slot of the component at `slot`, or `None` if its vertex was never added.
    #[inline(always)]
    pub fn find(&self, state: &State, slot: Slot) -> Option<Slot> {
        state.get(self.0[slot]).checked_sub(1).map(|leader| Slot(leader as u32))
    }

    /// Makes a vertex a component of its own, unless it is in one. Says whether it was new.
    #[inline(always)]
    pub fn add(&self, state: &mut State, slot: Slot) -> bool {
        let new = state.get(self.0[slot]) == 0;
        if new {
            state.set(self.0[slot], u64::from(slot.0) + 1);
        }
        new
    }

    /// Joins the components of two vertices that were added. Says whether they were different ones.
    #[inline(always)]
    pub fn unite(&self, state: &mut State, a: Slot, b: Slot) -> bool {
        let (a, b) = (state.get(self.0[a]), state.get(self.0[b]));
        if a != b {
            for (_, cell) in self.0.iter() {
                let own = state.get(cell);
                state.set(cell, if own == a.max(b) { a.min(b) } else { own });
            }
        }
        a != b
    }

    /// The slots in the component at `slot`, which must have been added.
    #[inline(always)]
    pub fn members<'a>(&'a self, state: &'a State, slot: Slot) -> impl Iterator<Item = Slot> {
        let own = state.get(self.0[slot]);
        self.0.iter().filter(move |&(_, cell)| state.get(cell) == own).map(|(slot, _)| slot)
    }

    /// Takes out a vertex that leaves the frontier. Says whether that completes its component.
    #[inline(always)]
    pub fn remove(&self, state: &mut State, slot: Slot) -> bool {
        let own = state.get(self.0[slot]);
        state.set(self.0[slot], 0);
        if own != u64::from(slot.0) + 1 {
            return false;
        }
        let mut heir = 0;
        for (member, cell) in self.0.iter().skip(slot.index() + 1) {
            if state.get(cell) == own {
                heir = if heir == 0 { u64::from(member.0) + 1 } else { heir };
                state.set(cell, heir);
            }
        }
        heir == 0
    }

    /// Whether no component is open.
    #[inline(always)]
    pub fn is_empty(&self, state: &State) -> bool {
        self.0.iter().all(|(_, cell)| state.get(cell) == 0)
    }
}
