//! The engines, each a folder behind the one [`interface`].

mod bisect;
mod brute;
mod dnnf;
pub(crate) mod interface;
pub(crate) mod mip;
mod relaxed;
mod search;
pub(crate) mod zdd;

use interface::Solver;

/// Those that tend to finish come first.
pub(crate) const ALL: &[&dyn Solver] = &[
    &zdd::Zdd,
    &dnnf::Dnnf,
    &mip::CUTS,
    &brute::Brute,
    &mip::COMPACT,
    &search::Search,
    &bisect::Bisect,
    &relaxed::Relaxed,
];
