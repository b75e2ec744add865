//! A shape as the `geometry` of a GeoJSON feature.

use geo::{Coord, LineString, Polygon};
use serde::Deserialize;
use serde::de::{Deserializer, Error, IgnoredAny, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::shape::{Kind, Shape, coordinate};

/// Collections within collections.
const DEEPEST: usize = 8;

#[derive(Deserialize)]
struct Geometry<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    #[serde(borrow, default)]
    geometries: Vec<&'a RawValue>,
}

/// The error is a clause about "its" feature.
pub fn read(text: &str) -> Result<Shape, String> {
    let mut shape = Shape::default();
    add(text, &mut shape, 0).map(|()| shape)
}

fn add(text: &str, shape: &mut Shape, depth: usize) -> Result<(), String> {
    let Geometry { kind, coordinates, geometries } =
        serde_json::from_str(text).map_err(|_| "its geometry has no type")?;
    let text = coordinates.map_or("", RawValue::get);
    let line = |line: Vec<Position>| line.into_iter().map(|position| position.0).collect::<LineString>();
    let lines =
        |lines: Vec<Vec<Position>>| lines.into_iter().map(line).filter(|line| !line.0.is_empty()).collect();
    let parsed = match kind.as_str() {
        "GeometryCollection" if depth < DEEPEST => {
            return geometries.iter().try_for_each(|member| add(member.get(), shape, depth + 1));
        }
        _ if text == "[]" => Ok(()),
        "Point" => serde_json::from_str(text).map(|Position(point)| shape.points.push(point)),
        "MultiPoint" => serde_json::from_str(text).map(|points| shape.points.extend(line(points).0)),
        "LineString" => serde_json::from_str(text).map(|points| shape.lines.append(&mut lines(vec![points]))),
        "MultiLineString" => serde_json::from_str(text).map(|parts| shape.lines.append(&mut lines(parts))),
        "Polygon" => serde_json::from_str(text).map(|rings| shape.add_polygon(lines(rings))),
        "MultiPolygon" => serde_json::from_str(text)
            .map(|parts: Vec<_>| parts.into_iter().for_each(|rings| shape.add_polygon(lines(rings)))),
        _ => return Err(format!("its geometry is a {kind:.40?}, which cannot be read")),
    };
    parsed.map_err(|_| format!("the coordinates of its {kind} are not lists of [x, y]"))
}

/// Its members of the highest dimension.
pub fn write(shape: &Shape) -> String {
    let line = |line: &LineString| line.0.iter().map(|point| [point.x, point.y]).collect::<Vec<_>>();
    let rings = |polygon: &Polygon| {
        [polygon.exterior()].into_iter().chain(polygon.interiors()).map(line).collect::<Vec<_>>()
    };
    match shape.kind() {
        None => "null".to_owned(),
        Some(Kind::Points) => typed("Point", shape.points.iter().map(|point| [point.x, point.y]).collect()),
        Some(Kind::Lines) => typed("LineString", shape.lines.iter().map(line).collect()),
        Some(Kind::Polygons) => typed("Polygon", shape.polygons.iter().map(rings).collect()),
    }
}

fn typed<T: serde::Serialize>(kind: &str, parts: Vec<T>) -> String {
    let (multi, coordinates) = match &parts[..] {
        [only] => ("", serde_json::to_string(only)),
        _ => ("Multi", serde_json::to_string(&parts)),
    };
    format!("{{\"type\":\"{multi}{kind}\",\"coordinates\":{}}}", coordinates.unwrap_or_default())
}

/// A point without its altitude.
struct Position(Coord);

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Position(Coord::zero()))
    }
}

impl<'de> Visitor<'de> for Position {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a position")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut numbers: A) -> Result<Self, A::Error> {
        let point = numbers.next_element()?.zip(numbers.next_element()?).and_then(|(x, y)| coordinate(x, y));
        while numbers.next_element::<IgnoredAny>()?.is_some() {}
        point.map(Self).ok_or_else(|| Error::custom("not a position"))
    }
}
