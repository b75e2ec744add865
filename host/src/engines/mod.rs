//! The engines, each a folder behind the one [`interface`].

mod brute;
mod dnnf;
pub(crate) mod interface;
pub(crate) mod mip;
pub(crate) mod zdd;

use interface::Solver;

/// Those that tend to finish come first.
pub(crate) const ALL: &[&dyn Solver] = &[&zdd::Zdd, &dnnf::Dnnf, &mip::CUTS, &brute::Brute, &mip::COMPACT];
