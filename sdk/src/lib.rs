//! Write a constraint plugin for Frontis.
//!
//! A plugin is a type with a plain check ([`Constraint`]) and parameters ([`Plugin`]), passed to
//! [`export!`]. Each further capability is a trait of its own, and makes it faster:
//!
//! | Trait | Supplies | Main types |
//! |---|---|---|
//! | [`Steps`] | A frontier state and its transitions | [`Layout`], [`State`], [`Step`], [`Components`] |
//! | [`PartBounds`] | The least and greatest weight of a part | [`PartBound`] |
//! | [`SetOperations`] | A new family from the family so far | [`Algebra`], [`Family`] |
//! | [`Reductions`] | Smaller problems with the same count | [`Reduction`], [`Counter`] |
//! | [`Selection`] | A choice among the solutions of all other constraints | [`Algebra`], [`Family`] |
//! | [`FollowsParts`] | A value for each part that another constraint makes | [`PartState`] |
//! | [`Moves`] | Good solutions, where the graph is too wide for a proof | [`Outing`] |
//! | [`Budgets`] | Bounds on measures | [`Budget`] |
//!
//! A plugin may also define a [`Measure`]: a number for each solution, to optimise, bound and count by.
//!
//! [`Graph`] and [`Solution`] are the data; [`Number`] and [`Amounts`] keep decimals exact.

#[doc(hidden)]
pub mod abi;
mod algebra;
#[doc(hidden)]
pub mod client;
mod error;
mod follow;
mod graph;
pub mod joins;
mod measure;
pub mod mip;
mod moves;
mod number;
mod plugin;
mod reductions;
mod selection;
mod steps;
pub mod verify;

pub use algebra::{Algebra, Family, SetOperations, SignedFamily};
pub use error::{Error, ErrorKind, Result, list_names};
pub use follow::{FollowsParts, PartState};
#[doc(hidden)]
pub use graph::cells;
pub use graph::{EdgeId, Graph, Solution, Universe, VertexId};
pub use measure::{
    Argument, Budget, Budgets, CostBounds, CostMachine, CostSteps, ItemCosts, Measure, MeasureDefinition,
    Scale, Standalone,
};
pub use moves::{Moves, Outing};
pub use number::{Amounts, Number};
pub use plugin::definition::{Definition, Exported};
pub use plugin::{Capability, Constraint, PartBound, PartBounds, Plugin, Setup, Shape};
pub use reductions::{Counted, Counter, FieldReader, FieldWriter, Reduction, Reductions, Ways};
pub use selection::Selection;
pub use steps::{
    Branching, Cell, Cells, Choice, Components, End, Headings, Layout, Link, Machine, Next, PartForm,
    PartMove, Partition, Rule, Slot, State, Step, Steps, Strands, Verdict,
};
