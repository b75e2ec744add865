//! A shapefile: shapes in `.shp`, attributes in `.dbf`, and the side files that explain them.

use frontis_sdk::Result;

use super::bundle::Bundle;
use super::layer::Layer;
use super::{dbf, shp};
use crate::files::geometry::Crs;
use crate::files::read::text::source::{Bytes, error_at};

/// `name` is that of any of its files.
pub fn read(bundle: &Bundle, name: &str) -> Result<Layer> {
    let no_shapes = || error_at(&bundle.name, 0, "it is part of a shapefile, whose .shp file is missing");
    let main = bundle.beside(name, "shp")?.ok_or_else(no_shapes)?;
    let text = |extension| -> Result<Option<String>> {
        let file = bundle.beside(name, extension)?;
        let text = file.map(|file| {
            String::from_utf8_lossy(&file.data).trim_matches(['\u{feff}', '\0']).trim().to_owned()
        });
        Ok(text.filter(|text| !text.is_empty()))
    };
    let mut layer = Layer::new(&bundle.name);
    layer.shapes = shp::read(&main, bundle.beside(name, "shx")?.as_ref())?;
    layer.crs = text("prj")?.map(|text| Crs::new(&text));
    match bundle.beside(name, "dbf")? {
        Some(table) => dbf::read(&table, text("cpg")?.as_deref(), &mut layer)?,
        None => layer.note("its .dbf file is missing, so it has no attributes"),
    }
    Ok(layer)
}

/// A `.shp` file under another name, or on standard input.
pub fn read_alone(file: &Bytes) -> Result<Layer> {
    let mut layer = Layer { shapes: shp::read(file, None)?, ..Layer::new(&file.name) };
    layer.note("it is a .shp file without its side files, so it has no attributes");
    Ok(layer)
}
