//! Levels that live on disk, or among ranks.
//!
//! A level is kept as its records, still unmerged and [`packed`], in [`piles`] by their hash. Each pile
//! belongs to one rank, and its chunks lie in memory or on [`reels`]. It is read once: [`dealing`] cuts it
//! into shards, and each is merged and expanded at once. [`home`] gives such levels to the one sweep.

mod dealing;
mod home;
mod packed;
mod piles;
mod reels;
mod totals;

pub(crate) use dealing::{Dealer, Format};
pub(crate) use home::Counting;
pub(crate) use piles::{Depot, Pile, Piles};
pub(crate) use reels::held;
pub(crate) use totals::{Totals, key_of, limbs_for};
