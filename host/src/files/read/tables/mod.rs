//! Rows and columns: of edges, or of the attributes of vertices.

pub mod edge_list;
pub mod edge_table;
mod table;
pub mod vertex_table;
