//! Bounds on the weights of parts, enforced outside the frontier state.
//!
//! The steps build a weight-free [`Skeleton`] whose parts are labelled. For each node and open part,
//! `ranges` finds how much weight can lie above and below it. `sweeps` carries tallies (one weight for
//! each open part) in from both ends, drops those that cannot land within the bounds, and saturates
//! those that cannot miss them. `meeting` matches the two sides where they meet. To optimise, `relaxing`
//! first bounds what each side must cost.

mod advance;
mod all_pairs;
mod assignments;
mod bounds;
mod clustering;
mod condense;
mod deepening;
mod dominance;
mod follow;
mod forecast;
mod gaps;
mod gather;
mod loosening;
mod meeting;
mod overwriting;
mod packing;
mod pairing;
mod passes;
mod piled;
mod placing;
mod pruning;
mod ranges;
mod relaxing;
mod room;
mod skeleton;
mod sweeps;
mod tallies;
mod thinning;
mod trace;
mod transfer;

pub(super) use assignments::assignments;
pub(super) use bounds::{Bound, bounds, imply_part_count};
pub(super) use deepening::{Ending, any, optimize};
pub(super) use follow::Following;
pub(super) use forecast::likely_tallies;
pub(super) use loosening::narrow_within;
pub(super) use passes::{count, count_in, narrow};
pub(super) use skeleton::Skeleton;
pub(crate) use thinning::Thinned;
