//! Frontis answers exactly, for a graph and a set of constraints: how many solutions are there, which
//! is best, and what does a fair random one look like?
//!
//! Read a [`Graph`] with [`read_graph`], pose a [`Problem`] with constraints from [`Plugins`], and solve
//! it under some [`Options`]. A [`Family`] holds all solutions and answers further questions.
//!
//! ```
//! use frontis::{Graph, Options, Plugins, Problem};
//!
//! let square = Graph::new(["a", "b", "c", "d"], [(0, 1), (1, 2), (2, 3), (3, 0)])?;
//! let mut problem = Problem::new(square);
//! problem.constrain(&Plugins::shipped()?, "path", ["from=a", "to=c"])?;
//! assert_eq!(problem.count(&Options::default())?, 2_u32.into());
//! # Ok::<(), frontis::Error>(())
//! ```

#[cfg(doctest)]
#[doc = include_str!("../../docs/library.md")]
struct TheManualsExample;

mod api;
#[doc(hidden)]
pub mod cli;
mod engines;
mod files;
mod model;
mod planner;
mod report;
mod sweep;

pub use api::{
    Attempt, Bin, Crosscheck, Family, Histogram, Info, Judgement, KeyInfo, Listing, MeasureInfo, PluginInfo,
    Plugins, Probability, Problem, Survival, SweepRow, Tightest, Toward,
};
pub use api::{Drawn, Estimate, EstimatedHistogram, EstimatedMarginals, Sample, Sampler, Share};
pub use files::{Adjacency, Islands, Network, PlainFormat, ReadOptions};
pub use files::{DiagramFormat, GraphKind, Reading, generate, new_plugin, read_graph};
pub use frontis_sdk::{EdgeId, Error, ErrorKind, Graph, Number, Result, Solution, Universe, VertexId};
pub use model::{Engine, Objective, Optimum, Options, Progress, Status};
pub use model::{Estimating, Interval, Method};
pub use num_bigint::BigUint;
pub use planner::outlook::{Likelihood, Outlook};
pub use report::{MapLayer, ReportOptions, Reported};
