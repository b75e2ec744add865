//! Where the attributes of a graph say that its vertices, areas and streets lie.

use frontis_sdk::abi::{Column, GraphData, Texts};
use geo::{Area, Centroid, Coord, LineString, MultiPolygon, Rect};

use super::crs::Crs;
use super::ground::Ground;
use super::shape::{bounds, could_be_degrees};
use super::{geojson, property, wkt};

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
    pub points: Vec<Coord>,
    /// The outline of every vertex, or of none.
    pub areas: Vec<MultiPolygon>,
    /// The course of each edge; empty where it is straight.
    pub courses: Vec<LineString>,
    pub ground: Ground,
}

fn column<'a>(columns: &'a [Column], name: &str) -> Option<&'a Texts> {
    let exact = columns.iter().find(|column| column.name == name);
    exact
        .or_else(|| columns.iter().find(|column| column.name.eq_ignore_ascii_case(name)))
        .map(|column| &column.values)
}

impl Places {
    /// `None` unless every vertex has a polygon, or every vertex has coordinates.
    pub fn of(graph: &GraphData) -> Option<Self> {
        let crs =
            graph.properties.iter().find(|[name, _]| name == property::CRS).map(|[_, text]| Crs::new(text));
        Self::from_areas(graph, crs.clone()).or_else(|| Self::from_axes(graph, crs))
    }

    /// Points that lie nowhere on Earth.
    pub fn straight(graph: &GraphData, points: Vec<Coord>) -> Self {
        let courses = vec![LineString(Vec::new()); graph.ends.len()];
        Self { points, areas: Vec::new(), courses, ground: Ground::new(None, bounds([])) }
    }

    pub fn bounds(&self) -> Rect {
        let outlines = self.areas.iter().flatten().map(|polygon| polygon.exterior()).chain(&self.courses);
        bounds(self.points.iter().chain(outlines.flatten()).copied())
    }

    /// The course of an edge between these vertices, straight if it has no other.
    pub fn course(&self, edge: usize, ends: [u32; 2]) -> LineString {
        match &self.courses[edge] {
            course if course.0.len() > 1 => course.clone(),
            _ => ends.iter().map(|&end| self.points[end as usize]).collect(),
        }
    }

    fn from_areas(graph: &GraphData, crs: Option<Crs>) -> Option<Self> {
        let texts = column(&graph.vertex_columns, "geometry")?;
        let area = |vertex| Some(MultiPolygon(geojson::read(texts.get(vertex)).ok()?.polygons));
        let areas: Vec<_> = (0..graph.ids.len()).map(area).collect::<Option<_>>()?;
        let centre = |area: &MultiPolygon| {
            let largest = area.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()))?;
            Some(largest.centroid()?.0)
        };
        let points = areas.iter().map(centre).collect::<Option<_>>()?;
        let places = Self { areas, ..Self::straight(graph, points) };
        Some(Self { ground: Ground::guess(fitting(crs, places.bounds()), places.bounds()), ..places })
    }

    fn from_axes(graph: &GraphData, crs: Option<Crs>) -> Option<Self> {
        let (points, by_name) = AXES.iter().find_map(|&(x, y, by_name)| {
            let (xs, ys) = (column(&graph.vertex_columns, x)?, column(&graph.vertex_columns, y)?);
            let points = (0..graph.ids.len()).map(|vertex| wkt::point_at(xs.get(vertex), ys.get(vertex)));
            let points: Vec<_> = points.collect::<Option<_>>()?;
            (points.len() < 2 || points.iter().any(|point| *point != points[0])).then_some((points, by_name))
        })?;
        // Plain coordinates start near zero. A town or a state is small beside its latitude.
        let bounds = bounds(points.iter().copied());
        let is_like_a_region = bounds.height() < bounds.min().y.abs().min(bounds.max().y.abs()) / 2.0
            && points.iter().any(|point| point.x.fract() != 0.0 || point.y.fract() != 0.0);
        let crs = fitting(crs.filter(|crs| !by_name || crs.is_in_degrees()), bounds);
        let ground =
            if by_name || is_like_a_region { Ground::guess(crs, bounds) } else { Ground::new(crs, bounds) };
        let mut places = Self { ground, ..Self::straight(graph, points) };
        if let Some(texts) = column(&graph.edge_columns, "geometry") {
            for (edge, course) in places.courses.iter_mut().enumerate() {
                *course = wkt::read_line(texts.get(edge)).unwrap_or(LineString(Vec::new()));
            }
        }
        Some(places)
    }
}

/// Not a system of degrees that the coordinates belie.
fn fitting(crs: Option<Crs>, bounds: Rect) -> Option<Crs> {
    crs.filter(|crs| !crs.is_in_degrees() || could_be_degrees(bounds))
}
