//! The number of counties that lie in more than one part. A county is the vertices with one value of an
//! attribute; a vertex on which it is not set is in none.

mod model;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use frontis_sdk::{
    Argument, Capability, FollowsParts, Measure, Number, PartState, Result, Setup, Solution, Standalone,
    Universe, Verdict, VertexId,
};

pub(crate) struct Splits {
    county_of: Vec<Option<u32>>,
    members: Vec<Vec<VertexId>>,
    universe: Universe,
}

impl Measure for Splits {
    const NAME: &str = "splits";
    const ARGUMENT: Argument = Argument::Required("ATTR");
    const ABOUT: &str = "The number of values of a vertex attribute, such as counties, in more than one part";
    type Of = Standalone;

    fn new(_: Arc<Standalone>, attribute: Option<&str>, setup: &Setup) -> Result<Self> {
        let names = setup.graph.texts(Universe::Vertices, attribute.unwrap_or_default())?;
        let (mut numbers, mut members) = (HashMap::new(), Vec::new());
        let mut county_of = vec![None; names.len()];
        for (vertex, name) in setup.graph.vertices().zip(names).filter(|(_, name)| !name.trim().is_empty()) {
            let county = *numbers.entry(name.trim()).or_insert(members.len());
            members.resize(numbers.len(), Vec::new());
            members[county].push(vertex);
            county_of[vertex.index()] = Some(county as u32);
        }
        Ok(Self { county_of, members, universe: setup.universe })
    }

    fn value(&self, solution: &Solution) -> Number {
        let mut parts_with = vec![0; self.members.len()];
        for part in solution.parts() {
            let counties: HashSet<u32> = part.iter().filter_map(|v| self.county_of[v.index()]).collect();
            counties.into_iter().for_each(|county| parts_with[county as usize] += 1);
        }
        Number::from(parts_with.iter().filter(|&&parts| parts > 1).count() as i128)
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::Model || self.universe == Universe::Edges
    }

    fn split_groups(&self) -> Option<Vec<Option<u32>>> {
        Some(self.county_of.clone())
    }
}

/// A county of which some vertices have joined a part, and some have yet to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Begun {
    county: u32,
    to_come: usize,
    is_split: bool,
}

impl FollowsParts for Splits {
    /// The begun counties that lie wholly in this part so far, sorted.
    type Part = Vec<u32>;
    /// Sorted by county.
    type Whole = Vec<Begun>;
    const ONLY_RISES: bool = true;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        let Some(county) = self.county_of[vertex.index()] else { return Verdict::Continue };
        let PartState { parts, whole, cost, .. } = state;
        let place = whole.binary_search_by_key(&county, |begun| begun.county).unwrap_or_else(|place| {
            let to_come = self.members[county as usize].len();
            whole.insert(place, Begun { county, to_come, is_split: false });
            parts[part].push(county);
            parts[part].sort_unstable();
            place
        });
        let begun = &mut whole[place];
        begun.to_come -= 1;
        if !begun.is_split && !parts[part].contains(&county) {
            begun.is_split = true;
            *cost += 1;
        }
        // Forgetting what is settled lets states merge.
        if begun.is_split || begun.to_come == 0 {
            parts.iter_mut().for_each(|held| held.retain(|&other| other != county));
        }
        if begun.to_come == 0 {
            whole.remove(place);
        }
        Verdict::Continue
    }
}
