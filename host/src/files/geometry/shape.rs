//! The geometry of one feature, whichever format it came from.

use geo::{Coord, LineString, MultiPolygon, Polygon, Rect};

/// Beyond any projection, and small enough to square.
const FARTHEST: f64 = 1e15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Points,
    Lines,
    Polygons,
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["points", "lines", "polygons"][*self as usize])
    }
}

/// In the plane: heights and measures are not kept. A collection has members of several kinds.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Shape {
    pub points: Vec<Coord>,
    pub lines: Vec<LineString>,
    pub polygons: Vec<Polygon>,
}

impl Shape {
    pub fn point(point: Coord) -> Self {
        Self { points: vec![point], ..Self::default() }
    }

    pub fn area(area: MultiPolygon) -> Self {
        Self { polygons: area.0, ..Self::default() }
    }

    /// The first ring is the outer one. A polygon without points is none.
    pub fn add_polygon(&mut self, rings: Vec<LineString>) {
        let mut rings = rings.into_iter().filter(|ring| !ring.0.is_empty());
        self.polygons.extend(rings.next().map(|outer| Polygon::new(outer, rings.collect())));
    }

    /// That of its members of the highest dimension; `None` if it is empty.
    pub fn kind(&self) -> Option<Kind> {
        let counts = [
            (Kind::Polygons, self.polygons.len()),
            (Kind::Lines, self.lines.len()),
            (Kind::Points, self.points.len()),
        ];
        counts.into_iter().find(|&(_, count)| count > 0).map(|(kind, _)| kind)
    }

    /// All but those of holes.
    pub fn coordinates(&self) -> impl Iterator<Item = Coord> {
        let outlines = self.lines.iter().chain(self.polygons.iter().map(Polygon::exterior));
        self.points.iter().chain(outlines.flatten()).copied()
    }

    /// Moves every point; `None` if one has no new place.
    pub fn moved(&self, to: &dyn Fn(Coord) -> Option<Coord>) -> Option<Self> {
        let line = |line: &LineString| line.0.iter().map(|&point| to(point)).collect::<Option<LineString>>();
        let lines = |lines: &[LineString]| lines.iter().map(line).collect::<Option<Vec<_>>>();
        let polygon =
            |polygon: &Polygon| Some(Polygon::new(line(polygon.exterior())?, lines(polygon.interiors())?));
        Some(Self {
            points: self.points.iter().map(|&point| to(point)).collect::<Option<_>>()?,
            lines: lines(&self.lines)?,
            polygons: self.polygons.iter().map(polygon).collect::<Option<_>>()?,
        })
    }
}

/// `None` unless both numbers could be coordinates.
pub fn coordinate(x: f64, y: f64) -> Option<Coord> {
    // Adding zero makes -0 and 0 the same bits.
    (x.abs() < FARTHEST && y.abs() < FARTHEST).then_some(Coord { x: x + 0.0, y: y + 0.0 })
}

/// Whether all within it could be longitudes and latitudes. Maps of the world overshoot a little.
pub fn is_on_earth(bounds: Rect) -> bool {
    [bounds.min(), bounds.max()].iter().all(|corner| corner.x.abs() <= 180.1 && corner.y.abs() <= 90.1)
}

/// As [`is_on_earth`], but longitudes may also run from 0 to 360.
pub fn could_be_degrees(bounds: Rect) -> bool {
    [bounds.min(), bounds.max()].iter().all(|corner| corner.x.abs() <= 360.1 && corner.y.abs() <= 90.1)
}

/// The origin alone if there is no point.
pub fn bounds(points: impl IntoIterator<Item = Coord>) -> Rect {
    let widen = |[low, high]: [Coord; 2], [point, _]: [Coord; 2]| {
        [
            Coord { x: low.x.min(point.x), y: low.y.min(point.y) },
            Coord { x: high.x.max(point.x), y: high.y.max(point.y) },
        ]
    };
    let [low, high] = points.into_iter().map(|point| [point; 2]).reduce(widen).unwrap_or_default();
    Rect::new(low, high)
}
