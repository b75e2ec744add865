//! A measure as a sum over the variables of a model.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::client::{Context, Written};
use super::{Parts, Program, Row, Sum, Variable};
use crate::client::ConstraintHandle;
use crate::{Measure, PartBound, Result, Setup, Universe, VertexId};

/// The capability of a [`Measure`] to serve the `cuts` and `compact` engines.
pub trait CostModel: Measure {
    /// Adds variables and rows, and returns a sum of integer variables that is the value in units.
    ///
    /// For each solution, some auxiliary values must satisfy the rows and make the sum its value. None
    /// may move the sum beyond that in the direction of `pressure`.
    fn model(&self, program: &mut Program, pressure: Pressure) -> Result<Sum>;
}

/// Which way the solver will push a measure. Rows that stop it only the other way can be left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pressure {
    /// It is minimised, or has an upper limit.
    Down,
    /// It is maximised, or has a lower limit.
    Up,
    /// It has both limits.
    Both,
}

impl Program {
    /// The greatest of some sums of integer variables, of which there is at least one. Each lies in `range`.
    pub fn greatest(
        &mut self,
        name: &str,
        sums: Vec<Sum>,
        range: RangeInclusive<i128>,
        pressure: Pressure,
    ) -> Variable {
        let width = range.end() - range.start();
        let greatest = self.integers(name, 1, range).at(0_usize);
        if pressure != Pressure::Up {
            self.extend(sums.iter().map(|sum| sum.clone().plus(-1, greatest).at_most(0)));
        }
        if pressure != Pressure::Down {
            let reaches = self.integers(&format!("{name} reached"), sums.len(), 0..=1);
            self.add(Sum::of(reaches.all()).equals(1));
            let rows = sums.into_iter().zip(reaches.all());
            self.extend(rows.map(|(sum, own)| sum.plus(-1, greatest).plus(-width, own).at_least(-width)));
        }
        greatest
    }
}

/// A measure's model: its units are `constant` plus the terms.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[doc(hidden)]
pub struct CostWritten {
    pub written: Written,
    pub terms: Vec<(Variable, i128)>,
    pub constant: i128,
}

pub(crate) fn write_cost_model(
    own: &impl CostModel,
    setup: &Setup,
    (pressure, context): (Pressure, Context),
) -> Result<CostWritten> {
    let mut sum = Sum::default();
    let written =
        Program::written_within(setup, context, |program| own.model(program, pressure).map(|own| sum = own))?;
    Ok(CostWritten { written, terms: sum.within(None, None).terms, constant: 0 })
}

/// Bounds without a ratio, as rows on parts that have roots.
pub(crate) fn write_bounds(bounds: &[PartBound], setup: &Setup, context: Context) -> Result<Written> {
    Program::written_within(setup, context, |program| {
        let parts = Parts::labelling(program, &setup.shape)?;
        for (bound, part) in bounds.iter().flat_map(|bound| parts.numbers().map(move |part| (bound, part))) {
            let terms = bound.weights.iter().zip(0..).map(|(&own, v)| (own, parts.holds(part, VertexId(v))));
            program.add(Sum::weighted(terms).within(bound.min, bound.max));
        }
        Ok(())
    })
}

impl CostWritten {
    /// The model with one more row, that bounds the units.
    pub fn within(mut self, min: Option<i128>, max: Option<i128>) -> Written {
        let [min, max] = [min, max].map(|bound| Some(bound? - self.constant));
        self.written.rows.push(Row { terms: self.terms, min, max });
        self.written
    }

    pub(crate) fn validated(self, served: &ConstraintHandle, universe: Universe) -> Result<Self> {
        let written = served.sound_program(self.clone().within(None, None), universe)?;
        let is_integer = |&(variable, _): &(Variable, i128)| {
            let owner =
                written.blocks.iter().rfind(|block| block.count > 0 && block.first <= variable.index());
            owner.is_none_or(|block| block.integer)
        };
        served.demand(self.terms.iter().all(is_integer), "gave a sum with a variable that is no integer")?;
        Ok(self)
    }
}
