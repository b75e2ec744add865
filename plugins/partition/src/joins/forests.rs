use frontis_sdk::joins::{JoinRule, Member, Node, Signature};
use frontis_sdk::{EdgeId, State, Verdict};

use super::{GROUND, Heirs, Leaders, Parts, pair_bits, point};

/// Which boundary vertices share a tree, and how many trees are complete. All roots count as the one
/// point `GROUND`: a way between two roots is then a cycle, and which root a tree has is forgotten.
pub(super) struct Forests(pub Parts);

impl Forests {
    #[inline(always)]
    fn record(&self, at: &Node, leaders: &mut Leaders, complete: u64, state: &mut State) -> Verdict {
        let parts = &self.0;
        leaders.flatten(parts.slots);
        let members = at.members().iter().filter(|member| !parts.is_root(member.vertex));
        let heirs = Heirs::new(leaders, members.clone());
        for member in members.filter(|member| !member.leaves()) {
            parts.set_leader(state, member.slot, heirs.of(leaders.of(point(member.slot))));
        }
        let rootless = parts.is_root.is_some() && heirs.complete() != 0;
        let complete = complete + u64::from(heirs.complete().count_ones());
        Verdict::keep_if(!rootless && parts.count(state, complete, (heirs.open != 0).into()))
    }
}

impl JoinRule for Forests {
    fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
        let point_of = |end: &Member| if self.0.is_root(end.vertex) { GROUND } else { point(end.slot) };
        let mut leaders = Leaders::APART;
        if take && !leaders.unite(point_of(&at.met()[0]), point_of(&at.met()[1])) {
            return Verdict::Reject;
        }
        self.record(at, &mut leaders, 0, state)
    }

    #[inline(always)]
    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        let (parts, mut leaders) = (&self.0, Leaders::APART);
        for member in at.members() {
            leaders.0[point(member.slot)] = parts.leader(left, member.slot) as u8;
        }
        for member in at.members() {
            let leader = parts.leader(right, member.slot);
            if leader != point(member.slot) && !leaders.unite(leader, point(member.slot)) {
                return Verdict::Reject;
            }
        }
        self.record(at, &mut leaders, left.get(parts.complete) + right.get(parts.complete), state)
    }

    /// Two shared vertices that are connected on both sides lie on a cycle.
    fn signature(&self, at: &Node, state: &State) -> Signature {
        let shared = at.met().iter().map(|member| self.0.leader(state, member.slot));
        let connected = pair_bits(self.0.is_root.iter().map(|_| GROUND).chain(shared), |a, b| a == b);
        Signature::default().with(0, connected, connected)
    }

    fn accepts(&self, state: &State) -> bool {
        self.0.accepts(state)
    }
}
