//! Where the file says that its vertices, areas and streets lie.

use frontis_sdk::{Graph, Universe};

use crate::files::read::polygons::{self, Point, Ring};

/// Attributes that hold coordinates, and whether they are longitude and latitude by their names.
const AXES: [(&str, &str, bool); 10] = [
    ("x", "y", false),
    ("lon", "lat", true),
    ("lng", "lat", true),
    ("long", "lat", true),
    ("longitude", "latitude", true),
    ("pos_x", "pos_y", false),
    ("C_X", "C_Y", false),
    ("INTPTLON", "INTPTLAT", true),
    ("INTPTLON10", "INTPTLAT10", true),
    ("INTPTLON20", "INTPTLAT20", true),
];

pub struct Places {
    pub points: Vec<Point>,
    /// The outline of every vertex, or of none.
    pub areas: Vec<Vec<Ring>>,
    /// The course of each edge; empty where it is straight.
    pub courses: Vec<Vec<Point>>,
    pub in_degrees: bool,
}

impl Places {
    /// `None` unless every vertex has a polygon, or every vertex has coordinates.
    pub fn of(graph: &Graph) -> Option<Self> {
        let mut places = Self::from_areas(graph).or_else(|| Self::from_axes(graph))?;
        places.in_degrees &= places.points.iter().all(|&point| polygons::is_on_earth(point));
        Some(places)
    }

    pub fn straight(graph: &Graph, points: Vec<Point>) -> Self {
        Self { points, areas: Vec::new(), courses: vec![Vec::new(); graph.edge_count()], in_degrees: false }
    }

    fn from_areas(graph: &Graph) -> Option<Self> {
        let texts = graph.texts(Universe::Vertices, "geometry").ok()?;
        let areas: Vec<Vec<Ring>> =
            texts.into_iter().map(|text| polygons::rings(text).ok()).collect::<Option<_>>()?;
        let points = areas.iter().map(|rings| centre(rings)).collect::<Option<_>>()?;
        Some(Self { areas, in_degrees: true, ..Self::straight(graph, points) })
    }

    fn from_axes(graph: &Graph) -> Option<Self> {
        let (points, by_name) = AXES.iter().find_map(|&(x, y, by_name)| {
            let [xs, ys] = [x, y].map(|axis| graph.texts(Universe::Vertices, axis).ok());
            let points: Option<Vec<Point>> = xs?.into_iter().zip(ys?).map(|(x, y)| point(x, y)).collect();
            Some((
                points.filter(|points| points.len() < 2 || points.iter().any(|point| *point != points[0]))?,
                by_name,
            ))
        })?;
        // Plain coordinates start near zero. A town or a state is small beside its latitude.
        let [low, high] = bounds(points.iter());
        let is_like_a_region = high[1] - low[1] < low[1].abs().min(high[1].abs()) / 2.0
            && points.iter().flatten().any(|at| at.fract() != 0.0);
        let in_degrees = by_name || graph.property("crs").is_some() || is_like_a_region;
        let mut places = Self { in_degrees, ..Self::straight(graph, points) };
        if let Ok(texts) = graph.texts(Universe::Edges, "geometry") {
            places.courses = texts.into_iter().map(|text| course(text).unwrap_or_default()).collect();
        }
        Some(places)
    }
}

fn point(x: &str, y: &str) -> Option<Point> {
    let [x, y] = [x, y].map(|text| text.trim().parse().ok().filter(|at: &f64| at.abs() < polygons::FARTHEST));
    Some([x?, y?])
}

/// The `LINESTRING (x y, x y)` that OSMnx gives a street with bends.
fn course(text: &str) -> Option<Vec<Point>> {
    let points = text.strip_prefix("LINESTRING")?.trim().strip_prefix('(')?.strip_suffix(')')?;
    points.split(',').map(|pair| pair.trim().split_once(' ').and_then(|(x, y)| point(x, y))).collect()
}

/// The lower left and upper right corners.
pub fn bounds<'a>(points: impl Iterator<Item = &'a Point>) -> [Point; 2] {
    let widen = |[low, high]: [Point; 2], [x, y]: [Point; 2]| {
        [[low[0].min(x[0]), low[1].min(x[1])], [high[0].max(y[0]), high[1].max(y[1])]]
    };
    points.map(|&point| [point; 2]).reduce(widen).unwrap_or_default()
}

/// The centroid of the largest ring.
fn centre(rings: &[Ring]) -> Option<Point> {
    let centroids = rings.iter().filter_map(|ring| {
        let origin = *ring.first()?;
        let (mut area, mut moment) = (0.0, [0.0; 2]);
        for side in ring.windows(2) {
            let [a, b] = [side[0], side[1]].map(|[x, y]| [x - origin[0], y - origin[1]]);
            let cross = a[0] * b[1] - a[1] * b[0];
            area += cross;
            moment = [0, 1].map(|axis| moment[axis] + cross * (a[axis] + b[axis]) / 3.0);
        }
        Some((
            area.abs(),
            [0, 1].map(|axis| origin[axis] + if area == 0.0 { 0.0 } else { moment[axis] / area }),
        ))
    });
    centroids.max_by(|a, b| f64::total_cmp(&a.0, &b.0)).map(|(_, centroid)| centroid)
}
