use frontis_sdk::{
    Cell, Cells, Components, End, Layout, Machine, PartForm, Partition, Result, Rule, State, Step, Steps,
    Verdict,
};

use crate::{Form, Partitions};

impl Steps for Partitions {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        // More parts than vertices are as impossible as any greater number, which would not fit a cell.
        let parts = self.parts.map(|parts| parts.min(self.graph.vertex_count() + 1));
        if self.form == Form::Induced || layout.wants_part_labels() {
            let form = if self.form == Form::Induced { PartForm::Induced } else { PartForm::Forest };
            return Partition { form, parts, roots: self.roots.clone() }.machine(layout);
        }
        let is_root = self.roots.as_ref().map(|roots| self.graph.mark(roots));
        let lone: Vec<_> = self.graph.vertices().filter(|&v| self.graph.incident(v).is_empty()).collect();
        let trees = parts.filter(|_| is_root.is_none()).map(|parts| parts as u64);
        let forests = Forests {
            lone: lone.len() as u64,
            lone_are_roots: is_root.as_ref().is_none_or(|is_root| lone.iter().all(|v| is_root[v.index()])),
            components: Components::new(&mut layout),
            rooted: layout.per_vertex(is_root.is_some().into()),
            complete: layout.counter(trees.unwrap_or(0)),
            last_level: layout.steps().len().saturating_sub(1),
            parents: self.child_end.map(|child_end| (child_end, layout.per_vertex(1))),
            is_root,
            trees,
        };
        Ok(layout.following(forests))
    }

    fn labels_parts(&self) -> bool {
        self.child_end.is_none()
    }
}

/// Forests need no guesses. The state holds which frontier vertices are in one tree, whether that
/// tree has a root, and how many trees are complete.
struct Forests {
    /// The number of trees, where roots do not already fix it.
    trees: Option<u64>,
    is_root: Option<Vec<bool>>,
    lone: u64,
    lone_are_roots: bool,
    last_level: usize,
    components: Components,
    rooted: Cells,
    /// In a directed graph: which end of an arc is the child, and which vertices can take no more parents.
    parents: Option<(usize, Cells)>,
    complete: Cell,
}

impl Rule for Forests {
    fn start(&self, state: &mut State) -> Verdict {
        Verdict::keep_if(
            self.lone_are_roots && self.trees.is_none_or(|trees| state.add(self.complete, self.lone, trees)),
        )
    }

    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        for end in at.ends().iter().filter(|end| end.enters) {
            self.components.add(state, end.slot);
            let is_root = self.is_root.as_ref().is_some_and(|is_root| is_root[end.vertex.index()]);
            state.set(self.rooted[end.slot], is_root.into());
            self.parents.iter().for_each(|(_, settled)| state.set(settled[end.slot], is_root.into()));
        }
        if let Some((child_end, settled)) = &self.parents {
            let is_second_parent = take && !state.add(settled[at.pair()[*child_end].slot], 1, 1);
            let is_orphan =
                |end: &End| end.leaves && self.is_root.is_some() && state.get(settled[end.slot]) == 0;
            if is_second_parent || at.ends().iter().any(is_orphan) {
                return Verdict::Reject;
            }
        }
        if take {
            let [a, b] = at.pair();
            let roots = state.get(self.rooted[a.slot]) + state.get(self.rooted[b.slot]);
            if roots == 2 || !self.components.unite(state, a.slot, b.slot) {
                return Verdict::Reject;
            }
            if roots == 1 {
                let tree = self.components.find(state, a.slot);
                for (slot, cell) in self.rooted.iter() {
                    state.set(cell, state.get(cell) | u64::from(self.components.find(state, slot) == tree));
                }
            }
        }
        for end in at.ends().iter().filter(|end| end.leaves) {
            if self.components.remove(state, end.slot) {
                let rootless = self.is_root.is_some() && state.get(self.rooted[end.slot]) == 0;
                // The last tree cannot be complete while edges remain.
                let spare = u64::from(at.level() < self.last_level);
                if rootless || self.trees.is_some_and(|trees| !state.add(self.complete, 1, trees - spare)) {
                    return Verdict::Reject;
                }
            }
        }
        Verdict::Continue
    }

    fn accepts(&self, state: &State) -> bool {
        self.trees.is_none_or(|trees| state.get(self.complete) == trees)
    }
}
