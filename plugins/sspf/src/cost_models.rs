//! The measures for the MIP engines. Every way is a shortest one, so each follows from who goes to which
//! shelter, and those variables are shared with the constraint's own model.

use frontis_sdk::mip::{CostModel, Parts, Pressure, Program, Sum, Variable};
use frontis_sdk::{Error, Result, Shape, VertexId};

use crate::Sspf;
use crate::load::Load;
use crate::walk::{LongestWalk, Walk};

impl Sspf {
    fn zones(&self, program: &mut Program) -> Result<Parts> {
        Parts::labelling(program, &Shape::of_roots(self.shelters.clone()))
    }

    /// The terms of a vertex's distance to its shelter.
    fn way(&self, zones: &Parts, vertex: VertexId) -> impl Iterator<Item = (i128, Variable)> {
        zones
            .of(vertex)
            .filter_map(move |(shelter, goes)| Some((self.distances[shelter][vertex.index()]?, goes)))
    }
}

impl CostModel for Walk {
    fn model(&self, program: &mut Program, _: Pressure) -> Result<Sum> {
        let zones = self.sspf.zones(program)?;
        let walked =
            |vertex| self.sspf.way(&zones, vertex).map(move |(way, goes)| (self.people[vertex] * way, goes));
        Ok(Sum::weighted(self.sspf.graph.vertices().flat_map(walked)))
    }
}

impl CostModel for LongestWalk {
    fn model(&self, program: &mut Program, pressure: Pressure) -> Result<Sum> {
        let zones = self.sspf.zones(program)?;
        let homes = || self.sspf.graph.vertices().filter(|&vertex| self.people[vertex] > 0);
        let lengths = |home| self.sspf.way(&zones, home).map(|(way, _)| way);
        let Some(most) = homes().flat_map(lengths).max() else { return Ok(Sum::default()) };
        // Someone walks at least this far, so those who cannot walk as far need no row.
        let least = homes().filter_map(|home| lengths(home).min()).max().unwrap_or(0);
        let far = homes().filter(|&home| lengths(home).any(|way| way >= least));
        let ways = far
            .map(|home| Sum::weighted(self.sspf.way(&zones, home).map(|(way, goes)| (way.max(least), goes))));
        Ok(Sum::of([program.greatest("longest", ways.collect(), least..=most, pressure)]))
    }
}

impl CostModel for Load {
    fn model(&self, program: &mut Program, pressure: Pressure) -> Result<Sum> {
        let rates =
            self.rates().ok_or_else(|| Error::input("the capacities have too many digits for a model"))?;
        let zones = self.sspf.zones(program)?;
        let most = zones.numbers().map(|shelter| self.units(shelter, self.people.total())).max().unwrap_or(0);
        // Where it is only pushed down, one variable can stand for the loads of all shelters.
        let is_one = pressure == Pressure::Down;
        let loads = program.integers("loads", if is_one { 1 } else { rates.len() }, 0..=most);
        for ((shelter, (above, below)), load) in rates.into_iter().enumerate().zip(loads.all().cycle()) {
            let remainder =
                (zones.weight(shelter, &self.people) * above.into()).plus(-i128::from(below), load);
            program.add(remainder.within((!is_one).then_some(0), Some(i128::from(below) - 1)));
        }
        if is_one {
            return Ok(Sum::of(loads.all()));
        }
        let loads = loads.all().map(|load| Sum::of([load])).collect();
        Ok(Sum::of([program.greatest("fullest", loads, 0..=most, pressure)]))
    }
}
