//! Searching among partitions, for any problem whose constraints are about its parts.
//!
//! The parts are those of [`Solution::parts`](frontis_sdk::Solution::parts). A [`setting`] turns the
//! shape and the part bounds into a [`map`]. [`evolution`] breeds annealed partitions of it, [`contraction`]
//! solves small contracted maps exactly, and [`separation`] anneals the vertices between parts.

mod anneal;
mod breed;
mod contraction;
mod evolution;
mod map;
mod population;
mod regions;
mod separation;
mod setting;

pub(super) use contraction::Contraction;
pub(super) use evolution::Evolution;
pub(super) use separation::Separation;
