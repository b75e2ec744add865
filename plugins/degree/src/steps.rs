use frontis_sdk::{Cell, Cells, EdgeId, Layout, Machine, Result, Rule, State, Step, Steps, Verdict};

use crate::{Allowed, Degree};

impl Steps for Degree {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let Some(allowed) = self.allowed() else { return Ok(layout.rejecting()) };
        let mut later: Vec<u64> = self.graph.vertices().map(|vertex| self.fullest(vertex)).collect();
        let mut ends_of = |step: &Step| {
            [0, 1].map(|side| {
                let Some(end) = step.ends().get(side) else { return Gains::default() };
                let now = self.gain(step.edge(), end.vertex);
                later[end.vertex.index()] -= now;
                Gains { now, to_come: later[end.vertex.index()] }
            })
        };
        let gains = layout.steps().iter().map(&mut ends_of).collect();
        let degrees = layout.per_vertex(self.greatest_stored(&allowed));
        Ok(layout.following(Degrees { allowed, gains, degrees }))
    }

    fn watches(&self, edge: EdgeId) -> [bool; 2] {
        self.counted[edge.index()]
    }
}

/// What a step's edge, and the later ones, can add to the degree of one of its ends.
#[derive(Clone, Copy, Default)]
struct Gains {
    now: u64,
    to_come: u64,
}

/// The state holds each frontier vertex's degree, or the least one that has the same future.
struct Degrees {
    allowed: Allowed,
    gains: Vec<[Gains; 2]>,
    degrees: Cells,
}

impl Rule for Degrees {
    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        for (end, gains) in at.ends().iter().zip(self.gains[at.level()]) {
            let degree = state.get(self.degrees[end.slot]) + u64::from(take) * gains.now;
            let Some(degree) = self.allowed.settle(degree, gains.to_come) else { return Verdict::Reject };
            state.set(self.degrees[end.slot], degree);
        }
        Verdict::Continue
    }

    fn deciding_cells(&self, at: &Step) -> Option<[Cell; 3]> {
        Some([0, 1, 2].map(|side| at.ends().get(side).map_or(Cell::default(), |end| self.degrees[end.slot])))
    }
}
