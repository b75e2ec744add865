//! Layers as one collection of GeoJSON features.

use geo::Orient;
use geo::orient::Direction;
use serde_json::{Map, Value, json};

use super::sheet::{Sheet, Type};
use crate::files::geometry::{Crs, Shape, geojson};

/// A system that has a short name is kept and named, as GIS programs do. From one that came as a
/// definition, the shapes go to longitude and latitude, which every reader of GeoJSON knows.
pub fn write(sheets: &[Sheet], crs: Option<&Crs>) -> String {
    let globe = Crs::wgs84();
    let on_globe = |crs: &Crs| -> Option<Vec<Vec<String>>> {
        let outline = |shape: &Shape| Some(outline(shape.moved(&|point| crs.convert(point, &globe))?));
        sheets.iter().map(|sheet| sheet.shapes.iter().map(outline).collect()).collect()
    };
    let crs = crs.filter(|crs| crs.epsg != globe.epsg);
    let moved = crs.filter(|crs| crs.is_wkt() && crs.is_anchored).and_then(on_globe);
    let mut features = Vec::new();
    for (index, sheet) in sheets.iter().enumerate() {
        let names = sheet.names(&[], str::to_owned);
        for row in 0..sheet.shapes.len() {
            let geometry = match (&moved, sheet.outlines.get(row)) {
                (Some(moved), _) => moved[index][row].clone(),
                (None, Some(&given)) => given.to_owned(),
                (None, None) => outline(sheet.shapes[row].clone()),
            };
            let properties = Value::Object(properties(sheet, &names, row));
            features.push(format!(
                "{{\"type\": \"Feature\", \"properties\": {properties}, \"geometry\": {geometry}}}"
            ));
        }
    }
    let named = crs
        .filter(|_| moved.is_none())
        .map(|crs| json!({ "type": "name", "properties": { "name": crs.text } }));
    let crs = named.map(|named| format!("\"crs\": {named}, ")).unwrap_or_default();
    format!("{{\"type\": \"FeatureCollection\", {crs}\"features\": [\n{}\n]}}\n", features.join(",\n"))
}

/// With its rings turned as the standard asks.
fn outline(mut shape: Shape) -> String {
    shape.polygons.iter_mut().for_each(|polygon| *polygon = polygon.orient(Direction::Default));
    geojson::write(&shape)
}

fn properties(sheet: &Sheet, names: &[String], row: usize) -> Map<String, Value> {
    let set = names.iter().zip(&sheet.fields).filter(|(_, field)| !field.cells[row].is_empty());
    set.map(|(name, field)| {
        let cell = field.cells[row].as_str();
        let typed = (field.kind != Type::Text).then(|| cell.parse().ok()).flatten();
        (name.clone(), typed.unwrap_or_else(|| cell.into()))
    })
    .collect()
}
