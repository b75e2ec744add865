//! Graphs from geometry.

mod borders;
pub mod geojson;
pub mod polygons;
