//! How far people walk to their shelter: in all, and at most.

use std::sync::Arc;

use frontis_sdk::{
    Amounts, Argument, FollowsParts, Measure, Number, PartState, Result, Scale, Setup, Solution, Universe,
    Verdict, VertexId,
};

use crate::Sspf;

pub(crate) struct Walk {
    pub sspf: Arc<Sspf>,
    pub people: Amounts,
    scale: Scale,
}

/// Only the vertices where someone lives count.
pub(crate) struct LongestWalk {
    pub sspf: Arc<Sspf>,
    pub people: Amounts,
}

impl Sspf {
    /// The length of each vertex's way along the chosen edges to its shelter.
    fn ways(&self, solution: &Solution) -> Vec<i128> {
        let mut ways = vec![None; self.graph.vertex_count()];
        let mut waiting: Vec<(VertexId, i128)> = self.shelters.iter().map(|&shelter| (shelter, 0)).collect();
        while let Some((vertex, way)) = waiting.pop() {
            if ways[vertex.index()].is_none() {
                ways[vertex.index()] = Some(way);
                let onward = self.graph.incident(vertex).iter().filter(|&&(edge, _)| solution.contains(edge));
                waiting.extend(onward.map(|&(edge, next)| (next, way + self.lengths[edge])));
            }
        }
        ways.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// Adds a vertex to a zone, and tells `walks` each vertex whose distance is known from now on.
    fn enter(&self, zone: &mut Zone, vertex: VertexId, mut walks: impl FnMut(VertexId, i128)) -> Verdict {
        zone.shelter = zone.shelter.or(self.shelters.binary_search(&vertex).ok());
        zone.waiting.push(vertex);
        let Some(shelter) = zone.shelter else {
            zone.waiting.sort_unstable();
            return Verdict::Continue;
        };
        for vertex in std::mem::take(&mut zone.waiting) {
            let Some(way) = self.distances[shelter][vertex.index()] else { return Verdict::Reject };
            walks(vertex, way);
        }
        Verdict::Continue
    }
}

/// The shelter of a part, or until that has joined, its vertices. `sspf`'s own steps name the shelters first.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Zone {
    shelter: Option<usize>,
    waiting: Vec<VertexId>,
}

impl Measure for Walk {
    const NAME: &str = "walk";
    const ARGUMENT: Argument = Argument::Optional("ATTR");
    const ABOUT: &str = "The people at each vertex times its distance to its shelter, summed";
    type Of = Sspf;

    fn new(sspf: Arc<Sspf>, people: Option<&str>, setup: &Setup) -> Result<Self> {
        let people = setup.graph.weights(Universe::Vertices, people)?;
        Ok(Self { scale: Scale::of_products(&people, &sspf.lengths)?, sspf, people })
    }

    fn value(&self, solution: &Solution) -> Number {
        let ways = self.sspf.ways(solution);
        self.scale.number(ways.iter().zip(self.people.units()).map(|(way, people)| way * people).sum())
    }

    fn scale(&self) -> Scale {
        self.scale
    }
}

impl FollowsParts for Walk {
    type Part = Zone;
    type Whole = ();
    const ONLY_RISES: bool = true;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        self.sspf.enter(&mut state.parts[part], vertex, |vertex, way| state.cost += self.people[vertex] * way)
    }
}

impl Measure for LongestWalk {
    const NAME: &str = "longest-walk";
    const ARGUMENT: Argument = Argument::Optional("ATTR");
    const ABOUT: &str = "The greatest distance to its shelter of a vertex, or of one where ATTR is above 0";
    type Of = Sspf;

    fn new(sspf: Arc<Sspf>, people: Option<&str>, setup: &Setup) -> Result<Self> {
        Ok(Self { sspf, people: setup.graph.weights(Universe::Vertices, people)? })
    }

    fn value(&self, solution: &Solution) -> Number {
        let walked = self.sspf.ways(solution).into_iter().zip(self.people.units());
        self.sspf
            .lengths
            .number(walked.filter(|&(_, &people)| people > 0).map(|(way, _)| way).max().unwrap_or(0))
    }

    fn scale(&self) -> Scale {
        Scale::of(&self.sspf.lengths)
    }
}

impl FollowsParts for LongestWalk {
    type Part = Zone;
    /// The longest so far.
    type Whole = i128;
    const ONLY_RISES: bool = true;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        self.sspf.enter(&mut state.parts[part], vertex, |vertex, way| {
            if self.people[vertex] > 0 && way > state.whole {
                state.cost += way - std::mem::replace(&mut state.whole, way);
            }
        })
    }
}
