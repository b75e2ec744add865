//! A graph while it is being read. Every format fills a [`Draft`].

pub mod arcs;
mod columns;
mod graph;
mod merging;
pub mod orienting;
pub mod simple;

pub use columns::Columns;
pub use graph::Draft;
