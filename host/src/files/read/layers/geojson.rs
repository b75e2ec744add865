//! GeoJSON: a collection of features, one feature, or a bare geometry.

use frontis_sdk::Result;

use super::layer::Layer;
use crate::files::geometry::{Crs, Shape, geojson};
use crate::files::read::text::json::{self, Json, Object};
use crate::files::read::text::source::Source;

/// `None` if the text is something else.
pub fn read(source: &mut Source) -> Result<Option<Layer>> {
    let has_keys = || ["\"features\"", "\"coordinates\""].iter().any(|key| source.text.contains(key));
    if !source.text.trim_start().starts_with('{') || !has_keys() {
        return Ok(None);
    }
    json::prepare(source)?;
    let whole = Json::root(source)?;
    let root = whole.object("a map in JSON")?;
    let features = match root.get("features") {
        Some(features) => features.array("\"features\"")?,
        None if root.get("nodes").is_none() && root.get("type").is_some() => vec![whole],
        None => return Ok(None),
    };
    let mut layer = Layer::new(&source.name);
    let mut is_text = Vec::new();
    for (row, feature) in features.into_iter().enumerate() {
        let members = feature.object("a feature")?;
        layer.lines.push(feature.line());
        layer.ids.push(&members.get("id").map(Json::text).unwrap_or_default());
        let properties = members.get("properties").map(|own| own.object("\"properties\"")).transpose()?;
        for (name, value) in properties.iter().flat_map(|own| &own.0).filter(|(name, _)| name != "geometry") {
            let column = layer.columns.column(name, value.line())?;
            layer.columns.set(column, row, &value.text(), value.line())?;
            is_text.resize(is_text.len().max(column + 1), false);
            is_text[column] |= value.raw.starts_with('"');
        }
        let is_bare = members.get("coordinates").or(members.get("geometries")).is_some();
        let outline =
            if is_bare { Some(feature) } else { members.get("geometry") }.map(|geometry| geometry.raw);
        let shape =
            outline.map_or(Ok(Shape::default()), geojson::read).map_err(|cause| layer.error(row, cause))?;
        layer.shapes.push(shape);
        layer.outlines.push(outline.unwrap_or_default());
    }
    let texts = layer.columns.all().iter().zip(is_text).filter(|&(_, is_text)| is_text);
    layer.texts = texts.map(|(column, _)| column.name.to_string()).collect();
    layer.crs = declared_crs(&root).map(|name| Crs::new(&name));
    layer.notes.extend(source.note.clone());
    Ok(Some(layer))
}

/// The member of the 2008 standard, which GIS programs still write for projected data.
fn declared_crs(root: &Object) -> Option<String> {
    let crs = root.get("crs")?;
    let Ok(crs) = crs.object("") else { return Some(crs.text().into_owned()) };
    let properties = crs.get("properties")?.object("").ok()?;
    let by_code = || Some(format!("EPSG:{}", properties.get("code")?.text()));
    properties.get("name").map(|name| name.text().into_owned()).or_else(by_code)
}
