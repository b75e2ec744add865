//! A plan as a map for GIS programs: `features` gathers its layers, each a `sheet`, and two formats write them.

mod features;
mod geojson;
mod geopackage;
mod sheet;

use std::path::Path;

use frontis_sdk::{Error, Result, Solution};

use features::Features;

use super::plan::{Plan, Subject};
use crate::api::Problem;
use crate::files::geometry::{Places, property};
use crate::files::{extension, replace_file};

/// What the features of a written map are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum MapLayer {
    /// Each polygon or junction, with its part
    Vertices,
    /// Each chosen edge
    Edges,
    /// Each part as one shape
    Districts,
    /// Each point that was added, with its shelter and distance
    Points,
}

impl MapLayer {
    const ALL: [Self; 4] = [Self::Vertices, Self::Edges, Self::Districts, Self::Points];

    fn name(self) -> &'static str {
        ["vertices", "edges", "districts", "points"][self as usize]
    }
}

impl std::str::FromStr for MapLayer {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || {
            Error::input(format!(
                "a map has no layer {name:?}, but: {}",
                Self::ALL.map(Self::name).join(", ")
            ))
        };
        Self::ALL.into_iter().find(|layer| layer.name() == name).ok_or_else(unknown)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum MapFormat {
    GeoJson,
    GeoPackage,
}

impl MapFormat {
    pub fn of(output: &Path) -> Option<Self> {
        match extension(output).as_str() {
            "geojson" => Some(Self::GeoJson),
            "gpkg" => Some(Self::GeoPackage),
            _ => None,
        }
    }
}

/// A map that is known to be possible before there is a plan for it.
pub(super) struct Map<'a> {
    subject: &'a Subject,
    places: Places,
    only: Option<MapLayer>,
}

impl<'a> Map<'a> {
    /// Fails unless the file placed its vertices: a layout would lie nowhere on a map.
    pub fn new(subject: &'a Subject, only: Option<MapLayer>) -> Result<Self> {
        let source = &subject.graph.data().source;
        let unplaced = || {
            Error::input(format!("a map needs a polygon, or x and y, on every vertex, which {source} lacks"))
        };
        let places = Places::of(subject.graph.data()).ok_or_else(unplaced)?;
        if only == Some(MapLayer::Points) && subject.graph.property(property::POINTS).is_none() {
            return Err(Error::input("there is no layer of points without --points"));
        }
        Ok(Self { subject, places, only })
    }

    /// Without a plan, the map is empty.
    pub fn content(&self, plan: Option<&Plan>, format: MapFormat) -> Result<Vec<u8>> {
        let mut sheets = Vec::new();
        if let Some(plan) = plan {
            let features = Features { subject: self.subject, places: &self.places, plan };
            let has_lines = self.places.areas.is_empty() || !plan.is_assignment();
            let is_wanted = |&layer: &MapLayer| match (self.only, layer) {
                (Some(only), _) => layer == only,
                (None, MapLayer::Vertices) => true,
                (None, MapLayer::Edges) => has_lines,
                (None, _) => format == MapFormat::GeoPackage,
            };
            // The usual GeoJSON file mixes layers and stays lean: no measured areas, and attributes only
            // on edges that are real streets.
            let is_mixed = format == MapFormat::GeoJson && self.only.is_none();
            for layer in MapLayer::ALL.into_iter().filter(is_wanted) {
                sheets.push(features.sheet(layer, is_mixed)?);
            }
            sheets.retain(|sheet| self.only.is_some() || !sheet.shapes.is_empty());
        }
        let crs = self.places.ground.crs.as_ref();
        match format {
            MapFormat::GeoJson => Ok(geojson::write(&sheets, crs).into_bytes()),
            MapFormat::GeoPackage => {
                geopackage::write(&sheets, crs, self.subject.graph.property(property::CREDIT))
                    .map_err(|cause| Error::input(format!("cannot write the GeoPackage: {cause}")))
            }
        }
    }
}

impl Problem {
    /// Writes one solution as a GeoPackage (`.gpkg`) or as GeoJSON (`.geojson`): `only` one layer, or the
    /// usual ones of that format.
    pub fn write_map(&self, solution: &Solution, output: &Path, only: Option<MapLayer>) -> Result<()> {
        let format = MapFormat::of(output)
            .ok_or_else(|| Error::input("a map's name must end in .gpkg or .geojson"))?;
        super::destination::check_output(output, self.graph())?;
        self.instance()?.items_of(solution)?;
        let subject = Subject::new(self, None, None)?;
        let plan = subject.plan("", "", solution.clone());
        replace_file(output, &Map::new(&subject, only)?.content(Some(&plan), format)?)
    }
}
