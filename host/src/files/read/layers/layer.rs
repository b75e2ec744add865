//! A layer as every format gives it, and the choice among several.

use frontis_sdk::abi::Texts;
use frontis_sdk::{Error, Result, list_names};

use crate::files::geometry::{Crs, Ground, Kind, Shape, bounds, could_be_degrees};
use crate::files::read::draft::Columns;
use crate::files::read::text::source::{error_at, quoted};

pub struct Layer {
    pub source: String,
    pub crs: Option<Crs>,
    pub shapes: Vec<Shape>,
    pub columns: Columns,
    /// The columns that the file declares as text.
    pub texts: Vec<String>,
    /// Only from GeoJSON: each feature's own id, its line, and its geometry as it was written.
    pub ids: Texts,
    pub lines: Vec<u32>,
    pub outlines: Texts,
    pub notes: Vec<String>,
}

impl Layer {
    pub fn new(source: &str) -> Self {
        Self {
            source: source.to_owned(),
            crs: None,
            shapes: Vec::new(),
            columns: Columns::new(source),
            texts: Vec::new(),
            ids: Texts::default(),
            lines: Vec::new(),
            outlines: Texts::default(),
            notes: Vec::new(),
        }
    }

    pub fn note(&mut self, note: impl std::fmt::Display) {
        self.notes.push(format!("{}: {note}", self.source));
    }

    pub fn line(&self, row: usize) -> u32 {
        self.lines.get(row).copied().unwrap_or(0)
    }

    /// A feature by its own id, or else by its position from 0.
    pub fn error(&self, row: usize, cause: impl std::fmt::Display) -> Error {
        let name = Some(self.ids.get(row)).filter(|id| !id.is_empty()).map_or(row.to_string(), quoted);
        error_at(&self.source, self.line(row), format!("feature {name}: {cause}"))
    }

    /// What all features are that have a shape.
    pub fn kind(&self) -> Result<Kind> {
        let mut kinds = self.shapes.iter().enumerate().filter_map(|(row, shape)| Some((row, shape.kind()?)));
        let (_, kind) =
            kinds.next().ok_or_else(|| error_at(&self.source, 0, "it is empty: no feature has a shape"))?;
        match kinds.find(|&(_, own)| own != kind) {
            Some((row, own)) => {
                Err(self.error(row, format!("it is made of {own}, but those before it of {kind}")))
            }
            None => Ok(kind),
        }
    }

    /// How to measure it. What has to be assumed is noted.
    pub fn ground(&mut self) -> Ground {
        let bounds = bounds(self.shapes.iter().flat_map(Shape::coordinates));
        if let Some(crs) = self.crs.take_if(|crs| crs.is_in_degrees() && !could_be_degrees(bounds)) {
            let cause = "but its coordinates are no longitudes and latitudes, in that order";
            self.note(format!("it claims to be in {crs}, {cause}; --crs names another system"));
        }
        let ground = Ground::guess(self.crs.clone(), bounds);
        match (&self.crs, ground.metres_per_unit()) {
            // GeoJSON is in degrees by its standard.
            (None, Some(_)) if self.outlines.is_empty() => {
                self.note("it names no coordinate system, and is taken to be in degrees; --crs names another")
            }
            (Some(crs), None) => {
                self.note(format!("its coordinate system {crs} is unknown; --crs names another"))
            }
            _ => {}
        }
        ground
    }
}

/// Which layer of a file to read.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub name: Option<&'a str>,
    /// Without a name, the only layer of one of these kinds.
    pub kinds: &'a [Kind],
    /// How the user names one.
    pub hint: &'a str,
}

impl Choice<'_> {
    /// For a file that cannot hold several.
    pub(super) fn only(self, source: &str) -> Result<()> {
        let fault =
            |name| Err(error_at(source, 0, format!("it has no layers to choose {} from", quoted(name))));
        self.name.map_or(Ok(()), fault)
    }

    /// The position of the chosen one. A kind of `None` may be any.
    pub(super) fn among(self, source: &str, layers: &[(String, Option<Kind>)]) -> Result<usize> {
        let is_wanted = |&index: &usize| match (self.name, &layers[index]) {
            (Some(name), (own, _)) => {
                [own, own.rsplit('/').next().unwrap_or(own)].iter().any(|own| own.eq_ignore_ascii_case(name))
            }
            (None, (_, kind)) => layers.len() == 1 || kind.is_none_or(|kind| self.kinds.contains(&kind)),
        };
        let described =
            layers.iter().map(|(name, kind)| kind.map_or(name.clone(), |kind| format!("{name} ({kind})")));
        let cause = match ((0..layers.len()).filter(is_wanted).collect::<Vec<_>>().as_slice(), self.name) {
            (&[only], _) => return Ok(only),
            _ if layers.is_empty() => "it has no layer of features".to_owned(),
            ([], Some(name)) => format!("it has no layer {}, but: {}", quoted(name), list_names(described)),
            _ => format!("choose one of its layers with {}: {}", self.hint, list_names(described)),
        };
        Err(error_at(source, 0, cause))
    }
}
