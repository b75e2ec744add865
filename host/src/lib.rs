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

mod circuit;
#[doc(hidden)]
pub mod cli;
mod crosscheck;
mod engines;
mod family;
mod generate;
mod instance;
mod objective;
mod options;
mod plugins;
mod problem;
mod problem_file;
mod questions;
mod read;
mod replace_file;
mod report;
mod run;
mod saved;

pub use crosscheck::{Attempt, Crosscheck};
pub use family::Family;
pub use frontis_sdk::{EdgeId, Error, ErrorKind, Graph, Number, Result, Solution, Universe, VertexId};
pub use num_bigint::BigUint;
pub use objective::{Objective, Optimum, Status};
pub use options::{Engine, Options, Progress};
pub use plugins::Plugins;
pub use problem::Problem;
pub use read::{Reading, read_graph};
