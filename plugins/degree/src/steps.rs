use frontis_sdk::{Cells, Layout, Machine, Result, Rule, State, Step, Steps, Verdict};

use crate::Degree;

impl Steps for Degree {
    fn steps(&self, mut layout: Layout) -> Result<Machine> {
        let mut later = vec![0; self.graph.vertex_count()];
        let mut to_come: Vec<[u64; 2]> = (layout.steps().iter().rev())
            .map(|step| {
                let own = step.pair().map(|end| later[end.vertex.index()]);
                step.pair().iter().for_each(|end| later[end.vertex.index()] += 1);
                own
            })
            .collect();
        to_come.reverse();
        let greatest = later.iter().copied().max().unwrap_or(0);
        let (min, max) = (u64::from(self.min), self.max.map_or(greatest, |max| greatest.min(max.into())));
        let possible = later.iter().all(|&degree| degree >= min);
        let degrees = layout.per_vertex(max);
        Ok(layout.following(Degrees { min, max, possible, to_come, degrees }))
    }
}

/// The state holds each frontier vertex's degree. All degrees that meet the bounds whatever comes
/// are stored as the least of them.
struct Degrees {
    min: u64,
    max: u64,
    possible: bool,
    /// For each level and end, what its later edges can add to the degree.
    to_come: Vec<[u64; 2]>,
    degrees: Cells,
}

impl Rule for Degrees {
    fn start(&self, _: &mut State) -> Verdict {
        Verdict::keep_if(self.possible)
    }

    #[inline(always)]
    fn step(&self, at: &Step, state: &mut State, take: bool) -> Verdict {
        let gain = u64::from(take) * if at.ends().len() == 1 { 2 } else { 1 };
        for (end, to_come) in at.ends().iter().zip(self.to_come[at.level()]) {
            let degree = state.get(self.degrees[end.slot]) + gain;
            if degree > self.max || degree + to_come < self.min {
                return Verdict::Reject;
            }
            let is_safe = degree >= self.min && degree + to_come <= self.max;
            state.set(self.degrees[end.slot], if is_safe { self.min } else { degree });
        }
        Verdict::Continue
    }
}
