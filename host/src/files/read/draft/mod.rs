//! A graph while it is being read. Every format fills a [`Draft`].

pub mod arcs;
mod columns;
mod graph;

pub use columns::Columns;
pub use graph::Draft;
