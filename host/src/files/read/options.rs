//! How to read a graph. The command line, problem files, Rust and Python all fill in this one type.

use std::path::{Path, PathBuf};

use frontis_sdk::{Error, Result};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

/// How to read a graph file. Each field is also an option of the command line, a key of a problem file
/// and a keyword in Python.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[command(about = None, long_about = None)]
#[non_exhaustive]
pub struct ReadOptions {
    /// A table of vertex attributes, joined on its id column
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub vertices: Option<PathBuf>,
    /// Merge parallel edges, keeping the shortest, and drop loops
    #[arg(long, help_heading = HEADING)]
    pub simple: bool,
    /// Keep arcs as arcs; an edge without a direction becomes one each way
    #[arg(long, help_heading = HEADING)]
    pub directed: bool,
    /// The format of a file of bare numbers that fits more than one
    #[arg(long, value_name = "FORMAT", help_heading = HEADING)]
    pub read_as: Option<PlainFormat>,
    /// Whether the first line of a list of edges is a header or holds counts, and so is no edge
    #[arg(long, value_name = "yes|no", help_heading = HEADING, hide_possible_values = true)]
    #[arg(value_parser = clap::builder::BoolishValueParser::new())]
    pub header: Option<bool>,
    /// More edges between the graph's vertices, such as ferries
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub edges: Option<PathBuf>,
    /// What to do with the pieces beside the largest [default: keep; drop for OpenStreetMap]
    #[arg(long, value_name = "WHAT", help_heading = HEADING)]
    pub islands: Option<Islands>,
    /// The layer to read, where a GeoPackage or an archive has several
    #[arg(long, value_name = "NAME", help_heading = MAPS)]
    pub layer: Option<String>,
    /// The column with the ids of the polygons, such as GEOID
    #[arg(long, value_name = "COLUMN", help_heading = MAPS)]
    pub id: Option<String>,
    /// Which polygons are neighbours [default: rook]
    #[arg(long, value_name = "RULE", help_heading = MAPS)]
    pub adjacency: Option<Adjacency>,
    /// How far apart two borders, or two points of lines, may be and still meet [default: 0.2]
    #[arg(long, value_name = "METRES", help_heading = MAPS)]
    pub tolerance: Option<f64>,
    /// Which ways of an OpenStreetMap file to take [default: walk]
    #[arg(long, value_name = "MODE", help_heading = MAPS)]
    pub network: Option<Network>,
    /// Keep what lies in the box WEST,SOUTH,EAST,NORTH, or in the polygons of a file
    #[arg(long, value_name = "BOX|FILE", allow_hyphen_values = true, help_heading = MAPS)]
    #[serde(deserialize_with = "joined")]
    pub clip: Option<String>,
    /// The map's coordinate system, such as EPSG:3067, where its file names none or a wrong one
    #[arg(long, value_name = "CRS", help_heading = MAPS)]
    pub crs: Option<String>,
    /// A table with coordinates or a layer of points, whose numbers go to the nearest vertex; repeatable
    #[arg(long, value_name = "FILE", help_heading = MAPS)]
    #[serde(deserialize_with = "paths")]
    pub points: Vec<PathBuf>,
    /// The coordinate system of points whose file names none [default: degrees or the map's, as fits]
    #[arg(long, value_name = "CRS", help_heading = MAPS)]
    pub points_crs: Option<String>,
}

const HEADING: &str = "Reading the graph";
const MAPS: &str = "Reading a map";

/// What becomes of the pieces of a graph beside its largest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Islands {
    /// They stay as they are
    Keep,
    /// Only the largest piece stays
    Drop,
    /// Each gets an edge to its nearest neighbour
    Join,
}

/// Which polygons are neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Adjacency {
    /// Those that share a stretch of border
    Rook,
    /// Those that share a point
    Queen,
}

/// Which ways of OpenStreetMap are streets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Network {
    /// Those open to people on foot
    #[default]
    Walk,
    /// Those open to bicycles
    Bike,
    /// Those open to cars
    Drive,
}

/// The formats that content alone cannot always tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PlainFormat {
    /// An edge on each line
    Edges,
    /// An adjacency matrix
    Matrix,
    /// The graph file of METIS
    Metis,
    /// Lists of neighbours, from PySAL and GeoDa
    Gal,
    /// Weighted pairs of neighbours, from PySAL and GeoDa
    Gwt,
}

impl ReadOptions {
    /// From an object with the keys of a problem file.
    #[doc(hidden)]
    pub fn from_json(json: &str) -> Result<Self> {
        let value = serde_json::from_str(json).and_then(serde_json::from_value);
        value.map_err(|cause| Error::input(format!("how to read the graph: {cause}")))
    }

    /// These options, and those of a problem file in `folder` where these say nothing.
    pub(crate) fn or(self, file: Self, folder: &Path) -> Self {
        let resolve = |path: PathBuf| folder.join(path);
        Self {
            vertices: self.vertices.or(file.vertices.map(resolve)),
            simple: self.simple || file.simple,
            directed: self.directed || file.directed,
            read_as: self.read_as.or(file.read_as),
            header: self.header.or(file.header),
            edges: self.edges.or(file.edges.map(resolve)),
            islands: self.islands.or(file.islands),
            layer: self.layer.or(file.layer),
            id: self.id.or(file.id),
            adjacency: self.adjacency.or(file.adjacency),
            tolerance: self.tolerance.or(file.tolerance),
            network: self.network.or(file.network),
            clip: self.clip.or(file.clip.map(|clip| {
                match clip.split(',').all(|side| side.trim().parse::<f64>().is_ok()) {
                    true => clip,
                    false => resolve(clip.into()).display().to_string(),
                }
            })),
            crs: self.crs.or(file.crs),
            points: if self.points.is_empty() {
                file.points.into_iter().map(resolve).collect()
            } else {
                self.points
            },
            points_crs: self.points_crs.or(file.points_crs),
        }
    }

    /// An option for another kind of map is refused, not ignored.
    pub(super) fn refuse_all_but(&self, source: &str, fitting: &[&str]) -> Result<()> {
        let given = [
            ("id", self.id.is_some(), "polygons"),
            ("adjacency", self.adjacency.is_some(), "polygons"),
            ("tolerance", self.tolerance.is_some(), "layers of polygons or lines"),
            ("network", self.network.is_some(), "OpenStreetMap files"),
            ("clip", self.clip.is_some(), "layers and OpenStreetMap files"),
            ("crs", self.crs.is_some(), "files whose system is not fixed"),
        ];
        match given.iter().find(|(name, is_given, _)| *is_given && !fitting.contains(name)) {
            Some((name, _, kind)) => Err(Error::input(format!("{source}: --{name} applies only to {kind}"))),
            None => Ok(()),
        }
    }
}

/// One value, or a list of them.
fn several<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let text = |value| match value {
        Value::String(text) => Ok(text),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(serde::de::Error::custom("expected a text or a list")),
    };
    match Value::deserialize(deserializer)? {
        Value::Array(members) => members.into_iter().map(text).collect(),
        one => Ok(vec![text(one)?]),
    }
}

fn joined<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Some(several(deserializer)?.join(",")))
}

fn paths<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PathBuf>, D::Error> {
    Ok(several(deserializer)?.into_iter().map(Into::into).collect())
}
