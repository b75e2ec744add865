//! The published method (Nakahata, "Enumerating and Indexing Constrained Graph Partitions Using
//! Decision Diagrams", chapter 4): take away the members that contain an overweight tree.
//!
//! The trees that lie within a member are found first, without their weights. So the weight, which
//! multiplies the states, is carried only along ways that do end in such a tree.

use frontis_sdk::{
    Algebra, Cell, Cells, Components, Error, Family, Layout, Machine, Result, Rule, SetOperations, State,
    Step, Verdict, VertexId,
};

use crate::Capacity;

impl SetOperations for Capacity {
    fn refine(&self, algebra: &mut Algebra, mut family: Family) -> Result<Family> {
        let by_max = self.max.iter().map(|max| (None, self.most_units(max)));
        let by_limit =
            self.limits.iter().flatten().map(|(root, limit)| (Some(*root), self.most_units(limit)));
        let subsets = algebra.subsets(family)?;
        for (root, most) in by_max.chain(by_limit).filter(|&(_, most)| most < self.weights.total()) {
            // A tree of one vertex has no edge, and so is in every member.
            if self.graph.vertices().any(|v| root.is_none_or(|root| root == v) && self.weights[v] > most) {
                return Ok(Family::EMPTY);
            }
            // Built within the members' subsets, the trees need no `permit` afterwards.
            let trees = algebra.subset(subsets, Trees::machine(algebra.layout(), root))?;
            let overweight_trees = self.overweight(algebra, trees, most)?;
            family = algebra.non_superset(family, overweight_trees)?;
        }
        Ok(family)
    }
}

impl Capacity {
    /// The members whose edges touch more weight than `most`.
    fn overweight(&self, algebra: &mut Algebra, family: Family, most: i128) -> Result<Family> {
        let too_fine = |_| Error::input("the weights have too many digits for method=subtract: round them");
        let overweight = u64::try_from(most + 1).map_err(too_fine)?;
        let mut weights = vec![0; self.graph.vertex_count()];
        for edge in self.graph.edges() {
            if algebra.containing(family, edge)? != Family::EMPTY {
                for end in self.graph.ends(edge) {
                    weights[end.index()] = self.weights[end].min(most + 1) as u64;
                }
            }
        }
        let (mut layout, mut waiting) = (algebra.layout(), 0_u64);
        let mut still_to_come: Vec<u64> = (layout.steps().iter().rev())
            .map(|step| {
                let later = waiting;
                let leaving = step.ends().iter().filter(|end| end.leaves);
                waiting = leaving.fold(waiting, |sum, end| sum.saturating_add(weights[end.vertex.index()]));
                later
            })
            .collect();
        still_to_come.reverse();
        let (touched, weight) = (layout.per_vertex(1), layout.counter(overweight));
        let weighing = Weighing { weights, overweight, still_to_come, touched, weight };
        algebra.subset(family, layout.following(weighing))
    }
}

/// The state holds which frontier vertices have an edge, and the weight of those that have left the
/// frontier with one, up to `overweight`.
struct Weighing {
    weights: Vec<u64>,
    overweight: u64,
    /// The weight of the vertices that leave after each level.
    still_to_come: Vec<u64>,
    touched: Cells,
    weight: Cell,
}

impl Rule for Weighing {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        let mut weight = state.get(self.weight);
        for end in at.ends() {
            let touched = state.get(self.touched[end.slot]) | u64::from(take);
            state.set(self.touched[end.slot], touched);
            if end.leaves {
                weight = weight.saturating_add(touched * self.weights[end.vertex.index()]);
            }
        }
        state.set(self.weight, weight.min(self.overweight));
        Verdict::keep_if(weight.saturating_add(self.still_to_come[at.level()]) >= self.overweight)
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.weight) == self.overweight
    }
}

/// Single trees, through `root` if there is one. The state holds the tree's fragments.
struct Trees {
    root: Option<VertexId>,
    root_leaves: usize,
    components: Components,
    complete: Cell,
}

impl Trees {
    fn machine(mut layout: Layout, root: Option<VertexId>) -> Machine {
        let root_leaves =
            layout.steps().iter().rposition(|step| step.ends().iter().any(|end| Some(end.vertex) == root));
        let trees = Self {
            root,
            root_leaves: if root.is_some() { root_leaves.unwrap_or(usize::MAX) } else { 0 },
            components: Components::new(&mut layout),
            complete: layout.counter(1),
        };
        layout.following(trees)
    }
}

impl Rule for Trees {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        if state.get(self.complete) == 1 {
            return Verdict::keep_if(!take);
        }
        if take {
            let [a, b] = at.pair();
            self.components.add(state, a.slot);
            self.components.add(state, b.slot);
            if !self.components.unite(state, a.slot, b.slot) {
                return Verdict::Reject;
            }
        }
        for end in at.ends().iter().filter(|end| end.leaves) {
            if Some(end.vertex) == self.root && self.components.find(state, end.slot).is_none() {
                return Verdict::Reject;
            }
            if self.components.remove(state, end.slot) {
                if !self.components.is_empty(state) || at.level() < self.root_leaves {
                    return Verdict::Reject;
                }
                state.set(self.complete, 1);
            }
        }
        Verdict::Continue
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
