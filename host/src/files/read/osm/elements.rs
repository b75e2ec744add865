//! What both formats hand over.

use frontis_sdk::Result;
use geo::Coord;

pub struct Way<'a> {
    pub id: i64,
    pub nodes: &'a [i64],
    pub tags: &'a [[&'a str; 2]],
}

impl Way<'_> {
    pub fn tag(&self, key: &str) -> Option<&str> {
        self.tags.iter().find(|[own, _]| *own == key).map(|[_, value]| *value)
    }
}

/// A pass over a file looks at one kind of element.
pub enum Visitor<'a> {
    Nodes(&'a mut dyn FnMut(i64, Coord)),
    Ways(&'a mut dyn FnMut(&Way) -> Result<()>),
}

/// `None` if the place is not on Earth.
pub fn place(longitude: f64, latitude: f64) -> Option<Coord> {
    (longitude.abs() <= 180.0 && latitude.abs() <= 90.0).then_some(Coord { x: longitude, y: latitude })
}
