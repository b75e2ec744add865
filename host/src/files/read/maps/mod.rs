//! Graphs from geometry: polygons that share borders, and streets that meet.

mod antimeridian;
mod borders;
mod chains;
mod clip;
mod junctions;
mod network;
mod streets;
mod units;

use frontis_sdk::Result;

pub use clip::Clip;

use super::draft::Draft;
use super::layers::Layer;
use super::options::ReadOptions;
use super::osm::{self, File};
use super::text::source::error_at;
use crate::files::geometry::{Crs, Kind, property};

pub fn from_layer(mut layer: Layer, options: &ReadOptions, clip: Option<&Clip>) -> Result<Draft> {
    layer.crs = options.crs.as_deref().map(Crs::new).or(layer.crs);
    let (kind, ground) = (layer.kind()?, layer.ground());
    let mut draft = Draft::new(&layer.source);
    draft.notes.append(&mut layer.notes);
    let clip = clip.map(|clip| clip.on(&ground, &layer.source)).transpose()?;
    match kind {
        Kind::Polygons => {
            options.refuse_all_but(&layer.source, &["id", "adjacency", "tolerance", "clip", "crs"])?;
            units::read(&mut layer, &ground, options, clip.as_deref(), &mut draft)?
        }
        Kind::Lines => {
            options.refuse_all_but(&layer.source, &["tolerance", "clip", "crs"])?;
            streets::read(&layer, &ground, options, clip.as_deref(), &mut draft)?;
            // Small `x` and `y` could else be anything.
            layer.crs = ground.crs;
        }
        Kind::Points => {
            let cause = "it holds points, but a graph needs polygons or lines; --points adds points to one";
            return Err(error_at(&layer.source, 0, cause));
        }
    }
    layer.crs.into_iter().for_each(|crs| draft.set_property(property::CRS, crs.text));
    if !layer.texts.is_empty() {
        draft.set_property(property::TEXTS, layer.texts.join("\n"));
    }
    Ok(draft)
}

pub fn from_osm(file: File, options: &ReadOptions, clip: Option<&Clip>) -> Result<Draft> {
    let network = options.network.unwrap_or_default();
    let extract = osm::read(file, network)?;
    options.refuse_all_but(&extract.source, &["network", "clip"])?;
    chains::read(extract, network, clip)
}
