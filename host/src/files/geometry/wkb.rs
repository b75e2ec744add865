//! A shape as the blob of a GeoPackage: a short header, then well-known binary.

use geo::{Coord, LineString};

use super::shape::{Kind, Shape, coordinate};

/// Collections within collections.
const DEEPEST: usize = 8;
const DAMAGED: &str = "its geometry is cut short or damaged";

/// The error is a clause about "its" feature.
pub fn read(blob: &[u8]) -> Result<Shape, &'static str> {
    let [b'G', b'P', _, flags, ..] = blob else { return Err("its geometry is not a GeoPackage's") };
    let envelope = [0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)).ok_or(DAMAGED)?;
    let mut reader = Reader { bytes: blob.get(8 + envelope..).ok_or(DAMAGED)?, is_little: true, axes: 2 };
    let mut shape = Shape::default();
    if flags & 0x10 == 0 {
        reader.add(&mut shape, 0)?;
    }
    Ok(shape)
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_little: bool,
    axes: u32,
}

impl Reader<'_> {
    /// In little-endian order.
    fn take<const N: usize>(&mut self) -> Result<[u8; N], &'static str> {
        let (&(mut taken), rest) = self.bytes.split_first_chunk::<N>().ok_or(DAMAGED)?;
        self.bytes = rest;
        if !self.is_little {
            taken.reverse();
        }
        Ok(taken)
    }

    fn number(&mut self) -> Result<u32, &'static str> {
        self.take().map(u32::from_le_bytes)
    }

    /// `None` is the empty point.
    fn point(&mut self) -> Result<Option<Coord>, &'static str> {
        let [x, y] = [self.take()?, self.take()?].map(f64::from_le_bytes);
        (2..self.axes).try_for_each(|_| self.take::<8>().map(drop))?;
        if x.is_nan() { Ok(None) } else { coordinate(x, y).map(Some).ok_or(DAMAGED) }
    }

    /// No count reserves memory: one that is false soon runs out of bytes.
    fn line(&mut self) -> Result<LineString, &'static str> {
        (0..self.number()?).map(|_| self.point()?.ok_or(DAMAGED)).collect()
    }

    fn add(&mut self, shape: &mut Shape, depth: usize) -> Result<(), &'static str> {
        self.is_little = self.take()? == [1];
        // ISO counts Z and M in thousands, and PostGIS sets the highest bits.
        let code = self.number()?;
        let (kind, extra) = ((code & 0xffff) % 1000, (code & 0xffff) / 1000);
        self.axes = 2 + extra.count_ones() + (code >> 30).count_ones();
        match kind {
            1 => shape.points.extend(self.point()?),
            2 => shape.lines.extend(Some(self.line()?).filter(|line| !line.0.is_empty())),
            3 => shape.add_polygon((0..self.number()?).map(|_| self.line()).collect::<Result<_, _>>()?),
            4..=7 if depth < DEEPEST => (0..self.number()?).try_for_each(|_| self.add(shape, depth + 1))?,
            8..=17 => return Err("its geometry has curves or faces: save the layer with straight sides"),
            _ => return Err(DAMAGED),
        }
        Ok(())
    }
}

/// Its members of the highest dimension, as a multi-geometry if `is_multi`, else the first of them.
pub fn write(shape: &Shape, is_multi: bool, system: i32) -> Option<Vec<u8>> {
    let kind = shape.kind()?;
    let mut blob = [*b"GP\0\x01", system.to_le_bytes()].concat();
    let number = |blob: &mut Vec<u8>, number: usize| blob.extend((number as u32).to_le_bytes());
    let point = |blob: &mut Vec<u8>, point: &Coord| {
        blob.extend([point.x, point.y].map(f64::to_le_bytes).as_flattened())
    };
    let line = |blob: &mut Vec<u8>, line: &LineString| {
        number(blob, line.0.len());
        line.0.iter().for_each(|corner| point(blob, corner));
    };
    let parts = [shape.points.len(), shape.lines.len(), shape.polygons.len()][kind as usize];
    if is_multi {
        blob.push(1);
        number(&mut blob, kind as usize + 4);
        number(&mut blob, parts);
    }
    for part in 0..if is_multi { parts } else { 1 } {
        blob.push(1);
        number(&mut blob, kind as usize + 1);
        match kind {
            Kind::Points => point(&mut blob, &shape.points[part]),
            Kind::Lines => line(&mut blob, &shape.lines[part]),
            Kind::Polygons => {
                let polygon = &shape.polygons[part];
                number(&mut blob, 1 + polygon.interiors().len());
                [polygon.exterior()]
                    .into_iter()
                    .chain(polygon.interiors())
                    .for_each(|ring| line(&mut blob, ring));
            }
        }
    }
    Some(blob)
}
