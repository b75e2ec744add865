//! The shapes of a shapefile, by ESRI's "Shapefile Technical Description".
//!
//! Every count is checked against the bytes that are there before anything is reserved for it.

use frontis_sdk::Result;
use geo::{Area, BoundingRect, Contains, Coord, LineString, MultiPolygon, Polygon};

use crate::files::geometry::{Areas, Kind, Shape, coordinate};
use crate::files::read::text::source::Bytes;

pub const MAGIC: [u8; 4] = 9994_u32.to_be_bytes();
const HEADER: usize = 100;
/// No real ring lies within the bounds of more; a heap of rings would take quadratic time.
const MOST_AROUND: usize = 200;

fn little(bytes: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize)
}

/// Offsets and lengths are big-endian, and count words of 16 bits.
fn words(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

pub fn kind(header: &[u8]) -> Option<Kind> {
    match little(header, 32)? {
        1 | 11 | 21 | 8 | 18 | 28 => Some(Kind::Points),
        3 | 13 | 23 => Some(Kind::Lines),
        5 | 15 | 25 => Some(Kind::Polygons),
        _ => None,
    }
}

/// Editing leaves gaps between records and changes their order, which only the `index` knows.
pub fn read(file: &Bytes, index: Option<&Bytes>) -> Result<Vec<Shape>> {
    let (bytes, size) = (&file.data[..], file.data.len());
    let declared = words(bytes, 24).filter(|_| bytes.starts_with(&MAGIC) && size >= HEADER);
    let declared = declared
        .ok_or_else(|| file.error("it has no header of a shapefile: it is cut short, or something else"))?;
    if declared > size {
        return Err(
            file.error(format!("it is cut short: its header claims {declared} bytes, but it has {size}"))
        );
    }
    let index = index.map(|index| &index.data[..]).filter(|index| words(index, 24) == Some(index.len()));
    let mut offsets = index.and_then(|index| index.get(HEADER..)).map(|entries| entries.chunks_exact(8));
    let (mut shapes, mut next, mut total) = (Vec::new(), HEADER, 0);
    loop {
        let start = match &mut offsets {
            Some(offsets) => offsets.next().and_then(|entry| words(entry, 0)),
            None => (next < declared).then_some(next),
        };
        let Some(start) = start else { return Ok(shapes) };
        let fault =
            |cause: &str| file.error(format!("record {}, at byte {start}: {cause}", shapes.len() + 1));
        let record = words(bytes, start + 4).and_then(|length| bytes.get(start + 8..)?.get(..length));
        let record = record.filter(|record| start >= HEADER && total + record.len() <= size);
        let record = record.ok_or_else(|| fault("it claims more bytes than the file has"))?;
        (next, total) = (start + 8 + record.len(), total + record.len());
        let shape = match little(record, 0) {
            Some(31) => return Err(fault("it is a multipatch, which cannot be read")),
            _ => shape(record)
                .ok_or_else(|| fault("it is damaged: its type, counts or coordinates are impossible"))?,
        };
        shapes.push(shape);
    }
}

/// Z and M values follow the points, and are left unread.
fn shape(record: &[u8]) -> Option<Shape> {
    let points = |at: usize, count: usize| -> Option<Vec<Coord>> {
        let (numbers, _) = record.get(at..)?.get(..count.checked_mul(16)?)?.as_chunks::<8>();
        numbers
            .as_chunks()
            .0
            .iter()
            .map(|&[x, y]| coordinate(f64::from_le_bytes(x), f64::from_le_bytes(y)))
            .collect()
    };
    let parts = || -> Option<Vec<LineString>> {
        let (parts, count) = (little(record, 36)?, little(record, 40)?);
        let points = points(parts.checked_mul(4)?.checked_add(44)?, count)?;
        let start = |part| if part == parts { Some(count) } else { little(record, 44 + 4 * part) };
        let lines =
            (0..parts).map(|part| Some(LineString(points.get(start(part)?..start(part + 1)?)?.to_vec())));
        lines.filter(|line| line.as_ref().is_none_or(|line| !line.0.is_empty())).collect()
    };
    Some(match little(record, 0)? {
        0 => Shape::default(),
        1 | 11 | 21 => Shape { points: points(4, 1)?, ..Shape::default() },
        8 | 18 | 28 => Shape { points: points(40, little(record, 36)?)?, ..Shape::default() },
        3 | 13 | 23 => Shape { lines: parts()?, ..Shape::default() },
        5 | 15 | 25 => Shape { polygons: polygons(parts()?), ..Shape::default() },
        _ => return None,
    })
}

/// Rings come in any order, and not every program turns them as it should. So a hole is a ring that
/// lies directly within an outer one.
fn polygons(rings: Vec<LineString>) -> Vec<Polygon> {
    if rings.len() < 2 {
        return rings.into_iter().map(|ring| Polygon::new(ring, Vec::new())).collect();
    }
    let rings: Vec<MultiPolygon> =
        rings.into_iter().map(|ring| Polygon::new(ring, Vec::new()).into()).collect();
    let sizes: Vec<_> = rings.iter().map(|ring| (ring.unsigned_area(), ring.bounding_rect())).collect();
    let mut large_first: Vec<usize> = (0..rings.len()).collect();
    large_first.sort_by(|&a, &b| sizes[b].0.total_cmp(&sizes[a].0));
    let (areas, mut outer_of) = (Areas::new(&rings), vec![None; rings.len()]);
    for ring in large_first {
        // A hole may touch its outer ring at a corner.
        let corners = &rings[ring].0[0].exterior().0;
        let probes = [0, 1, 2].map(|third| corners[third * (corners.len() - 1) / 3]);
        let is_around = |&other: &usize| {
            sizes[other].0 > sizes[ring].0
                && sizes[other].1.zip(sizes[ring].1).is_some_and(|(outer, inner)| outer.contains(&inner))
                && probes.iter().filter(|&&probe| areas.holds(other, probe)).count() > 1
        };
        let around = areas.near(probes[0]).take(MOST_AROUND).filter(is_around);
        let closest = around.min_by(|&a, &b| sizes[a].0.total_cmp(&sizes[b].0));
        outer_of[ring] = closest.filter(|&closest| outer_of[closest].is_none());
    }
    drop(areas);
    let mut polygons: Vec<_> = rings.into_iter().map(|mut ring| ring.0.pop()).collect();
    for (ring, outer) in outer_of.into_iter().enumerate().filter_map(|(ring, outer)| Some((ring, outer?))) {
        if let (Some(hole), Some(outer)) = (polygons[ring].take(), &mut polygons[outer]) {
            outer.interiors_push(hole.into_inner().0);
        }
    }
    polygons.into_iter().flatten().collect()
}
