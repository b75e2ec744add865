use super::{Cell, Cells, Layout, Slot, State};

/// Which frontier vertices are connected by the choices so far: union-find inside a state.
///
/// A member holds 1 plus the lowest slot of its component, so equal partitions are equal bits.
#[derive(Clone, Debug)]
pub struct Components {
    cells: Cells,
    rows: Vec<Row>,
    /// The bits of a cell, less 1.
    top: u32,
}

/// The cells that lie in one word, and so are compared and changed at once.
#[derive(Clone, Debug)]
struct Row {
    word: Cell,
    /// The lowest bit of each cell, and all its bits but the highest.
    ones: u64,
    lower: u64,
    /// For the lowest bit of each cell, 1 plus its slot.
    label_at: [u32; 64],
}

impl Components {
    /// Adds its cells to the layout.
    pub fn new(layout: &mut Layout) -> Self {
        let cells = layout.per_vertex(layout.slots() as u64);
        let mut rows = Vec::<Row>::new();
        for (slot, cell) in cells.iter() {
            if rows.last().is_none_or(|row| row.word.word != cell.word) {
                rows.push(Row {
                    word: Cell { shift: 0, mask: 0, ..cell },
                    ones: 0,
                    lower: 0,
                    label_at: [0; 64],
                });
            }
            let last = rows.len() - 1;
            rows[last].word.mask |= cell.mask << cell.shift;
            rows[last].ones |= 1 << cell.shift;
            rows[last].lower |= cell.mask >> 1 << cell.shift;
            rows[last].label_at[cell.shift as usize] = slot.0 + 1;
        }
        Self { cells, rows, top: layout.slots().max(1).ilog2() }
    }

    /// The lowest bit of each cell of a row that holds `label`.
    #[inline(always)]
    fn holding(&self, state: &State, row: &Row, label: u64) -> u64 {
        let differing = state.get(row.word) ^ (label * row.ones);
        !(((differing & row.lower) + row.lower) | differing) >> self.top & row.ones
    }

    /// The lowest slot of the component at `slot`, or `None` if its vertex was never added.
    #[inline(always)]
    pub fn find(&self, state: &State, slot: Slot) -> Option<Slot> {
        state.get(self.cells[slot]).checked_sub(1).map(|leader| Slot(leader as u32))
    }

    /// Makes a vertex a component of its own, unless it is in one. Says whether it was new.
    #[inline(always)]
    pub fn add(&self, state: &mut State, slot: Slot) -> bool {
        let new = state.get(self.cells[slot]) == 0;
        state.flip(self.cells[slot], u64::from(new) * (u64::from(slot.0) + 1));
        new
    }

    /// Joins the components of two vertices that were added. Says whether they were different ones.
    #[inline(always)]
    pub fn unite(&self, state: &mut State, a: Slot, b: Slot) -> bool {
        let (a, b) = (state.get(self.cells[a]), state.get(self.cells[b]));
        for row in &self.rows {
            state.flip(row.word, self.holding(state, row, a.max(b)) * (a ^ b));
        }
        a != b
    }

    /// The slots in the component at `slot`, which must have been added.
    #[inline(always)]
    pub fn members<'a>(&'a self, state: &'a State, slot: Slot) -> impl Iterator<Item = Slot> {
        let own = state.get(self.cells[slot]);
        self.cells.iter().filter(move |&(_, cell)| state.get(cell) == own).map(|(slot, _)| slot)
    }

    /// Takes out a vertex that leaves the frontier. Says whether that completes its component.
    #[inline(always)]
    pub fn remove(&self, state: &mut State, slot: Slot) -> bool {
        let own = state.get(self.cells[slot]);
        state.set(self.cells[slot], 0);
        let (label, mut heir) = (u64::from(slot.0) + 1, 0);
        for row in &self.rows {
            let members = self.holding(state, row, label);
            let first =
                u64::from(row.label_at[members.trailing_zeros() as usize % 64]) * u64::from(members != 0);
            heir |= first * u64::from(heir == 0);
            state.flip(row.word, members * (label ^ heir));
        }
        (own == label) & (heir == 0)
    }

    /// Whether no component is open.
    #[inline(always)]
    pub fn is_empty(&self, state: &State) -> bool {
        self.rows.iter().all(|row| state.get(row.word) == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Frontiers this wide take several words, which no graph small enough for brute force reaches.
    #[test]
    fn agrees_with_a_list_of_labels() {
        for slots in [1, 7, 16, 40] {
            let mut layout = Layout::of_slots(&crate::Graph::new(["a"], []).unwrap(), slots);
            layout.counter(100);
            let components = Components::new(&mut layout);
            let (mut words, mut labels) = (vec![0; layout.words()], vec![None; slots]);
            let state = &mut State(&mut words);
            for turn in 0..2000_usize {
                let [a, b, gone] = [61, 67, 71].map(|prime| (turn * turn + turn / 7) % prime % slots);
                for own in [a, b] {
                    assert_eq!(components.add(state, Slot(own as u32)), labels[own].is_none());
                    labels[own].get_or_insert((turn, own));
                }
                let (kept, lost) = (labels[a], labels[b]);
                assert_eq!(components.unite(state, Slot(a as u32), Slot(b as u32)), kept != lost);
                labels.iter_mut().filter(|own| **own == lost).for_each(|own| *own = kept);
                let left = labels[gone].take();
                assert_eq!(
                    components.remove(state, Slot(gone as u32)),
                    left.is_some() && !labels.contains(&left)
                );
                for (slot, label) in (0..).zip(&labels) {
                    let first = label.and(labels.iter().position(|other| other == label));
                    assert_eq!(components.find(state, Slot(slot)).map(Slot::index), first);
                }
            }
        }
    }
}
