//! The published method (Nakahata, "Enumerating and Indexing Constrained Graph Partitions Using
//! Decision Diagrams", chapter 4): take away the members that contain an overweight tree.

use frontis_sdk::{
    Algebra, Cell, Components, Error, Family, Layout, Machine, Result, Rule, SetOperations, State, Step,
    Verdict, VertexId,
};

use crate::Capacity;

impl SetOperations for Capacity {
    fn refine(&self, algebra: &mut Algebra, mut family: Family) -> Result<Family> {
        let by_max = self.max.iter().map(|max| (None, self.most_units(max)));
        let by_limit =
            self.limits.iter().flatten().map(|(root, limit)| (Some(*root), self.most_units(limit)));
        for (root, most) in by_max.chain(by_limit).filter(|&(_, most)| most < self.weights.total()) {
            // A tree of one vertex has no edge, and so is in every member.
            if self.graph.vertices().any(|v| root.is_none_or(|root| root == v) && self.weights[v] > most) {
                return Ok(Family::EMPTY);
            }
            // Built within the members' subsets, the trees need no `permit` afterwards.
            let subsets = algebra.subsets(family)?;
            let machine = self.overweight_trees(algebra.layout(), root, most)?;
            let overweight_trees = algebra.subset(subsets, machine)?;
            let overloaded = algebra.restrict(family, overweight_trees)?;
            family = algebra.difference(family, overloaded)?;
        }
        Ok(family)
    }
}

impl Capacity {
    fn overweight_trees(&self, mut layout: Layout, root: Option<VertexId>, most: i128) -> Result<Machine> {
        let too_fine = |_| Error::input("the weights have too many digits for method=subtract: round them");
        let overweight = u64::try_from(most + 1).map_err(too_fine)?;
        let weights: Vec<u64> =
            self.weights.units().iter().map(|&units| units.min(most + 1) as u64).collect();
        let mut waiting = 0_u64;
        let mut still_to_come: Vec<u64> = (layout.steps().iter().rev())
            .map(|step| {
                let later = waiting;
                let leaving = step.ends().iter().filter(|end| end.leaves);
                waiting = leaving.fold(waiting, |sum, end| sum.saturating_add(weights[end.vertex.index()]));
                later
            })
            .collect();
        still_to_come.reverse();
        let root_leaves =
            layout.steps().iter().rposition(|step| step.ends().iter().any(|end| Some(end.vertex) == root));
        let trees = OverweightTrees {
            weights,
            overweight,
            still_to_come,
            root,
            root_leaves: if root.is_some() { root_leaves.unwrap_or(usize::MAX) } else { 0 },
            components: Components::new(&mut layout),
            weight: layout.counter(overweight),
            complete: layout.counter(1),
        };
        Ok(layout.following(trees))
    }
}

/// Single trees, through `root` if there is one, that weigh at least `overweight`. The state holds the
/// tree's fragments, and the weight of its vertices that have left the frontier, up to `overweight`.
struct OverweightTrees {
    weights: Vec<u64>,
    overweight: u64,
    /// The weight of the vertices that leave after each level.
    still_to_come: Vec<u64>,
    root: Option<VertexId>,
    root_leaves: usize,
    components: Components,
    weight: Cell,
    complete: Cell,
}

impl Rule for OverweightTrees {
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
            if self.components.find(state, end.slot).is_none() {
                if Some(end.vertex) == self.root {
                    return Verdict::Reject;
                }
                continue;
            }
            let weight = state.get(self.weight).saturating_add(self.weights[end.vertex.index()]);
            state.set(self.weight, weight.min(self.overweight));
            if self.components.remove(state, end.slot) {
                if !self.components.is_empty(state)
                    || weight < self.overweight
                    || at.level() < self.root_leaves
                {
                    return Verdict::Reject;
                }
                state.set(self.complete, 1);
            }
        }
        Verdict::keep_if(
            state.get(self.weight).saturating_add(self.still_to_come[at.level()]) >= self.overweight,
        )
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
