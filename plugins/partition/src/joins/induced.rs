use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Node, Signature};
use frontis_sdk::{Cells, EdgeId, State, Verdict};

use super::{Heirs, Leaders, Parts, Point, pair_bits, point, points, slot};

pub(super) fn joiner(parts: Parts, mut layout: JoinLayout) -> Joiner {
    let apart = layout.per_vertex((1 << layout.slots()) - 1);
    let had_root = layout.per_vertex(parts.is_root.is_some().into());
    layout.following(Induced { parts, apart, had_root })
}

/// Which boundary vertices are connected, which components a skipped edge keeps apart for good, and
/// how many parts are complete. What is known of a component stands at its leader.
struct Induced {
    parts: Parts,
    /// A mask of the lower leaders that it must never be connected to.
    apart: Cells,
    /// Whether it holds a root that has left.
    had_root: Cells,
}

/// What the children of a node demand of its components, each named by any of its points.
struct Demands<A, R> {
    apart: A,
    roots: R,
    complete: u64,
}

impl Induced {
    #[inline(always)]
    fn record(
        &self,
        at: &Node,
        leaders: &mut Leaders,
        demands: Demands<impl Iterator<Item = [Point; 2]>, impl Iterator<Item = Point>>,
        state: &mut State,
    ) -> Verdict {
        leaders.flatten(self.parts.slots);
        let (parts, heirs) = (&self.parts, Heirs::new(leaders, at.members().iter()));
        for member in at.boundary() {
            parts.set_leader(state, member.slot, heirs.of(leaders.of(point(member.slot))));
            state.set(self.apart[member.slot], 0);
            state.set(self.had_root[member.slot], 0);
        }
        let mut rooted = 0_u64;
        if parts.is_root.is_some() {
            let own = at.members().iter().filter(|member| parts.is_root(member.vertex));
            let own = own.map(|root| (point(root.slot), root.leaves()));
            for (root, has_left) in own.chain(demands.roots.map(|root| (root, true))) {
                let leader = leaders.of(root);
                if rooted >> leader & 1 == 1 {
                    return Verdict::Reject;
                }
                rooted |= 1 << leader;
                if has_left && heirs.open >> leader & 1 == 1 {
                    state.set(self.had_root[slot(heirs.of(leader))], 1);
                }
            }
            if heirs.complete() & !rooted != 0 {
                return Verdict::Reject;
            }
        }
        let mut open_parts = u64::from(heirs.open != 0);
        for pair in demands.apart {
            let [a, b] = pair.map(|point| leaders.of(point));
            let both = 1 << a | 1 << b;
            if a == b {
                return Verdict::Reject;
            }
            // Two components with roots stay apart anyway.
            if heirs.open & both == both && rooted & both != both {
                let (a, b) = (heirs.of(a), heirs.of(b));
                let cell = self.apart[slot(a.max(b))];
                state.set(cell, state.get(cell) | 1 << a.min(b));
                open_parts = 2;
            }
        }
        let complete = demands.complete + u64::from(heirs.complete().count_ones());
        Verdict::keep_if(parts.count(state, complete, open_parts))
    }
}

impl JoinRule for Induced {
    fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
        let ends = [0, at.met().len() - 1].map(|end| point(at.met()[end].slot));
        let mut leaders = Leaders::APART;
        if take {
            leaders.unite(ends[0], ends[1]);
        }
        let apart = (!take).then_some(ends).into_iter();
        self.record(at, &mut leaders, Demands { apart, roots: std::iter::empty(), complete: 0 }, state)
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        let (parts, mut leaders) = (&self.parts, Leaders::APART);
        let slots = at.members().iter().map(|member| member.slot);
        slots.clone().for_each(|slot| leaders.0[point(slot)] = parts.leader(left, slot) as u8);
        for slot in slots.clone().filter(|&slot| parts.leader(right, slot) != point(slot)) {
            leaders.unite(parts.leader(right, slot), point(slot));
        }
        let apart = slots.clone().flat_map(|slot| {
            let lower = left.get(self.apart[slot]) | right.get(self.apart[slot]);
            points(lower).map(move |other| [point(slot), other])
        });
        let roots = slots.flat_map(|slot| {
            let roots = left.get(self.had_root[slot]) + right.get(self.had_root[slot]);
            std::iter::repeat_n(point(slot), roots as usize)
        });
        let complete = left.get(parts.complete) + right.get(parts.complete);
        self.record(at, &mut leaders, Demands { apart, roots, complete }, state)
    }

    /// Two shared vertices cannot be connected on one side and apart on the other.
    fn signature(&self, at: &Node, state: &State) -> Signature {
        let shared = at.met().iter().map(|member| self.parts.leader(state, member.slot));
        let are_apart = |a: Point, b: Point| state.get(self.apart[slot(a.max(b))]) >> a.min(b) & 1 == 1;
        Signature::default().with(0, pair_bits(shared.clone(), |a, b| a == b), pair_bits(shared, are_apart))
    }

    fn accepts(&self, state: &State) -> bool {
        self.parts.accepts(state)
    }
}
