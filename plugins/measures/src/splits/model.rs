use frontis_sdk::mip::{CostModel, Parts, Pressure, Program, Sum};
use frontis_sdk::{Amounts, Result};

use super::Splits;

impl CostModel for Splits {
    /// A county is whole if, and only if, all its vertices are in the part of its first.
    fn model(&self, program: &mut Program, pressure: Pressure) -> Result<Sum> {
        let parts = Parts::weighing(program, &Amounts::ones(self.county_of.len()))?;
        let counties: Vec<_> = self.members.iter().filter(|members| members.len() > 1).collect();
        let split = program.integers("split", counties.len(), 0..=1);
        for (members, split) in counties.into_iter().zip(split.all()) {
            for part in parts.numbers() {
                let holds = |vertex| parts.holds(part, vertex);
                if pressure != Pressure::Up {
                    let leaves = |&other| Sum::of([split, holds(members[0])]).plus(-1, holds(other));
                    program.extend(members[1..].iter().map(|other| leaves(other).at_least(0)));
                }
                if pressure != Pressure::Down {
                    let inside = Sum::of(members.iter().copied().map(holds));
                    program.add(inside.plus(1, split).at_most(members.len() as i128));
                }
            }
        }
        Ok(Sum::of(split.all()))
    }
}
