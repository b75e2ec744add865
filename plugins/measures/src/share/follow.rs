use frontis_sdk::{FollowsParts, PartState, Verdict, VertexId};

use super::{Meeting, Share};

/// An open part's surplus, until no vertex that is still to come can change its fate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Standing {
    Open(i128),
    Meets,
    Misses,
}

impl Default for Standing {
    fn default() -> Self {
        Self::Open(0)
    }
}

impl Standing {
    fn meets(self) -> bool {
        self == Self::Meets || matches!(self, Self::Open(0..))
    }
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Seen {
    /// How much of `Share::extremes` has joined a part.
    extremes: [i128; 2],
    /// The complete parts that meet the share, up to as many as are asked for.
    meeting: usize,
}

impl Share {
    fn add(&self, parts: &mut [Standing], seen: &mut Seen, vertex: VertexId, part: usize) {
        let surplus = self.surplus[vertex.index()];
        seen.extremes[usize::from(surplus > 0)] += surplus;
        if let Standing::Open(sum) = &mut parts[part] {
            *sum += surplus;
        }
        let [to_lose, to_gain] = [0, 1].map(|side| self.extremes[side] - seen.extremes[side]);
        for part in parts {
            match *part {
                Standing::Open(sum) if sum + to_lose >= 0 => *part = Standing::Meets,
                Standing::Open(sum) if sum + to_gain < 0 => *part = Standing::Misses,
                _ => {}
            }
        }
    }
}

impl FollowsParts for Share {
    type Part = Standing;
    type Whole = Seen;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        match state.whole.meeting < self.parts {
            true => self.add(&mut state.parts, &mut state.whole, vertex, part),
            false => state.parts.fill(Standing::Meets),
        }
        Verdict::Continue
    }

    fn close(&self, state: &mut PartState<Self>, part: Standing) -> Verdict {
        state.whole.meeting += usize::from(part.meets());
        if state.whole.meeting >= self.parts {
            state.whole = Seen { meeting: self.parts, ..Seen::default() };
            state.parts.fill(Standing::Meets);
        }
        Verdict::Continue
    }

    fn finish(&self, state: &mut PartState<Self>) -> Verdict {
        Verdict::keep_if(state.whole.meeting >= self.parts)
    }
}

impl FollowsParts for Meeting {
    type Part = Standing;
    type Whole = Seen;
    const ONLY_RISES: bool = true;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        self.0.add(&mut state.parts, &mut state.whole, vertex, part);
        Verdict::Continue
    }

    fn close(&self, state: &mut PartState<Self>, part: Standing) -> Verdict {
        state.cost += i128::from(part.meets());
        Verdict::Continue
    }
}
