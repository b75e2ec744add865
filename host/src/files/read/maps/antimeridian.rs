//! Polygons at 180° of longitude, where the map is cut but the Earth is not.

use geo::{BoundingRect, LineString, MultiPolygon, Translate};

/// A side that spans more longitude than this goes the short way, across the cut.
const JUMP: f64 = 300.0;
/// How near the cut a polygon must come to have neighbours beyond it.
const NEAR: f64 = 0.01;

/// Moves the western half of each polygon that jumps across the cut to beyond 180°.
pub fn mend(area: &mut MultiPolygon) {
    // The foot of Antarctica runs from edge to edge, and means it.
    let jumps = |ring: &LineString| {
        let jumps = ring.lines().filter(|side| side.dx().abs() > JUMP && side.dx().abs() < 360.0 - NEAR);
        jumps.count()
    };
    let mend = |ring: &mut LineString| {
        ring.0.iter_mut().filter(|point| point.x < 0.0).for_each(|point| point.x += 360.0)
    };
    for polygon in area.iter_mut().filter(|polygon| jumps(polygon.exterior()) > 1) {
        polygon.exterior_mut(mend);
        polygon.interiors_mut(|holes| holes.iter_mut().for_each(mend));
    }
}

/// Copies, a turn further west, of what lies at the eastern edge; each with the position of its original.
pub fn copies(areas: &[MultiPolygon]) -> Vec<(u32, MultiPolygon)> {
    let west = areas
        .iter()
        .filter_map(|area| area.bounding_rect())
        .fold(f64::INFINITY, |west, bounds| west.min(bounds.min().x));
    let copy = |(index, area): (u32, &MultiPolygon)| {
        let eastern = area
            .iter()
            .filter(|part| part.bounding_rect().is_some_and(|bounds| bounds.max().x > west + 360.0 - NEAR));
        let copy: MultiPolygon = eastern.map(|part| part.translate(-360.0, 0.0)).collect();
        (!copy.0.is_empty()).then_some((index, copy))
    };
    (0..).zip(areas).filter_map(copy).collect()
}
