//! The outline of a GeoJSON geometry.

use serde::Deserialize;
use serde::de::{Deserializer, Error, IgnoredAny, SeqAccess, Visitor};
use serde_json::value::RawValue;

pub type Point = [f64; 2];
pub type Ring = Vec<Point>;

pub const METRES_PER_DEGREE: f64 = 111_195.08;
/// Beyond any projection, and small enough to square.
pub const FARTHEST: f64 = 1e15;

#[derive(Deserialize)]
struct Geometry<'a> {
    #[serde(rename = "type")]
    kind: String,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
}

/// The rings of a polygon or multipolygon, holes too. The error says what else it is.
pub fn rings(geometry: &str) -> Result<Vec<Ring>, String> {
    let Geometry { kind, coordinates } =
        serde_json::from_str(geometry).map_err(|_| "its geometry has no type")?;
    let coordinates = coordinates.map_or("", RawValue::get);
    let polygons: Result<Vec<Vec<Vec<Position>>>, _> = match kind.as_str() {
        "Polygon" => serde_json::from_str(coordinates).map(|rings| vec![rings]),
        "MultiPolygon" => serde_json::from_str(coordinates),
        _ => {
            return Err(format!(
                "it is a {}, but only polygons can be read",
                crate::files::read::text::source::quoted(&kind)
            ));
        }
    };
    let polygons = polygons.map_err(|_| format!("the coordinates of its {kind} are not rings of [x, y]"))?;
    Ok(polygons
        .into_iter()
        .flatten()
        .map(|ring| ring.into_iter().map(|position| position.0).collect())
        .collect())
}

/// Whether the point could be a longitude and a latitude.
pub fn is_on_earth([x, y]: Point) -> bool {
    x.abs() <= 180.0 && y.abs() <= 90.0
}

/// A point without its altitude.
struct Position(Point);

impl<'de> Deserialize<'de> for Position {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Position([0.0; 2]))
    }
}

impl<'de> Visitor<'de> for Position {
    type Value = Self;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a position")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut numbers: A) -> Result<Self, A::Error> {
        for axis in &mut self.0 {
            let number = numbers.next_element::<f64>()?.filter(|number| number.abs() < FARTHEST);
            // Adding zero makes -0 and 0 the same bits.
            *axis = number.ok_or_else(|| Error::custom("not a position"))? + 0.0;
        }
        while numbers.next_element::<IgnoredAny>()?.is_some() {}
        Ok(self)
    }
}
