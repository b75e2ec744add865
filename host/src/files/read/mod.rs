//! From files to a [`Graph`].
//!
//! `text` turns bytes into text. The readers in `graphs` and `tables` fill a `draft` directly; those in
//! `layers` and `osm` give shapes, of which `maps` makes one. Then come the `additions` from other files.

mod additions;
mod draft;
mod formats;
mod graphs;
mod layers;
mod maps;
mod options;
mod osm;
mod remarks;
mod tables;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;
use std::sync::Arc;

use frontis_sdk::{Error, Graph, Result};

use additions::{edges, islands, points};
use draft::{Draft, arcs, orienting, simple};
use layers::{Choice, Opened};
use maps::Clip;
pub use options::{Adjacency, Islands, Network, PlainFormat, ReadOptions};
use tables::vertex_table;
use text::source::{Bytes, Source, error_at};

use super::geometry::{Crs, Kind, Places, property};

/// A graph as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The graph.
    pub graph: Graph,
    /// What was merged, dropped or assumed on the way, each said once.
    pub notes: Vec<String>,
}

/// Reads a graph file of any supported format; `-` is standard input. `vertices` is a table of
/// vertex attributes, joined by id. [`ReadOptions`] offers more.
pub fn read_graph(path: &Path, vertices: Option<&Path>) -> Result<Reading> {
    ReadOptions { vertices: vertices.map(Path::to_owned), ..ReadOptions::default() }.read(path)
}

impl ReadOptions {
    /// Reads a graph file of any supported format; `-` is standard input.
    pub fn read(&self, path: &Path) -> Result<Reading> {
        let files =
            self.vertices.iter().chain(&self.edges).chain(&self.points).map(AsRef::as_ref).chain([path]);
        if files.filter(|&file| file == Path::new("-")).count() > 1 {
            return Err(Error::input("standard input cannot hold both the graph and a table, or two tables"));
        }
        self.read_opened(layers::open(path, self.choice())?, self.vertex_table()?)
    }

    /// Reads the content of a file, which messages call `name`.
    #[doc(hidden)]
    pub fn read_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<Reading> {
        self.read_opened(layers::from_bytes(Bytes::new(name, bytes)?, self.choice())?, self.vertex_table()?)
    }

    fn choice(&self) -> Choice<'_> {
        Choice { name: self.layer.as_deref(), kinds: &[Kind::Lines, Kind::Polygons], hint: "--layer" }
    }

    fn vertex_table(&self) -> Result<Option<Source>> {
        self.vertices.as_deref().map(|path| Source::new(Bytes::open(path)?)).transpose()
    }

    fn read_opened(&self, file: Opened, vertices: Option<Source>) -> Result<Reading> {
        self.validate()?;
        let clip = self.clip.as_deref().map(Clip::new).transpose()?;
        let mut draft = self.draft(file, clip.as_ref())?;
        draft.notes.extend(clip.iter().flat_map(|clip| clip.notes.clone()));
        let (mut data, mut notes) = draft.finish();
        if let Some(table) = vertices {
            vertex_table::join(&mut data, &table, &mut notes)?;
            notes.extend(table.note);
        }
        if self.islands == Some(Islands::Join) {
            let (places, mut draft) = (Places::of(&data), Draft::resume(data)?);
            draft.notes = notes;
            let before = draft.ends.len();
            islands::join(&mut draft, places.as_ref())?;
            if self.directed {
                let joins: Vec<_> = (before..draft.ends.len()).collect();
                orienting::add_opposites(&mut draft, &joins)?;
            }
            (data, notes) = draft.finish();
        }
        if !self.points.is_empty() {
            points::add(&mut data, self, clip.as_ref(), &mut notes)?;
        }
        let graph = Graph::from_data(Arc::new(data).into());
        let graph = if self.directed { graph.directed() } else { graph };
        notes.extend(remarks::all(&graph).map(|note| format!("{}: {note}", graph.data().source)));
        Ok(Reading { graph, notes })
    }

    fn validate(&self) -> Result<()> {
        if self.tolerance.is_some_and(|tolerance| !(0.0..1e9).contains(&tolerance)) {
            return Err(Error::input("--tolerance must be a length, 0 or more"));
        }
        match self.crs.iter().chain(&self.points_crs).map(|text| Crs::new(text)).find(|crs| !crs.is_known()) {
            Some(crs) => Err(Error::input(format!(
                "the coordinate system {crs} is unknown: give an EPSG code, WKT or a PROJ string"
            ))),
            None => Ok(()),
        }
    }

    /// The graph with all its edges but those to islands.
    fn draft(&self, file: Opened, clip: Option<&Clip>) -> Result<Draft> {
        let (mut draft, islands) = match file {
            Opened::Layer(layer) => (maps::from_layer(*layer, self, clip)?, Islands::Keep),
            Opened::Pbf(bytes) => (maps::from_osm(osm::File::Pbf(&bytes), self, clip)?, Islands::Drop),
            Opened::Text(source) if osm::is_osm(&source) => {
                (maps::from_osm(osm::File::Xml(&source), self, clip)?, Islands::Drop)
            }
            Opened::Text(source) => {
                self.refuse_all_but(&source.name, &["crs"])?;
                let mut draft = read_text(source, self)?;
                self.crs.iter().for_each(|crs| draft.set_property(property::CRS, crs));
                (draft, Islands::Keep)
            }
        };
        if draft.ids.is_empty() {
            return Err(error_at(&draft.source, 0, "it is empty: there are no vertices"));
        }
        if let Some(path) = &self.edges {
            // A few pairs of numbers are never a matrix here, and never have counts above them.
            let table = Source::new(Bytes::open(path)?)?;
            let has_no_words = !table.text.contains(char::is_alphabetic);
            let options = Self {
                read_as: Some(PlainFormat::Edges),
                header: has_no_words.then_some(false),
                ..Self::default()
            };
            let (extra, notes) = read_text(table, &options)?.finish();
            draft.notes.extend(notes);
            edges::add(&mut draft, &extra)?;
        }
        if self.islands.unwrap_or(islands) == Islands::Drop {
            islands::drop(&mut draft);
        }
        match self.directed {
            true => orienting::orient(&mut draft)?,
            false => arcs::merge(&mut draft),
        }
        if self.simple {
            simple::simplify(&mut draft, self.directed);
        }
        Ok(draft)
    }
}

fn read_text(mut source: Source, options: &ReadOptions) -> Result<Draft> {
    let mut draft = formats::read(&mut source, options)?;
    draft.notes.extend(source.note);
    Ok(draft)
}
