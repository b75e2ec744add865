//! The fullest shelter: the greatest ratio of a tree's people to its shelter's capacity.

use std::sync::Arc;

use frontis_sdk::{
    Amounts, Argument, Capability, CostBounds, Error, FollowsParts, Graph, Measure, Number, PartBound,
    PartState, Result, Scale, Setup, Solution, Universe, Verdict, VertexId,
};

use crate::Sspf;

pub(crate) struct Load {
    pub sspf: Arc<Sspf>,
    pub people: Amounts,
    /// For each shelter, in the units of `people`.
    pub capacities: Vec<Number>,
    pub scale: Scale,
}

impl Load {
    /// For each shelter, the units that one unit of people adds, as a fraction. `None` if rows would overflow.
    pub fn rates(&self) -> Option<Vec<(i64, i64)>> {
        let rate = |capacity| (&Number::from(self.scale.per_one()) / capacity).to_fraction();
        (self.people.total() < 1 << 50).then(|| self.capacities.iter().map(rate).collect())?
    }

    /// The units of a shelter's load.
    pub fn units(&self, shelter: usize, people: i128) -> i128 {
        self.scale.units(&(&Number::from(people) / &self.capacities[shelter]))
    }
}

impl Measure for Load {
    const NAME: &str = "load";
    const ARGUMENT: Argument = Argument::Required("PEOPLE/CAPACITY");
    const ABOUT: &str = "The greatest ratio of the people who go to a shelter to its capacity";
    type Of = Sspf;

    fn new(sspf: Arc<Sspf>, attributes: Option<&str>, setup: &Setup) -> Result<Self> {
        let two = "name two vertex attributes, as in load:people/capacity";
        let (people, capacity) =
            attributes.and_then(|both| both.split_once('/')).ok_or_else(|| Error::input(two))?;
        let people = setup.graph.weights(Universe::Vertices, Some(people))?;
        let given = setup.graph.weights_on(&sspf.shelters, capacity)?;
        if let Some(&shelter) = sspf.shelters.iter().find(|&&shelter| given[shelter] == 0) {
            return Err(Error::input(format!("shelter {} has a {capacity} of 0", setup.graph.name(shelter))));
        }
        let capacities: Vec<Number> =
            sspf.shelters.iter().map(|&shelter| people.in_units(&given.number(given[shelter]))).collect();
        let numerators = capacities.iter().map(|capacity| Some(capacity.to_fraction()?.0.into()));
        let too_long = || Error::input("the capacities have too many digits: round them");
        let denominators: Vec<i128> = numerators.collect::<Option<_>>().ok_or_else(too_long)?;
        let fullest = capacities.iter().map(|capacity| &Number::from(people.total()) / capacity).max();
        let scale = Scale::of_fractions(&denominators, &fullest.unwrap_or_default())?;
        Ok(Self { sspf, people, capacities, scale })
    }

    fn value(&self, solution: &Solution) -> Number {
        let parts = solution.parts();
        let load = |(shelter, capacity)| {
            let tree = parts.iter().find(|part| part.binary_search(shelter).is_ok())?;
            Some(&Number::from(self.people.sum(tree)) / capacity)
        };
        self.sspf.shelters.iter().zip(&self.capacities).filter_map(load).max().unwrap_or_default()
    }

    fn scale(&self) -> Scale {
        self.scale
    }

    fn offers(&self, capability: Capability) -> bool {
        capability != Capability::Model || self.rates().is_some()
    }

    fn example(_: &Graph, _: &mut dyn FnMut(usize) -> usize) -> Option<String> {
        Some("weight/limit".to_owned())
    }
}

impl FollowsParts for Load {
    /// Its shelter, once that has joined, and its people.
    type Part = (Option<usize>, i128);
    /// The units of the greatest load of a complete part.
    type Whole = i128;
    const ONLY_RISES: bool = true;

    fn join(&self, state: &mut PartState<Self>, vertex: VertexId, part: usize) -> Verdict {
        let (shelter, people) = &mut state.parts[part];
        *shelter = shelter.or(self.sspf.shelters.binary_search(&vertex).ok());
        *people += self.people[vertex];
        Verdict::Continue
    }

    fn close(&self, state: &mut PartState<Self>, (shelter, people): Self::Part) -> Verdict {
        let rise = shelter.map_or(0, |shelter| self.units(shelter, people) - state.whole).max(0);
        state.whole += rise;
        state.cost += rise;
        Verdict::Continue
    }
}

impl CostBounds for Load {
    /// A shelter brings what it may hold as a negative weight, so that one bound of 0 serves every part.
    fn at_most(&self, units: i128) -> Result<Vec<PartBound>> {
        let beyond = &Number::from(units + 1) / &self.scale.per_one().into();
        let mut bound = PartBound::new(self.people.units(), None, Some(0));
        for (shelter, capacity) in self.sspf.shelters.iter().zip(&self.capacities) {
            bound.weights[shelter.index()] -=
                ((&beyond * capacity).ceil() - 1).clamp(-1, self.people.total());
        }
        Ok(vec![bound])
    }
}
