//! Frontis.

mod generate;
mod read;

pub use read::{Reading, read_graph};
