//! A file of points: a layer, or a table with coordinates.

use std::path::Path;

use frontis_sdk::Result;

use crate::files::geometry::{Crs, Kind, Shape, wkt};
use crate::files::read::layers::{self, Choice, Layer, Opened};
use crate::files::read::tables::table::{Table, position};
use crate::files::read::text::numbers::is_number;
use crate::files::read::text::source::{Source, error_at, quoted};

/// The names of the two columns, and whether they say that these hold degrees.
const AXES: [(&str, &str, bool); 12] = [
    ("lon", "lat", true),
    ("lng", "lat", true),
    ("long", "lat", true),
    ("longitude", "latitude", true),
    ("intptlon", "intptlat", true),
    ("stop lon", "stop lat", true),
    ("x", "y", false),
    ("easting", "northing", false),
    ("east", "north", false),
    ("point x", "point y", false),
    ("x coord", "y coord", false),
    ("pos x", "pos y", false),
];
const GEOMETRIES: [&str; 3] = ["geometry", "wkt", "geom"];

pub fn read(path: &Path) -> Result<Layer> {
    match layers::open_named(path, Choice { name: None, kinds: &[Kind::Points], hint: "FILE:LAYER" })? {
        Opened::Text(source) => read_table(&source),
        Opened::Layer(layer) => match layer.kind()? {
            Kind::Points => Ok(*layer),
            kind => Err(error_at(&layer.source, 0, format!("it holds {kind}, but --points needs points"))),
        },
        Opened::Pbf(file) => Err(file.error("--points needs a table or a layer of points")),
    }
}

/// One column of WKT stands for both axes.
fn axes(header: &[String]) -> Option<([usize; 2], bool)> {
    let pair = AXES
        .iter()
        .find_map(|&(x, y, in_degrees)| Some(([position(header, x)?, position(header, y)?], in_degrees)));
    pair.or_else(|| GEOMETRIES.iter().find_map(|name| Some(([position(header, name)?; 2], false))))
}

fn read_table(source: &Source) -> Result<Layer> {
    let found = Table::find(source, |header| axes(header).is_some())?;
    let Some((([x, y], in_degrees), table)) = found.and_then(|table| Some((axes(&table.header)?, table)))
    else {
        let (line, first) = source.lines().find(|(_, text)| !text.trim().is_empty()).unwrap_or_default();
        let cause = format!(
            "no header with `lon` and `lat`, or `x` and `y`, was found; the file starts {}",
            quoted(first)
        );
        return Err(source.error(line, cause));
    };
    let mut layer = Layer { crs: in_degrees.then(Crs::wgs84), ..Layer::new(&source.name) };
    let rows = 0..table.row_count();
    table.copy_to(&mut layer.columns, &[x, y], rows.clone().zip(rows.clone()))?;
    for row in rows {
        let (line, cells) = (table.line(row), [x, y].map(|axis| table.cell(row, axis)));
        let point = if x == y {
            wkt::read_point(cells[0])
        } else {
            wkt::point_at(&plain(cells[0]), &plain(cells[1]))
        };
        let fault = || source.error(line, format!("{} are no coordinates", cells.map(quoted).join(" and ")));
        layer.shapes.push(Shape::point(point.ok_or_else(fault)?));
        layer.lines.push(line);
    }
    if layer.shapes.is_empty() {
        return Err(source.error(0, "it is empty: there are no points"));
    }
    table.skipped_note().into_iter().for_each(|note| layer.note(note));
    layer.notes.extend(source.note.clone());
    Ok(layer)
}

/// A coordinate's only or last mark is its decimal one: `60,164` is a latitude, not sixty thousand.
fn plain(cell: &str) -> String {
    let decimal = cell.rfind(['.', ',']).filter(|&at| cell.matches(&cell[at..=at]).count() == 1);
    let letters = cell.char_indices().filter_map(|(at, letter)| match letter {
        _ if Some(at) == decimal => Some('.'),
        '−' => Some('-'),
        _ => (letter.is_ascii_alphanumeric() || "+-".contains(letter)).then_some(letter),
    });
    if is_number(cell) { letters.collect() } else { String::new() }
}
