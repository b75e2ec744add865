use frontis_sdk::mip::{CostModel, Model, Parts, Pressure, Program, Sum};
use frontis_sdk::{Result, VertexId};

use super::{Meeting, Share};

impl Share {
    fn parts_meeting(&self, program: &mut Program, pressure: Pressure) -> Result<Sum> {
        let (parts, [least, most]) = (Parts::weighing(program, &self.of)?, self.extremes);
        let meets = program.integers("meets", parts.numbers().len(), 0..=1);
        for (part, meets) in parts.numbers().zip(meets.all()) {
            let members = self.surplus.iter().zip(0..).map(|(&own, v)| (own, parts.holds(part, VertexId(v))));
            let surplus = Sum::weighted(members);
            program.add(parts.exists(part).plus(-1, meets).at_least(0));
            if pressure != Pressure::Down {
                program.add(surplus.clone().plus(least, meets).at_least(least));
            }
            if pressure != Pressure::Up {
                program.add((surplus + parts.exists(part)).plus(-most - 1, meets).at_most(0));
            }
        }
        Ok(Sum::of(meets.all()))
    }
}

impl Model for Share {
    fn model(&self, program: &mut Program) -> Result<()> {
        if self.parts > 0 {
            let meeting = self.parts_meeting(program, Pressure::Up)?;
            program.add(meeting.at_least(self.parts as i128));
        }
        Ok(())
    }
}

impl CostModel for Meeting {
    fn model(&self, program: &mut Program, pressure: Pressure) -> Result<Sum> {
        self.0.parts_meeting(program, pressure)
    }
}
