//! What every engine works on, and what it hands back.
//!
//! An [`Instance`] is a graph with configured constraints, and [`Costs`] an objective on it. A [`Run`]
//! holds the threads, limits and progress. A family of solutions comes back as a [`Diagram`].

pub(crate) mod circuit;
mod diagram;
mod instance;
mod memory;
mod objective;
mod options;
mod run;

pub(crate) use diagram::Diagram;
pub(crate) use instance::{Instance, item_json, item_name};
pub(crate) use objective::{Costs, Found};
pub use objective::{Objective, Optimum, Status};
pub use options::{Engine, Options, Progress};
pub(crate) use run::Run;
