use frontis_sdk::{Cell, Components, Layout, Machine, Rule, State, Step, Verdict};

/// How many subset sums are worth keeping, over all levels.
const MOST_SUMS: usize = 1 << 20;

/// The connected subgraphs with at least one edge that weigh less than `least`.
pub(crate) fn connected_subgraphs(mut layout: Layout, weights: Vec<u64>, least: u64) -> Machine {
    let rule = LightSubgraphs {
        sums_to_come: sums_to_come(&layout, &weights, least - 1),
        weights,
        heaviest: least - 1,
        components: Components::new(&mut layout),
        weight: layout.counter(least - 1),
        complete: layout.counter(1),
    };
    layout.following(rule)
}

/// For each level at which a vertex leaves, the sums up to `heaviest` that the later ones can make,
/// ascending. They are left out where there are too many.
fn sums_to_come(layout: &Layout, weights: &[u64], heaviest: u64) -> Vec<Vec<u64>> {
    let mut by_level = vec![Vec::new(); layout.steps().len()];
    let (mut sums, mut kept) = (vec![0_u64], 0);
    for step in layout.steps().iter().rev() {
        for end in step.ends().iter().filter(|end| end.leaves && kept <= MOST_SUMS).collect::<Vec<_>>() {
            if by_level[step.level()].is_empty() {
                by_level[step.level()] = sums.clone();
                kept += sums.len();
            }
            let more = sums.iter().filter_map(|sum| sum.checked_add(weights[end.vertex.index()]));
            sums.extend(more.filter(|&sum| sum <= heaviest).collect::<Vec<_>>());
            sums.sort();
            sums.dedup();
        }
    }
    by_level
}

/// The state holds the subgraph's fragments, and the weight of its vertices that have left the frontier.
/// Weights that leave room for the same sums of later vertices are all stored as the greatest of them.
struct LightSubgraphs {
    weights: Vec<u64>,
    heaviest: u64,
    sums_to_come: Vec<Vec<u64>>,
    components: Components,
    weight: Cell,
    complete: Cell,
}

impl Rule for LightSubgraphs {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        if state.get(self.complete) == 1 {
            return Verdict::keep_if(!take);
        }
        if take {
            let [a, b] = at.pair();
            self.components.add(state, a.slot);
            self.components.add(state, b.slot);
            self.components.unite(state, a.slot, b.slot);
        }
        for end in at.ends().iter().filter(|end| end.leaves) {
            let is_inside = self.components.find(state, end.slot).is_some();
            if is_inside && !state.add(self.weight, self.weights[end.vertex.index()], self.heaviest) {
                return Verdict::Reject;
            }
            if self.components.remove(state, end.slot) {
                state.set(self.weight, 0);
                state.set(self.complete, 1);
                return Verdict::keep_if(self.components.is_empty(state));
            }
        }
        let (sums, room) = (&self.sums_to_come[at.level()], self.heaviest - state.get(self.weight));
        if let Some(&usable) = sums[..sums.partition_point(|&sum| sum <= room)].last() {
            state.set(self.weight, self.heaviest - usable);
        }
        Verdict::Continue
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
