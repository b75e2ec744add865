//! Formats that were made for graphs.

pub mod dimacs;
pub mod gml;
pub mod graphml;
pub mod metis;
pub mod networkx;
pub mod weights;
