//! The level-by-level search through the states of steps, and all that more than one engine builds on it.
//!
//! [`machines`] finds the steps of an instance, [`order`] their order, and [`product`] runs them side by
//! side. The one level loop is in [`levels`]; each file of [`cargo`] is one thing that its states can
//! carry. It leaves [`layers`] behind, which [`sets`] reduces and combines.

pub(crate) mod algebra;
pub(crate) mod beam;
mod cargo;
mod determinise;
pub(crate) mod gate;
pub(crate) mod layers;
mod levels;
pub(crate) mod machines;
pub(crate) mod order;
mod plain_layers;
pub(crate) mod product;
pub(crate) mod sets;
pub(crate) mod shards;
pub(crate) mod spill;
mod sums;
pub(crate) mod table;
pub(crate) mod weighted;
