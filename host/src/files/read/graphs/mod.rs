//! Formats that were made for graphs.

pub mod dimacs;
pub mod graphml;
pub mod networkx;
