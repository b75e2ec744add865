//! The attributes of a shapefile, in a dBase table. Numbers stay text, so that they keep every digit.

use encoding_rs::{UTF_8, WINDOWS_1252};
use frontis_sdk::Result;

use super::code_pages::CodePage;
use super::layer::Layer;
use crate::files::read::text::source::{Bytes, quoted};

const DELETED: u8 = b'*';

struct Field<'a> {
    name: &'a [u8],
    kind: u8,
    place: std::ops::Range<usize>,
}

/// Gives the layer's shapes their attributes, and drops those whose records are deleted.
pub fn read(file: &Bytes, named_page: Option<&str>, layer: &mut Layer) -> Result<()> {
    let header =
        file.data.first_chunk::<32>().ok_or_else(|| file.error("it is cut short within its header"))?;
    let count = u32::from_le_bytes([header[4], header[5], header[6], header[7]]) as usize;
    let [start, width] = [8, 10].map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
    let body = file
        .data
        .get(start..)
        .and_then(|body| body.get(..count.checked_mul(width)?))
        .filter(|_| start >= 32 && width > 0);
    let body = body.ok_or_else(|| {
        let size = file.data.len();
        file.error(format!(
            "it is cut short or damaged: it claims {count} records of {width} bytes, but has {size} bytes"
        ))
    })?;
    if count != layer.shapes.len() {
        return Err(file.error(format!("it has {count} records for {} shapes", layer.shapes.len())));
    }
    let (mut fields, mut end) = (Vec::new(), 1);
    for entry in file.data[32..start].chunks_exact(32).take_while(|entry| entry[0] != b'\r') {
        let place = end..end + usize::from(entry[16]);
        end = place.end;
        fields.push(Field {
            name: entry[..11].split(|&byte| byte == 0).next().unwrap_or_default(),
            kind: entry[11],
            place,
        });
    }
    if end > width {
        return Err(
            file.error(format!("it is damaged: its fields take {end} bytes, but a record has {width}"))
        );
    }

    let records = body.chunks_exact(width).filter(|record| record[0] != DELETED);
    let named = named_page.and_then(CodePage::named);
    if let (Some(name), None) = (named_page, named) {
        layer.note(format!("the code page {} of its .cpg file is unknown", quoted(name)));
    }
    let page = named.or_else(|| CodePage::of_driver(header[29])).unwrap_or_else(|| {
        let texts = fields.iter().filter(|field| field.kind == b'C');
        let cells =
            records.clone().flat_map(|record| texts.clone().map(|field| &record[field.place.clone()]));
        // A full field may end within a character.
        let is_utf8 = |text: &[u8]| {
            str::from_utf8(text)
                .err()
                .is_none_or(|fault| fault.error_len().is_none() && !text[..fault.valid_up_to()].is_ascii())
        };
        if cells.chain(fields.iter().map(|field| field.name)).all(is_utf8) {
            return CodePage::Web(UTF_8);
        }
        layer.note("its attributes name no known code page and are not UTF-8, so were read as Windows-1252");
        CodePage::Web(WINDOWS_1252)
    });

    for field in &fields {
        // Names are cut to ten letters, which can make two alike.
        let mut name = page.decode(field.name).trim().to_owned();
        while layer.columns.contains(&name) || name == "geometry" {
            name.push('_');
        }
        let column = layer.columns.column(&name, 0)?;
        layer.texts.extend((field.kind == b'C').then_some(name));
        for (row, record) in records.clone().enumerate() {
            layer.columns.set(column, row, &value(field.kind, &record[field.place.clone()], page), 0)?;
        }
    }
    let mut marks = body.iter().step_by(width);
    layer.shapes.retain(|_| marks.next() != Some(&DELETED));
    if layer.shapes.len() < count {
        layer.note(format!("records marked as deleted are left out: {}", count - layer.shapes.len()));
    }
    Ok(())
}

fn value(kind: u8, bytes: &[u8], page: CodePage) -> String {
    match (kind, bytes.try_into(), bytes.try_into()) {
        (b'I', Ok(integer), _) => return i32::from_le_bytes(integer).to_string(),
        (b'B' | b'O', _, Ok(double)) => return f64::from_le_bytes(double).to_string(),
        _ => {}
    }
    let text = page.decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii());
    match kind {
        b'N' | b'F' if text.starts_with('*') => String::new(),
        b'N' | b'F' if text.contains('.') && !text.contains(['e', 'E']) => {
            let short = text.trim_end_matches('0').trim_end_matches('.');
            if short.ends_with(|digit: char| digit.is_ascii_digit()) {
                short.to_owned()
            } else {
                "0".to_owned()
            }
        }
        b'N' | b'F' => text.replace(',', "."),
        b'L' => frontis_sdk::cells::truth(&text).map(|truth| truth.to_string()).unwrap_or_default(),
        b'D' if text == "00000000" => String::new(),
        b'D' if text.len() == 8 && text.is_ascii() => {
            format!("{}-{}-{}", &text[..4], &text[4..6], &text[6..])
        }
        // A memo's field holds only its place in another file.
        b'M' | b'G' | b'P' => String::new(),
        _ => text.into_owned(),
    }
}
