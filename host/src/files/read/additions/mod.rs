//! What is added to a graph once it is read: more edges, bridges to its islands, and points.

pub mod edges;
pub mod islands;
mod nearest;
mod point_file;
pub mod points;
mod totals;
