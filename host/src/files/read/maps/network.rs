//! What every network of streets has, whether it comes from a layer or from OpenStreetMap.

use frontis_sdk::Result;
use geo::{Coord, LineString};

use crate::files::geometry::wkt;
use crate::files::read::draft::Draft;

/// The vertex with this id, which is placed if it is new.
pub fn junction(draft: &mut Draft, id: &str, place: Coord) -> Result<u32> {
    if let Some(vertex) = draft.find(id) {
        return Ok(vertex);
    }
    let vertex = draft.declare(id, 0)?;
    draft.vertex_columns.set_named("x", vertex as usize, &place.x.to_string(), 0)?;
    draft.vertex_columns.set_named("y", vertex as usize, &place.y.to_string(), 0)?;
    Ok(vertex)
}

/// Adds an edge with its course, and returns its row. A one-way street is an arc.
pub fn street(draft: &mut Draft, ends: [u32; 2], course: &LineString, is_arc: bool) -> Result<usize> {
    let row = draft.add_edge(ends, 0)?;
    draft.is_arc.push(is_arc);
    draft.edge_columns.set_named("geometry", row, &wkt::write_line(course), 0)?;
    Ok(row)
}
