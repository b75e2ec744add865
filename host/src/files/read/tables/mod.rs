//! Rows and columns: of edges, or of the attributes of vertices.

mod counts;
pub mod edge_list;
pub mod edge_table;
mod ends;
mod header;
pub mod matrix;
mod rows;
pub mod table;
pub mod vertex_table;
