//! The PBF format of OpenStreetMap: packed blocks of protocol buffers.
//!
//! The few fields that a street needs are read in place, which spares the build a code generator.

use std::io::Read;

use frontis_sdk::Result;

use super::elements::{Visitor, Way, place};
use crate::files::read::text::source::Bytes;

/// The format's own limits.
const MOST_HEADER: usize = 64 << 10;
const MOST_BLOCK: usize = 32 << 20;

/// A field is a number or a run of bytes; the other is zero or empty.
#[derive(Clone, Copy, Default)]
struct Field<'a> {
    key: u64,
    number: u64,
    bytes: &'a [u8],
}

fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let length = 1 + bytes.iter().take(10).position(|byte| byte & 0x80 == 0)?;
    Some(bytes.split_off(..length)?.iter().rev().fold(0, |value, byte| value << 7 | u64::from(byte & 0x7f)))
}

/// `None` if the message is malformed, here and below.
fn fields(mut bytes: &[u8]) -> Option<Vec<Field<'_>>> {
    let mut fields = Vec::new();
    while !bytes.is_empty() {
        let tag = varint(&mut bytes)?;
        let (number, length) = match tag & 7 {
            0 => (varint(&mut bytes)?, 0),
            1 => (0, 8),
            2 => (0, usize::try_from(varint(&mut bytes)?).ok()?),
            5 => (0, 4),
            _ => return None,
        };
        fields.push(Field { key: tag >> 3, number, bytes: bytes.split_off(..length)? });
    }
    Some(fields)
}

fn all<'a>(fields: &[Field<'a>], key: u64) -> impl Iterator<Item = Field<'a>> {
    fields.iter().copied().filter(move |field| field.key == key)
}

fn one<'a>(fields: &[Field<'a>], key: u64) -> Option<Field<'a>> {
    all(fields, key).last()
}

fn packed(fields: &[Field], key: u64) -> Option<Vec<u64>> {
    let mut numbers = Vec::new();
    for Field { mut bytes, .. } in all(fields, key) {
        while !bytes.is_empty() {
            numbers.push(varint(&mut bytes)?);
        }
    }
    Some(numbers)
}

fn signed(number: u64) -> i64 {
    (number >> 1) as i64 ^ -((number & 1) as i64)
}

/// Numbers that are each given as the step from the one before.
fn summed(fields: &[Field], key: u64) -> Option<Vec<i64>> {
    let mut sum = 0_i64;
    let add = |step| {
        sum = sum.checked_add(signed(step))?;
        Some(sum)
    };
    packed(fields, key)?.into_iter().map(add).collect()
}

pub fn scan(file: &Bytes, mut visitor: Visitor) -> Result<()> {
    let mut rest = &file.data[..];
    while !rest.is_empty() {
        let offset = file.data.len() - rest.len();
        let fault = |cause: &str| file.error(format!("the block at byte {offset} {cause}"));
        let (kind, blob) = next_blob(&mut rest)
            .ok_or_else(|| fault("is cut short, or claims more bytes than a block may have"))?;
        if (4..=7).any(|key| one(&blob, key).is_some()) {
            return Err(fault("is not packed with zlib: convert the file with `osmium cat`"));
        }
        let damaged = || fault("is damaged");
        let block = unpack(&blob).ok_or_else(damaged)?;
        let block = fields(&block).ok_or_else(damaged)?;
        if kind == b"OSMData" {
            read_block(&block, &mut visitor).ok_or_else(damaged)??;
        } else if kind == b"OSMHeader"
            && let Some(need) =
                all(&block, 4).find(|need| ![&b"OsmSchema-V0.6"[..], b"DenseNodes"].contains(&need.bytes))
        {
            return Err(file.error(format!(
                "it needs {:.60?}, which cannot be read",
                String::from_utf8_lossy(need.bytes)
            )));
        }
    }
    Ok(())
}

fn next_blob<'a>(rest: &mut &'a [u8]) -> Option<(&'a [u8], Vec<Field<'a>>)> {
    let length = u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?) as usize;
    let header = fields(rest.split_off(..length).filter(|_| length <= MOST_HEADER)?)?;
    let size = usize::try_from(one(&header, 3)?.number).ok().filter(|&size| size <= MOST_BLOCK)?;
    Some((one(&header, 1)?.bytes, fields(rest.split_off(..size)?)?))
}

fn unpack(blob: &[Field]) -> Option<Vec<u8>> {
    let Some(packed) = one(blob, 3) else { return Some(one(blob, 1)?.bytes.to_vec()) };
    let mut block = Vec::new();
    flate2::bufread::ZlibDecoder::new(packed.bytes)
        .take(MOST_BLOCK as u64 + 1)
        .read_to_end(&mut block)
        .ok()?;
    (block.len() <= MOST_BLOCK).then_some(block)
}

fn read_block(block: &[Field], visitor: &mut Visitor) -> Option<Result<()>> {
    let strings = fields(one(block, 1).unwrap_or_default().bytes)?;
    let strings: Vec<_> = strings.iter().map(|text| str::from_utf8(text.bytes).unwrap_or_default()).collect();
    let string = |index: u64| strings.get(usize::try_from(index).ok()?).copied();
    let granularity = one(block, 17).map_or(100, |field| field.number as i64);
    let degrees = |offset_key| {
        let offset = one(block, offset_key).unwrap_or_default().number as i64;
        move |value: i64| (offset as f64 + granularity as f64 * value as f64) / 1e9
    };
    let (longitude, latitude) = (degrees(20), degrees(19));
    for group in all(block, 2) {
        for Field { key, bytes, .. } in fields(group.bytes)? {
            match (key, &mut *visitor) {
                (1, Visitor::Nodes(visit)) => {
                    let node = fields(bytes)?;
                    let [id, y, x] = [1, 8, 9].map(|key| one(&node, key).map(|field| signed(field.number)));
                    visit(id?, place(longitude(x?), latitude(y?))?);
                }
                (2, Visitor::Nodes(visit)) => {
                    let dense = fields(bytes)?;
                    let (ids, ys, xs) = (summed(&dense, 1)?, summed(&dense, 8)?, summed(&dense, 9)?);
                    for (index, id) in ids.into_iter().enumerate() {
                        visit(id, place(longitude(*xs.get(index)?), latitude(*ys.get(index)?))?);
                    }
                }
                (3, Visitor::Ways(visit)) => {
                    let way = fields(bytes)?;
                    let tags = packed(&way, 2)?.into_iter().zip(packed(&way, 3)?);
                    let tags: Vec<_> = tags
                        .map(|(key, value)| Some([string(key)?, string(value)?]))
                        .collect::<Option<_>>()?;
                    let visited = visit(&Way {
                        id: one(&way, 1)?.number as i64,
                        nodes: &summed(&way, 8)?,
                        tags: &tags,
                    });
                    if visited.is_err() {
                        return Some(visited);
                    }
                }
                _ => {}
            }
        }
    }
    Some(Ok(()))
}
