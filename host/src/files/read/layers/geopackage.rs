//! A layer of a GeoPackage, which is an SQLite database.

use std::path::Path;

use frontis_sdk::{Error, Result};
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags, OptionalExtension};

use super::layer::{Choice, Layer};
use crate::files::geometry::{Crs, Kind, Shape, wkb};
use crate::files::read::text::limits;
use crate::files::read::text::source::{Bytes, error_at};

/// Ours, or SQLite's.
enum Fault {
    Input(Error),
    Database(rusqlite::Error),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error)
    }
}

pub fn read(mut file: Bytes, choice: Choice) -> Result<Layer> {
    let layer =
        connect(&mut file).map_err(Fault::from).and_then(|database| read_layer(&database, &file, choice));
    layer.map_err(|fault| match fault {
        Fault::Input(error) => error,
        Fault::Database(cause) => {
            file.error(format!("this database is cut short, damaged or no GeoPackage: {cause}"))
        }
    })
}

fn connect(file: &mut Bytes) -> rusqlite::Result<Connection> {
    // While QGIS has the file open, its latest edits are in a log beside it.
    let has_log = Path::new(&format!("{}-wal", file.name)).metadata().is_ok_and(|log| log.len() > 0);
    let mut database = if has_log {
        Connection::open_with_flags(&file.name, OpenFlags::SQLITE_OPEN_READ_ONLY)?
    } else {
        // These two bytes ask for such a log, which a database in memory cannot have.
        file.data.iter_mut().skip(18).take(2).for_each(|version| *version = 1);
        let mut database = Connection::open_in_memory()?;
        database.deserialize_read_exact(MAIN_DB, &file.data[..], file.data.len(), true)?;
        database
    };
    // A layer may be a view, and so any query: bound its steps and its values by the file's size.
    let size = if has_log { limits::BYTES as usize } else { file.data.len() };
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, size.max(1 << 16) as i32)?;
    let mut thousands = 1000 + size / 100;
    database.progress_handler(
        1000,
        Some(move || {
            thousands = thousands.saturating_sub(1);
            thousands == 0
        }),
    )?;
    Ok(database)
}

fn read_layer(database: &Connection, file: &Bytes, choice: Choice) -> Result<Layer, Fault> {
    let query =
        "SELECT table_name, column_name, upper(geometry_type_name), srs_id FROM gpkg_geometry_columns";
    let tables: Vec<(String, String, String, i64)> =
        database.prepare(query)?.query_map([], |row| row.try_into())?.collect::<Result<_, _>>()?;
    let words = [("POINT", Kind::Points), ("LINE", Kind::Lines), ("POLYGON", Kind::Polygons)];
    let kind = |name: &str| words.iter().find(|(word, _)| name.contains(word)).map(|&(_, kind)| kind);
    let layers: Vec<_> = tables.iter().map(|(table, _, shapes, _)| (table.clone(), kind(shapes))).collect();
    let (table, geometry, _, system) = &tables[choice.among(&file.name, &layers)?];

    let mut layer = Layer { crs: crs(database, *system)?, ..Layer::new(&file.name) };
    if tables.len() > 1 && choice.name.is_none() {
        layer.note(format!("of its layers, only {table} fits, and is read"));
    }
    let mut features = database.prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\"")))?;
    let names = database
        .prepare("SELECT name, upper(type) FROM pragma_table_info(?)")?
        .query_map([table], |row| row.try_into())?
        .collect::<Result<Vec<(String, String)>, _>>()?;
    let (mut rows, mut bytes) = (features.query([])?, 0);
    while let Some(row) = rows.next()? {
        let (number, mut shape) = (layer.shapes.len(), Shape::default());
        for (index, (name, declared)) in names.iter().enumerate() {
            let text = match row.get_ref(index)? {
                ValueRef::Blob(blob) if name.eq_ignore_ascii_case(geometry) => {
                    bytes += blob.len() as u64;
                    shape = wkb::read(blob).map_err(|cause| layer.error(number, cause))?;
                    continue;
                }
                _ if name.eq_ignore_ascii_case(geometry)
                    || name == "geometry"
                    || declared.starts_with("BLOB") =>
                {
                    continue;
                }
                ValueRef::Null | ValueRef::Blob(_) => String::new(),
                ValueRef::Integer(truth) if declared == "BOOLEAN" => (truth != 0).to_string(),
                ValueRef::Integer(integer) => integer.to_string(),
                ValueRef::Real(real) => real.to_string(),
                ValueRef::Text(text) => String::from_utf8_lossy(text).into_owned(),
            };
            layer.columns.set_named(name, number, &text, 0)?;
        }
        if bytes > limits::BYTES {
            return Err(error_at(
                &file.name,
                0,
                format!("its shapes pass the limit of {} GiB", limits::BYTES >> 30),
            )
            .into());
        }
        layer.shapes.push(shape);
    }
    layer.texts = names
        .into_iter()
        .filter(|(_, declared)| declared.starts_with("TEXT"))
        .map(|(name, _)| name)
        .collect();
    Ok(layer)
}

/// The definition, which is written back with a plan, unless only the code can be computed with.
fn crs(database: &Connection, system: i64) -> rusqlite::Result<Option<Crs>> {
    let query = "SELECT upper(organization), organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?";
    let found: Option<(String, i64, String)> =
        database.query_row(query, [system], |row| row.try_into()).optional()?;
    let Some((organization, code, definition)) = found else { return Ok(None) };
    let defined = Some(Crs::new(&definition)).filter(|crs| crs.is_wkt() && !definition.contains("Undefined"));
    let coded = (organization == "EPSG").then(|| Crs::new(&format!("EPSG:{code}")));
    Ok(match (defined, coded) {
        (Some(defined), Some(coded)) if coded.is_known() && defined.epsg != coded.epsg => Some(coded),
        (defined, coded) => defined.or(coded),
    })
}
