//! Shapes and coordinate systems, for the readers and for the reports.
//!
//! A graph holds its geometry as text, which crosses the ABI and is saved with a diagram: GeoJSON for the
//! outline of a vertex, WKT for the course of an edge. [`Places`] turns that text into shapes again.

mod areas;
mod crs;
pub mod geojson;
mod ground;
mod places;
mod shape;
pub mod wkb;
pub mod wkt;

pub use areas::Areas;
pub use crs::Crs;
pub use ground::Ground;
pub use places::Places;
pub use shape::{Kind, Shape, bounds, coordinate, could_be_degrees, is_on_earth};

/// The properties of a graph that came from a map.
pub mod property {
    pub const CRS: &str = "crs";
    pub const CREDIT: &str = "attribution";
    /// The points that were added, as a JSON list of [`PointRecord`](super::PointRecord).
    pub const POINTS: &str = "frontis:points";
    /// The attributes that the file declared as text, a name on each line. `01005` is then no number.
    pub const TEXTS: &str = "frontis:texts";
    /// The attribute that holds the areas that we measured.
    pub const AREA: &str = "frontis:area";
}

/// What a written map needs to know of a point that was added to the graph.
#[derive(serde::Serialize, serde::Deserialize)]
pub struct PointRecord {
    pub file: String,
    /// In the map's system.
    pub place: [f64; 2],
    pub vertex: String,
    /// The distance to that vertex.
    pub snap: String,
    pub attributes: Vec<[String; 2]>,
}
