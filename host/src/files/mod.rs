//! All that is read from a file or written to one, reports aside.

pub(crate) mod generate;
pub(crate) mod geometry;
mod model_file;
pub(crate) mod open;
pub(crate) mod plan;
mod plugin_crate;
pub(crate) mod problem_file;
pub(crate) mod read;
mod replace_file;
pub(crate) mod saved;
mod write_model;

pub use generate::{GraphKind, generate};
pub use plugin_crate::new_plugin;
pub use read::{Adjacency, Islands, Network, PlainFormat, ReadOptions, Reading, read_graph};
pub(crate) use replace_file::{extension, replace_file, replace_file_by};
pub use saved::DiagramFormat;
