use frontis_sdk::joins::{JoinLayout, JoinRule, Joiner, Joins, Node, Signature};
use frontis_sdk::{Cells, EdgeId, Result, State, Verdict};

use crate::{Faulty, Params};

impl Joins for Faulty {
    fn joins(&self, mut layout: JoinLayout) -> Result<Joiner> {
        self.params.enter("joins");
        let matched = layout.per_vertex(1);
        Ok(layout.following(Matched { params: self.params.clone(), matched }))
    }

    fn ignores(&self, _: EdgeId) -> bool {
        self.params.enter("ignores");
        false
    }
}

struct Matched {
    params: Params,
    matched: Cells,
}

impl JoinRule for Matched {
    fn leaf(&self, at: &Node, _: EdgeId, state: &mut State, take: bool) -> Verdict {
        self.params.enter("leaf");
        at.met().iter().for_each(|end| state.set(self.matched[end.slot], take.into()));
        Verdict::keep_if(!take || at.met().len() == 2)
    }

    fn join(&self, at: &Node, left: &State, right: &State, state: &mut State) -> Verdict {
        self.params.enter("join");
        let seen = u64::from(!self.params.has("one-sided-join"));
        let mut cells = at.met().iter().map(|shared| self.matched[shared.slot]);
        Verdict::keep_if(cells.all(|cell| state.add(cell, left.get(cell) + seen * right.get(cell), 1)))
    }

    fn settle(&self, _: &Node, _: &mut State) -> Verdict {
        self.params.enter("settle");
        Verdict::Continue
    }

    fn signature(&self, _: &Node, _: &State) -> Signature {
        self.params.enter("signature");
        Signature::default()
    }

    fn accepts(&self, _: &State) -> bool {
        self.params.enter("root");
        true
    }
}
