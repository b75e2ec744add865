//! Points and lines as well-known text, the way that OSMnx and tables hold them.

use geo::{Coord, LineString};

use super::shape::coordinate;

pub fn point_at(x: &str, y: &str) -> Option<Coord> {
    coordinate(x.trim().parse().ok()?, y.trim().parse().ok()?)
}

fn points(text: &str, kind: &str) -> Option<Vec<Coord>> {
    let list = text.strip_prefix(kind)?.split_once('(')?.1.trim_end().strip_suffix(')')?;
    let point = |text: &str| {
        let mut numbers = text.split_whitespace();
        point_at(numbers.next()?, numbers.next()?)
    };
    list.split(',').map(point).collect()
}

/// `POINT (x y)`.
pub fn read_point(text: &str) -> Option<Coord> {
    points(text, "POINT")?.pop()
}

/// `LINESTRING (x y, x y)`.
pub fn read_line(text: &str) -> Option<LineString> {
    points(text, "LINESTRING").map(LineString)
}

pub fn write_line(line: &LineString) -> String {
    let points: Vec<_> = line.0.iter().map(|point| format!("{} {}", point.x, point.y)).collect();
    format!("LINESTRING ({})", points.join(", "))
}
