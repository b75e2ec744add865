//! Layers as the feature tables of a GeoPackage, by version 1.3 of OGC's standard.

use rusqlite::types::Value;
use rusqlite::{Connection, MAIN_DB, Result, params, params_from_iter};

use super::sheet::{Field, Sheet, Type};
use crate::files::geometry::{Crs, Kind, Shape, bounds, wkb};

/// The tables and the three systems that every GeoPackage has.
const FRAME: &str = r#"
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10300;
BEGIN;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
    ('WGS 84', 4326, 'EPSG', 4326, 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],'
        || 'PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]]', NULL);
"#;
const UNDEFINED: i32 = -1;
/// The number of a system that has no EPSG code.
const OWN: i32 = 100_000;

/// `credit` becomes the description of each layer.
pub fn write(sheets: &[Sheet], crs: Option<&Crs>, credit: Option<&str>) -> Result<Vec<u8>> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(FRAME)?;
    let system = crs.map_or(Ok(UNDEFINED), |crs| add_system(&database, crs))?;
    for sheet in sheets {
        add_layer(&database, sheet, system, credit.unwrap_or_default())?;
    }
    database.execute_batch("COMMIT")?;
    Ok(database.serialize(MAIN_DB)?.to_vec())
}

fn add_system(database: &Connection, crs: &Crs) -> Result<i32> {
    let (organization, code) = crs.epsg.map_or(("NONE", OWN), |code| ("EPSG", code.into()));
    let insert = "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)";
    database.execute(insert, params![crs.to_string(), code, organization, crs.definition()])?;
    Ok(code)
}

fn add_layer(database: &Connection, sheet: &Sheet, system: i32, credit: &str) -> Result<()> {
    let table = sheet.layer.name();
    let is_multi =
        sheet.shapes.iter().any(|shape| shape.points.len() + shape.lines.len() + shape.polygons.len() > 1);
    let kind = match sheet.shapes.iter().find_map(Shape::kind) {
        Some(Kind::Points) => "POINT",
        Some(Kind::Lines) => "LINESTRING",
        Some(Kind::Polygons) => "POLYGON",
        None => "GEOMETRY",
    };
    let kind = format!("{}{kind}", if is_multi { "MULTI" } else { "" });
    let columns = sheet.names(&["fid", "geom"], str::to_ascii_lowercase).into_iter().zip(&sheet.fields).map(
        |(name, field)| {
            let declared = ["TEXT", "INTEGER", "REAL", "BOOLEAN"][field.kind as usize];
            format!(", \"{}\" {declared}", name.replace('"', "\"\""))
        },
    );
    let columns: String = columns.collect();
    database.execute(
        &format!(
            "CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}{columns})"
        ),
        [],
    )?;
    let extent = bounds(sheet.shapes.iter().flat_map(Shape::coordinates));
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, max_x, max_y, srs_id)
         VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        params![table, credit, extent.min().x, extent.min().y, extent.max().x, extent.max().y, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
        params![table, kind, system],
    )?;

    let mut insert = database
        .prepare(&format!("INSERT INTO {table} VALUES (NULL, ?{})", ", ?".repeat(sheet.fields.len())))?;
    for (row, shape) in sheet.shapes.iter().enumerate() {
        let geometry = wkb::write(shape, is_multi, system).map_or(Value::Null, Value::Blob);
        insert.execute(params_from_iter(
            [geometry].into_iter().chain(sheet.fields.iter().map(|field| value(field, row))),
        ))?;
    }
    Ok(())
}

fn value(field: &Field, row: usize) -> Value {
    match (field.cells[row].as_str(), field.kind) {
        ("", _) => Value::Null,
        (cell, Type::Text) => Value::Text(cell.to_owned()),
        (cell, Type::Integer) => cell.parse().map_or(Value::Null, Value::Integer),
        (cell, Type::Real) => cell.parse().map_or(Value::Null, Value::Real),
        (cell, Type::Truth) => Value::Integer((cell == "true").into()),
    }
}
