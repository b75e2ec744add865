use std::ops::RangeInclusive;

use super::client::{Alternative, Context, Declared, Written};
use super::reach::Reach;
use super::row::{Row, Sum, Variable};
use crate::{Result, Setup, Shape};

/// One constraint's share of a mixed-integer program: its auxiliary variables and its rows.
#[derive(Debug)]
pub struct Program {
    written: Written,
    variable_count: usize,
    pub(super) setup: Setup,
    pub(super) context: Context,
}

/// Auxiliary variables that were added together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    pub(super) first: usize,
    pub(super) count: usize,
}

impl Block {
    /// The variable at a position, which may be given as a vertex or an edge.
    ///
    /// # Panics
    /// If the block has too few variables.
    pub fn at(self, position: impl Into<usize>) -> Variable {
        let position = position.into();
        assert!(position < self.count, "a block of {} variables has none at {position}", self.count);
        Variable((self.first + position) as u32)
    }

    /// All its variables.
    pub fn all(self) -> impl Iterator<Item = Variable> + Clone + use<> {
        (0..self.count).map(move |position| self.at(position))
    }
}

impl Program {
    pub(super) fn written_by(setup: &Setup, write: impl FnOnce(&mut Self) -> Result<()>) -> Result<Written> {
        Self::written_within(setup, Context::default(), write)
    }

    pub(super) fn written_within(
        setup: &Setup,
        context: Context,
        write: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<Written> {
        let variable_count = setup.graph.item_count(setup.universe);
        let mut program = Self { written: Written::default(), variable_count, setup: setup.clone(), context };
        write(&mut program).map(|()| program.written)
    }

    /// What all the problem's constraints guarantee together.
    pub fn shape(&self) -> &Shape {
        &self.setup.shape
    }

    /// Adds a row.
    pub fn add(&mut self, row: Row) {
        self.written.rows.push(row);
    }

    /// Adds the row that a variable equals a sum of integer variables, which the other rows keep within
    /// its range. The solver then needs neither the variable nor the row.
    pub fn define(&mut self, variable: impl Into<Variable>, sum: Sum) {
        let variable = variable.into();
        self.written.definitions.push((self.written.rows.len(), variable));
        self.add(sum.plus(-1, variable).equals(0));
    }

    /// Adds `count` integer variables within a range. [`Candidate::block`](super::Candidate::block)
    /// finds them again by their name.
    pub fn integers(&mut self, name: &str, count: usize, range: RangeInclusive<i128>) -> Block {
        self.declare(name, count, range, true)
    }

    /// Adds `count` continuous variables within a range.
    pub fn reals(&mut self, name: &str, count: usize, range: RangeInclusive<i128>) -> Block {
        self.declare(name, count, range, false)
    }

    /// Makes a block the same variables as any block of equal name, size, kind and range that another
    /// constraint shares. The name must fix their meaning. Rows that both add are kept once.
    pub fn share(&mut self, block: Block) -> Block {
        let own =
            self.written.blocks.iter_mut().filter(|own| (own.first, own.count) == (block.first, block.count));
        own.for_each(|own| own.shared = true);
        block
    }

    /// Adds rows that the host drops if another constraint's of the same name have a higher rank.
    pub(super) fn alternative(&mut self, name: String, rank: u32, write: impl FnOnce(&mut Self)) {
        let first = self.written.rows.len();
        write(self);
        self.written.alternatives.push(Alternative { name, rank, rows: first..self.written.rows.len() });
    }

    /// What some constraint knows of the parts of this shape.
    pub(super) fn reach(&self, shape: &Shape) -> Option<&Reach> {
        self.context.reaches.iter().find(|reach| Some(&reach.roots) == shape.roots.as_ref())
    }

    /// Shared variables from 0 to 1.
    pub(super) fn shared_bits(&mut self, prefix: &str, name: &str, count: usize, integer: bool) -> Block {
        let block = self.declare(&format!("{prefix} {name}"), count, 0..=1, integer);
        self.share(block)
    }

    pub(super) fn constant(&mut self, value: i128) -> Variable {
        let block = self.integers("frontis constant", 1, value..=value);
        self.share(block).at(0_usize)
    }

    fn declare(&mut self, name: &str, count: usize, range: RangeInclusive<i128>, integer: bool) -> Block {
        let (first, (min, max)) = (self.variable_count, range.into_inner());
        self.variable_count += count;
        self.written.blocks.push(Declared {
            name: name.to_owned(),
            first,
            count,
            min,
            max,
            integer,
            shared: false,
        });
        Block { first, count }
    }
}

impl Extend<Row> for Program {
    fn extend<I: IntoIterator<Item = Row>>(&mut self, rows: I) {
        self.written.rows.extend(rows);
    }
}
