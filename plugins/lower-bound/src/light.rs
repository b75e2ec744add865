use frontis_sdk::{Cell, Components, Layout, Machine, Rule, State, Step, Verdict};

/// The connected subgraphs with at least one edge that weigh less than `least`.
pub(crate) fn connected_subgraphs(mut layout: Layout, weights: Vec<u64>, least: u64) -> Machine {
    let rule = LightSubgraphs {
        weights,
        heaviest: least - 1,
        components: Components::new(&mut layout),
        weight: layout.counter(least - 1),
        complete: layout.counter(1),
    };
    layout.following(rule)
}

/// The state holds the subgraph's fragments and the weight of its vertices so far.
struct LightSubgraphs {
    weights: Vec<u64>,
    heaviest: u64,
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
            for end in at.ends() {
                let is_new = self.components.add(state, end.slot);
                if is_new && !state.add(self.weight, self.weights[end.vertex.index()], self.heaviest) {
                    return Verdict::Reject;
                }
            }
            let [a, b] = at.pair();
            self.components.unite(state, a.slot, b.slot);
        }
        for end in at.ends().iter().filter(|end| end.leaves) {
            if self.components.remove(state, end.slot) {
                state.set(self.weight, 0);
                state.set(self.complete, 1);
                return Verdict::keep_if(self.components.is_empty(state));
            }
        }
        Verdict::Continue
    }

    fn accepts(&self, state: &State) -> bool {
        state.get(self.complete) == 1
    }
}
