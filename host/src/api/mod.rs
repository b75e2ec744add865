//! What a user asks: a [`Problem`] is posed with [`Plugins`], and a [`Family`] holds its solutions.

mod crosscheck;
mod family;
mod identity;
mod plan;
pub(crate) mod plugins;
mod problem;
pub(crate) mod questions;
mod ranking;
mod recipe;
mod sampler;
mod sets;
mod verification;

pub use crosscheck::{Attempt, Crosscheck};
pub use family::Family;
pub use plan::Judgement;
pub(crate) use plan::Parts;
pub use plugins::Plugins;
pub use plugins::listing::{KeyInfo, MeasureInfo, PluginInfo};
pub use problem::Problem;
pub(crate) use problem::{Named, Posed};
pub use questions::estimate::Estimate;
pub use questions::info::Info;
pub use questions::ranges::SweepRow;
pub use questions::shares::{EstimatedHistogram, EstimatedMarginals, Share};
pub use questions::survival::Survival;
pub use questions::tighten::{Tightest, Toward};
pub use questions::{Bin, Histogram, Probability};
pub(crate) use sampler::Measuring;
pub use sampler::{Drawn, Sample, Sampler};
pub use sets::Listing;
pub(crate) use verification::verify;
