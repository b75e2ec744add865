//! The part of a map to keep: a box, or the polygons of another file.

use std::path::Path;

use frontis_sdk::{Error, Result};
use geo::{Coord, Intersects, MultiPolygon, Rect};

use crate::files::geometry::{Areas, Crs, Ground, Kind, coordinate, is_on_earth};
use crate::files::read::layers::{self, Choice, Opened};
use crate::files::read::text::source::error_at;

pub struct Clip {
    name: String,
    /// `None` if it is in the map's own coordinates.
    crs: Option<Crs>,
    region: Region,
    pub notes: Vec<String>,
}

enum Region {
    Box(Rect),
    Polygons(Vec<MultiPolygon>),
}

/// Whether a point of the map is kept.
pub type Test<'a> = dyn Fn(Coord) -> bool + 'a;

impl Clip {
    /// `WEST,SOUTH,EAST,NORTH`, or a file's name.
    pub fn new(text: &str) -> Result<Self> {
        if let Ok(numbers) =
            text.split(',').map(|number| number.trim().parse()).collect::<Result<Vec<f64>, _>>()
        {
            let corners = match numbers[..] {
                [west, south, east, north] if west < east && south < north => {
                    coordinate(west, south).zip(coordinate(east, north))
                }
                _ => None,
            };
            let fault = || {
                Error::input(format!(
                    "--clip {text}: a box is WEST,SOUTH,EAST,NORTH, each less than its opposite"
                ))
            };
            let bounds = corners.map(|(low, high)| Rect::new(low, high)).ok_or_else(fault)?;
            let (name, crs) = (format!("the box {text}"), is_on_earth(bounds).then(Crs::wgs84));
            return Ok(Self { name, crs, region: Region::Box(bounds), notes: Vec::new() });
        }
        let choice = Choice { name: None, kinds: &[Kind::Polygons], hint: "FILE:LAYER" };
        match layers::open_named(Path::new(text), choice)? {
            Opened::Layer(mut layer) if layer.kind()? == Kind::Polygons => {
                let crs = layer.ground().crs;
                let areas = layer.shapes.into_iter().map(|shape| MultiPolygon(shape.polygons)).collect();
                Ok(Self { name: layer.source, crs, region: Region::Polygons(areas), notes: layer.notes })
            }
            _ => Err(error_at(text, 0, "--clip needs a box, or a layer of polygons")),
        }
    }

    /// The test for the points of the map `source`.
    pub fn on(&self, map: &Ground, source: &str) -> Result<Box<Test<'_>>> {
        let systems = match (map.crs.clone(), &self.crs) {
            (Some(own), Some(crs)) if own.text == crs.text || (own.is_known() && crs.is_known()) => {
                Some((own, crs))
            }
            (_, None) => None,
            // Small numbers are as good a box in a map's own units.
            (None, _) if matches!(self.region, Region::Box(_)) => None,
            (own, Some(crs)) => return Err(Crs::mismatch((source, own.as_ref()), (&self.name, Some(crs)))),
        };
        let is_inside: Box<Test> = match &self.region {
            Region::Box(bounds) => Box::new(|point| bounds.intersects(&point)),
            Region::Polygons(areas) => {
                let areas = Areas::new(areas);
                Box::new(move |point| areas.holder(point).is_some())
            }
        };
        Ok(Box::new(move |point| {
            systems.as_ref().map_or(Some(point), |(from, to)| from.convert(point, to)).is_some_and(&is_inside)
        }))
    }
}
