//! Points such as homes and shelters, each taken to the nearest vertex or to the polygon that holds it.

use std::cell::LazyCell;
use std::path::Path;

use frontis_sdk::abi::GraphData;
use frontis_sdk::{Error, Result, list_names};
use geo::Coord;

use super::nearest::Nearest;
use super::{point_file, totals};
use crate::files::geometry::{Areas, Crs, Places, PointRecord, Shape, bounds, is_on_earth, property};
use crate::files::read::layers::Layer;
use crate::files::read::maps::Clip;
use crate::files::read::options::ReadOptions;
use crate::files::read::text::source::error_at;

/// In metres: a point farther than this from every street is named.
const FAR: f64 = 250.0;
/// In metres: a file whose every point is farther from the map than this, and than the map is wide, is
/// in another system.
const ELSEWHERE: f64 = 10_000.0;

struct Map<'a> {
    source: &'a str,
    places: &'a Places,
    areas: Areas<'a>,
    /// The outlines of polygons are searched only for points that lie in none.
    vertices: LazyCell<Nearest, Box<dyn FnOnce() -> Nearest + 'a>>,
    reach: f64,
}

pub fn add(
    graph: &mut GraphData,
    options: &ReadOptions,
    clip: Option<&Clip>,
    notes: &mut Vec<String>,
) -> Result<()> {
    let source = graph.source.to_string();
    let unplaced = || error_at(&source, 0, "--points needs a polygon, or x and y, on every vertex");
    let places = &Places::of(graph).ok_or_else(unplaced)?;
    let (ground, ends) = (&places.ground, graph.ends.clone());
    let map = Map {
        source: &source,
        places,
        areas: Areas::new(&places.areas),
        vertices: LazyCell::new(Box::new(|| Nearest::among_vertices(places, 0..places.points.len() as u32))),
        reach: ground
            .distance(places.bounds().min(), places.bounds().max())
            .max(ground.metres_per_unit().map_or(0.0, |_| ELSEWHERE)),
    };
    let courses = || (0..).zip(ends.iter()).map(|(edge, &ends)| (edge, places.course(edge as usize, ends)));
    let streets = LazyCell::new(|| Nearest::among_lines(ground, courses()));
    let is_kept = clip.map(|clip| clip.on(ground, &source)).transpose()?;
    let (mut files, mut records) = (Vec::new(), Vec::new());
    for path in &options.points {
        let mut layer = point_file::read(path)?;
        let points = map.bring(&mut layer, options.points_crs.as_deref())?;
        let (mut vertices, mut far, mut longest) = (Vec::new(), Vec::new(), 0.0);
        for (row, point) in points.into_iter().enumerate() {
            let kept = is_kept.as_ref().is_none_or(|is_kept| is_kept(point));
            let snap = kept.then(|| map.snap(point)).flatten();
            vertices.push(snap.map(|(vertex, _)| vertex));
            let Some((vertex, distance)) = snap else { continue };
            longest = distance.max(longest);
            let off = match places.areas.is_empty() {
                true if distance > FAR => {
                    streets.to(ground.place(point)).map(|(_, off)| off.min(distance)).filter(|&off| off > FAR)
                }
                true => None,
                false => Some(distance).filter(|&distance| distance > 1e-3),
            };
            far.extend(off.map(|off| format!("{} ({})", name(&layer, row), ground.describe(off))));
            records.push(record(&layer, row, point, graph.ids.get(vertex as usize), distance));
        }
        let added = totals::add_numbers(graph, &mut layer, &vertices, &stem(path)).join(", ");
        let (count, longest) = (vertices.iter().flatten().count(), ground.describe(longest));
        let (whither, astray) = match places.areas.is_empty() {
            true => ("their nearest vertices", format!("more than {} from any street", ground.describe(FAR))),
            false => ("the polygons that hold them", "in no polygon, and taken to the nearest".to_owned()),
        };
        layer.note(format!("{count} points add to {whither}: {added}; the longest snap is {longest}"));
        if !far.is_empty() {
            layer.note(format!("far from the map, {astray}: {}", list_names(far)));
        }
        if count < vertices.len() {
            layer.note(format!("points outside the clip are dropped: {}", vertices.len() - count));
        }
        notes.append(&mut layer.notes);
        files.push((layer, vertices));
    }
    totals::add_names(graph, &files);
    graph.properties.push([property::POINTS.into(), format!("[{}]", records.join(",")).into()]);
    Ok(())
}

fn stem(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.rsplit_once(':').map_or(name.split('.').next().unwrap_or_default(), |(_, layer)| layer).to_owned()
}

/// A point for a message.
fn name(layer: &Layer, row: usize) -> String {
    let named = ["name", "id"]
        .iter()
        .find_map(|name| Some(layer.columns.find(name)?.values.get(row)).filter(|name| !name.is_empty()));
    let place =
        if layer.line(row) == 0 { format!("feature {row}") } else { format!("line {}", layer.line(row)) };
    named.map_or(place.clone(), |name| format!("{name} on {place}"))
}

fn record(layer: &Layer, row: usize, point: Coord, vertex: &str, snap: f64) -> String {
    let own = layer
        .columns
        .all()
        .iter()
        .map(|column| [column.name.as_str(), column.values.get(row)].map(Into::into));
    let record = PointRecord {
        file: Path::new(&layer.source).file_name().unwrap_or_default().to_string_lossy().into_owned(),
        place: point.into(),
        vertex: vertex.to_owned(),
        snap: format!("{snap:.3}"),
        attributes: own.collect(),
    };
    serde_json::to_string(&record).unwrap_or_default()
}

impl Map<'_> {
    /// The vertex of a point, and how far away it is.
    fn snap(&self, point: Coord) -> Option<(u32, f64)> {
        let holder = self.areas.holder(point).map(|unit| (unit as u32, 0.0));
        holder.or_else(|| self.vertices.to(self.places.ground.place(point)))
    }

    /// The points in the map's coordinates, unless they plainly do not belong there.
    fn bring(&self, layer: &mut Layer, declared: Option<&str>) -> Result<Vec<Coord>> {
        let point = |(row, shape): (usize, &Shape)| match shape.points[..] {
            [point] => Ok(point),
            [] => Err(layer.error(row, "it has no place")),
            _ => Err(layer.error(row, "it has several points, and its numbers cannot be shared among them")),
        };
        let points: Vec<Coord> = layer.shapes.iter().enumerate().map(point).collect::<Result<_>>()?;
        let swapped: Vec<_> = points.iter().map(|point| Coord { x: point.y, y: point.x }).collect();
        let own = self.places.ground.crs.as_ref();
        let named = layer.crs.clone().or(declared.map(Crs::new));
        let could_be_degrees =
            [&points, &swapped].iter().any(|points| is_on_earth(bounds(points.iter().copied())));
        let guessed = (could_be_degrees && own.is_some_and(Crs::is_known)).then(Crs::wgs84);
        // `None` stands for the map's own system.
        let systems = named.clone().map_or_else(|| [guessed, None].to_vec(), |named| vec![Some(named)]);
        let moved = |points: &[Coord], system: &Option<Crs>| -> Vec<Option<Coord>> {
            let is_possible = |point: Coord| {
                !system.as_ref().or(own).is_some_and(Crs::is_in_degrees) || point.y.abs() <= 90.0
            };
            let convert = |point| system.as_ref().map_or(Some(point), |system| system.convert(point, own?));
            points.iter().map(|&point| convert(point).filter(|_| is_possible(point))).collect()
        };
        let is_near = |point: &Option<Coord>| {
            point.and_then(|point| self.snap(point)).is_some_and(|(_, off)| off <= self.reach)
        };
        for system in &systems {
            let (straight, turned) = (moved(&points, system), LazyCell::new(|| moved(&swapped, system)));
            if let Some(row) =
                (0..points.len()).find(|&row| !is_near(&straight[row]) && is_near(&turned[row]))
            {
                let axes = if could_be_degrees { "longitude and latitude" } else { "x and y" };
                let (x, y, map) = (points[row].x, points[row].y, self.source);
                let cause = format!(
                    "{axes} seem to be swapped: ({x}, {y}) is far from {map}, but ({y}, {x}) is near it"
                );
                return Err(layer.error(row, cause));
            } else if straight.iter().any(is_near) {
                self.note_systems(layer, system.as_ref(), named.is_none());
                let place = |(row, point): (usize, Option<Coord>)| {
                    point.ok_or_else(|| layer.error(row, "it lies nowhere in the map's system"))
                };
                return straight.into_iter().enumerate().map(place).collect();
            }
        }
        let mismatch = Crs::mismatch((self.source, own), (&layer.source, named.as_ref()));
        Err(match named.as_ref().is_some_and(|named| !named.is_known() || !own.is_some_and(Crs::is_known)) {
            true => mismatch,
            false => Error::input(format!("no point of {} lies near the map. {mismatch}", layer.source)),
        })
    }

    fn note_systems(&self, layer: &mut Layer, system: Option<&Crs>, is_guess: bool) {
        match (system, &self.places.ground.crs) {
            (None, _) => layer.note("it names no coordinate system, and is taken to be in the map's; --points-crs names another"),
            (Some(from), Some(to)) if !(from.is_anchored && to.is_anchored) && from.text != to.text => layer.note(format!(
                "it is brought from {from} to {to}, but the shift between their datums is unknown: it may be off by hundreds of metres"
            )),
            (Some(from), Some(to)) if from.epsg != to.epsg && !(from.is_in_degrees() && to.is_in_degrees()) => {
                layer.note(format!("it is brought from {from} to {to}"))
            }
            _ if is_guess && layer.outlines.is_empty() => layer.note("its coordinates are taken for longitudes and latitudes"),
            _ => {}
        }
    }
}
