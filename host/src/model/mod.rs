//! What every engine works on, and what it hands back.
//!
//! An [`Instance`] is a graph with configured constraints, and [`Costs`] an objective on it. A [`Run`]
//! holds the threads, limits and progress. A family of solutions comes back as a [`Diagram`], and
//! good solutions and bounds go to a [`Board`].

mod board;
pub(crate) mod circuit;
mod diagram;
mod engine;
mod estimating;
mod instance;
mod memory;
mod objective;
mod optimum;
mod options;
mod parts;
mod priced;
mod random;
mod run;
pub(crate) mod work;

pub(crate) use board::Board;
pub(crate) use diagram::Diagram;
pub use engine::Engine;
pub use estimating::{Estimating, Interval, Method};
pub(crate) use instance::{Instance, item_json, item_name};
pub(crate) use memory::Memory;
pub(crate) use objective::Costs;
pub use objective::Objective;
pub(crate) use optimum::{Found, percent};
pub use optimum::{Optimum, Status};
pub use options::{Options, Progress};
pub(crate) use parts::{growing_forest, meet_bound};
pub(crate) use priced::{Priced, Tokens, without_tokens};
pub(crate) use random::{fraction, stream};
pub(crate) use run::{Pacer, Run};
