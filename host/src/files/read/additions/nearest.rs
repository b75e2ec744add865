//! The vertex nearest to a place: by its point, or by the outline of its polygon.

use geo::LineString;
use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};

use crate::files::geometry::{Ground, Places};

pub struct Nearest(RTree<GeomWithData<Line<[f64; 3]>, u32>>);

impl Nearest {
    /// Among lines, each with the number that is returned for it.
    pub fn among_lines(ground: &Ground, lines: impl Iterator<Item = (u32, LineString)>) -> Self {
        let mut sides = Vec::new();
        for (number, line) in lines {
            let places: Vec<_> = line.0.iter().map(|&point| ground.place(point)).collect();
            sides.extend(places.windows(2).map(|ends| GeomWithData::new(side(ends[0], ends[1]), number)));
        }
        Self(RTree::bulk_load(sides))
    }

    pub fn among_vertices(places: &Places, vertices: impl Iterator<Item = u32>) -> Self {
        Self::among_lines(
            &places.ground,
            vertices.flat_map(|vertex| outlines(places, vertex).into_iter().map(move |line| (vertex, line))),
        )
    }

    /// The number and the distance. Of several that are as near, the least number.
    pub fn to(&self, place: [f64; 3]) -> Option<(u32, f64)> {
        let side = self.0.nearest_neighbors(&place).into_iter().min_by_key(|side| side.data)?;
        Some((side.data, side.distance_2(&place).sqrt()))
    }
}

/// The distance from a line of no length would be 0 divided by 0.
fn side(from: [f64; 3], mut to: [f64; 3]) -> Line<[f64; 3]> {
    if from.distance_2(&to) < 1e-200 {
        to[2] += 1e-15 * to[2].abs() + 1e-90;
    }
    Line::new(from, to)
}

/// The rings of a vertex's polygon, or its point as a line of no length.
pub fn outlines(places: &Places, vertex: u32) -> Vec<LineString> {
    match places.areas.get(vertex as usize) {
        Some(area) => area
            .iter()
            .flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors()))
            .cloned()
            .collect(),
        None => vec![LineString(vec![places.points[vertex as usize]; 2])],
    }
}
