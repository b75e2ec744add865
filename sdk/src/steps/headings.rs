use super::{Cell, Cells, Slot, State};

const ARRIVED: u64 = 1;
const DEPARTED: u64 = 2;

/// Which way paths of arcs run at their open ends, in steps or in joins.
///
/// [`Strands`](super::Strands) and [`Mates`](crate::joins::Mates) allow a vertex two edges. This makes
/// one of them lead in and the other out. A vertex with both is like one with none.
#[derive(Clone, Debug)]
pub struct Headings(Cells);

impl Headings {
    /// Takes its cells from a layout: `Headings::new(|most| layout.per_vertex(most))`.
    pub fn new(per_vertex: impl FnOnce(u64) -> Cells) -> Self {
        Self(per_vertex(DEPARTED))
    }

    /// Adds an arc between two different vertices. False if it runs against a path at either.
    #[inline(always)]
    pub fn link(&self, state: &mut State, tail: Slot, head: Slot) -> bool {
        let (tail, head) = (self.0[tail], self.0[head]);
        meet(state, tail, state.get(tail), DEPARTED) & meet(state, head, state.get(head), ARRIVED)
    }

    /// Splices two children at the slots that they share. False if their paths run against each other.
    #[inline(always)]
    pub fn join(
        &self,
        shared: impl Iterator<Item = Slot>,
        [left, right]: [&State; 2],
        state: &mut State,
    ) -> bool {
        shared.map(|slot| self.0[slot]).all(|cell| meet(state, cell, left.get(cell), right.get(cell)))
    }

    /// Forgets everything, so that all finished states are one.
    #[inline(always)]
    pub fn clear(&self, state: &mut State) {
        self.0.iter().for_each(|(_, cell)| state.put(cell, 0));
    }
}

#[inline(always)]
fn meet(state: &mut State, cell: Cell, first: u64, second: u64) -> bool {
    state.put(cell, if first | second == ARRIVED | DEPARTED { 0 } else { first | second });
    first & second == 0
}
