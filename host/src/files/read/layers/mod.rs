//! The files of GIS programs: features, each with a shape and attributes.

mod bundle;
mod code_pages;
mod dbf;
mod geojson;
mod geopackage;
mod layer;
mod shapefile;
mod shp;

use std::path::Path;

use frontis_sdk::Result;

use bundle::Bundle;
pub use layer::{Choice, Layer};

use super::text::source::{Bytes, Source};

pub enum Opened {
    Layer(Box<Layer>),
    /// OpenStreetMap's binary format.
    Pbf(Bytes),
    /// Any other file.
    Text(Source),
}

/// `path` may also be a folder with a shapefile in it, or any of a shapefile's side files.
pub fn open(path: &Path, choice: Choice) -> Result<Opened> {
    let is_part = path.extension().is_some_and(|own| {
        ["shp", "shx", "dbf", "prj", "cpg"].iter().any(|part| own.eq_ignore_ascii_case(part))
    });
    if path.is_dir() {
        from_bundle(Bundle::folder(path)?, choice)
    } else if is_part && path.is_file() {
        let (bundle, name) = Bundle::around(path)?;
        choice.only(&bundle.name)?;
        shapefile::read(&bundle, &name).map(Opened::from)
    } else {
        from_bytes(Bytes::open(path)?, choice)
    }
}

/// As [`open`], but a layer may be named as `FILE:LAYER`.
pub fn open_named(path: &Path, choice: Choice) -> Result<Opened> {
    match path.to_str().and_then(|text| text.rsplit_once(':')) {
        Some((file, name)) if !path.exists() && Path::new(file).exists() => {
            open(Path::new(file), Choice { name: Some(name), ..choice })
        }
        _ => open(path, choice),
    }
}

pub fn from_bytes(file: Bytes, choice: Choice) -> Result<Opened> {
    if file.data.starts_with(b"PK\x03\x04") {
        from_bundle(Bundle::zip(&file)?, choice)
    } else {
        from_plain(file, choice)
    }
}

fn from_plain(file: Bytes, choice: Choice) -> Result<Opened> {
    if file.data.starts_with(b"SQLite format 3\0") {
        return geopackage::read(file, choice).map(Opened::from);
    }
    choice.only(&file.name)?;
    if file.data.starts_with(&shp::MAGIC) {
        return shapefile::read_alone(&file).map(Opened::from);
    } else if file.data.get(6..15) == Some(b"OSMHeader") {
        return Ok(Opened::Pbf(file));
    }
    let mut source = Source::new(file)?;
    Ok(geojson::read(&mut source)?.map_or(Opened::Text(source), Opened::from))
}

fn from_bundle(bundle: Bundle, choice: Choice) -> Result<Opened> {
    let shapefiles = bundle.with_extension("shp");
    if !shapefiles.is_empty() {
        let kind = |name: &str| bundle.start_of(name).ok().and_then(|header| shp::kind(&header));
        let layers: Vec<_> =
            shapefiles.iter().map(|name| (bundle::stem(name).to_owned(), kind(name))).collect();
        return shapefile::read(&bundle, shapefiles[choice.among(&bundle.name, &layers)?]).map(Opened::from);
    }
    match [bundle.with_extension("gpkg"), bundle.with_extension("geojson")].concat()[..] {
        [only] => from_plain(bundle.read(only)?, choice),
        _ => Err(bundle.without_a_map()),
    }
}

impl From<Layer> for Opened {
    fn from(layer: Layer) -> Self {
        Self::Layer(Box::new(layer))
    }
}
