//! The messages of cuts and models, and the caller's side of them. Variables are numbered for each
//! constraint alone: the items, then its blocks in order.
#![allow(missing_docs, reason = "hidden: not for plugin authors")]

use serde::{Deserialize, Serialize};

use super::reach::Reach;
use super::row::{Row, Variable};
use crate::client::ConstraintHandle;
use crate::{Result, Universe};

/// More auxiliary variables than any solver could take.
const MOST_VARIABLES: usize = 1 << 30;

pub(crate) mod topic {
    pub const MODEL: &str = "model";
    pub const START: &str = "cuts-start";
    pub const MODEL_WITHIN: &str = "model-within";
    pub const START_WITHIN: &str = "cuts-start-within";
    pub const REACH: &str = "reach";
    pub const CUTS: &str = "cuts";
    pub const REPAIR: &str = "cuts-repair";
}

/// What all the constraints of one program are told, so that they share their variables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Context {
    /// Whether the program is for the `cuts` engine.
    pub has_cuts: bool,
    pub reaches: Vec<Reach>,
}

impl Context {
    pub fn of<'a>(
        constraints: impl IntoIterator<Item = &'a ConstraintHandle>,
        has_cuts: bool,
    ) -> Result<Self> {
        let mut reaches = Vec::new();
        for constraint in constraints {
            let reach: Option<Reach> = constraint.ask(topic::REACH, &())?;
            let fits = reach.as_ref().is_none_or(|reach| reach.fits(constraint.graph()));
            constraint.demand(fits, "gave a reach with a vertex, group or part that does not exist")?;
            reaches.extend(reach);
        }
        Ok(Self { has_cuts, reaches })
    }
}

/// A block of auxiliary variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Declared {
    pub name: String,
    pub first: usize,
    pub count: usize,
    pub min: i128,
    pub max: i128,
    pub integer: bool,
    pub shared: bool,
}

/// What a constraint wrote into its `Program`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Written {
    pub blocks: Vec<Declared>,
    pub rows: Vec<Row>,
    pub alternatives: Vec<Alternative>,
    /// The position of each row that only names a sum, with the variable that names it.
    pub definitions: Vec<(usize, Variable)>,
}

/// Some of the rows, which do a job that other constraints offer to do as well. Of all alternatives
/// with one name, a host keeps only the first of the highest rank.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Alternative {
    pub name: String,
    pub rank: u32,
    pub rows: std::ops::Range<usize>,
}

/// A `Candidate`, as it crosses the ABI.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Point {
    /// One for each variable. An item that is meant to be integral is exactly 0 or 1.
    pub values: Vec<f64>,
    /// One for each item, or none.
    pub costs: Vec<f64>,
    pub blocks: Vec<Declared>,
    pub seed: u64,
    pub is_first: bool,
}

/// How far values are outside a row's bounds; not positive if they are inside.
pub fn violation(row: &Row, values: &[f64]) -> f64 {
    let sum: f64 = row.terms.iter().map(|&(variable, factor)| factor as f64 * values[variable.index()]).sum();
    let under = row.min.map_or(f64::NEG_INFINITY, |min| min as f64 - sum);
    under.max(row.max.map_or(f64::NEG_INFINITY, |max| sum - max as f64))
}

impl ConstraintHandle {
    /// The complete model, as if it were the only constraint.
    pub fn model(&self, universe: Universe) -> Result<Written> {
        self.model_within(universe, &Context::of([self], false)?)
    }

    pub fn model_within(&self, universe: Universe, context: &Context) -> Result<Written> {
        self.written([topic::MODEL_WITHIN, topic::MODEL], universe, context)
    }

    /// The variables and rows that its cuts start from, as if it were the only constraint.
    pub fn starting_rows(&self, universe: Universe) -> Result<Written> {
        self.starting_rows_within(universe, &Context::of([self], true)?)
    }

    pub fn starting_rows_within(&self, universe: Universe, context: &Context) -> Result<Written> {
        self.written([topic::START_WITHIN, topic::START], universe, context)
    }

    /// Rows that it says a point violates.
    pub fn cuts(&self, point: &Point) -> Result<Vec<Row>> {
        let rows: Vec<Row> = self.ask(topic::CUTS, point)?;
        self.demand_sound(&rows, point.values.len()).map(|()| rows)
    }

    /// The ascending items of a set that it proposes. The set may still fail a check.
    pub fn repair(&self, universe: Universe, point: &Point) -> Result<Option<Vec<u32>>> {
        let Some(items) = self.ask::<Option<Vec<u32>>>(topic::REPAIR, point)? else { return Ok(None) };
        let in_range = items.last().is_none_or(|&last| (last as usize) < self.graph().item_count(universe));
        let sound = in_range && items.is_sorted_by(|a, b| a < b);
        self.demand(sound, "repaired to a set that the graph does not have").map(|()| Some(items))
    }

    /// A plugin of release 1.0 knows only the topic without a context.
    fn written(&self, [within, alone]: [&str; 2], universe: Universe, context: &Context) -> Result<Written> {
        let written: Option<Written> = self.ask(within, context)?;
        self.sound_program(written.map_or_else(|| self.ask(alone, &()), Ok)?, universe)
    }

    pub(super) fn sound_program(&self, written: Written, universe: Universe) -> Result<Written> {
        let mut variables = self.graph().item_count(universe);
        for block in &written.blocks {
            let fits = block.first == variables && block.count <= MOST_VARIABLES.saturating_sub(variables);
            self.demand(fits, "gave an impossible number of variables")?;
            self.demand(block.min <= block.max, "gave variables with an empty range")?;
            variables += block.count;
        }
        let in_range = written.alternatives.iter().all(|one| written.rows.get(one.rows.clone()).is_some());
        let in_range = in_range && written.definitions.iter().all(|&(row, _)| row < written.rows.len());
        self.demand(in_range, "named rows that it did not give")?;
        self.demand_sound(&written.rows, variables).map(|()| written)
    }

    fn demand_sound(&self, rows: &[Row], variables: usize) -> Result<()> {
        rows.iter().try_for_each(|row| {
            let known = row.terms.iter().all(|(variable, _)| variable.index() < variables);
            self.demand(known, "gave a row with a variable that does not exist")?;
            self.demand(row.terms.is_sorted_by(|a, b| a.0 < b.0), "gave a row whose terms are out of order")
        })
    }
}
