//! Writes small files of the binary formats, by their specifications.

pub type Ring = Vec<[f64; 2]>;

pub fn square(left: f64, bottom: f64, side: f64) -> Ring {
    [[0, 0], [0, 1], [1, 1], [1, 0], [0, 0]]
        .map(|[x, y]| [left + side * f64::from(x), bottom + side * f64::from(y)])
        .into()
}

/// Each shape is its parts; one without any is the null shape. Types above 10 get Z values.
pub fn shp(kind: u32, shapes: &[Vec<Ring>]) -> Vec<u8> {
    let mut records = Vec::new();
    for (number, parts) in (1_u32..).zip(shapes) {
        let mut record = if parts.is_empty() { 0 } else { kind }.to_le_bytes().to_vec();
        if !parts.is_empty() {
            let points = parts.concat();
            let starts = (0..parts.len()).map(|part| parts[..part].concat().len());
            record.extend([0; 32]);
            record.extend(
                [parts.len(), points.len()]
                    .into_iter()
                    .chain(starts)
                    .flat_map(|count| (count as u32).to_le_bytes()),
            );
            record.extend(points.iter().flatten().flat_map(|number| number.to_le_bytes()));
            record.extend(vec![7; if kind > 10 { 16 + 8 * points.len() } else { 0 }]);
        }
        records.extend(
            [number, record.len() as u32 / 2].map(u32::to_be_bytes).concat().into_iter().chain(record),
        );
    }
    let start = [9994, 0, 0, 0, 0, 0, 50 + records.len() as u32 / 2].map(u32::to_be_bytes).concat();
    [start, [1000, kind].map(u32::to_le_bytes).concat(), vec![0; 64], records].concat()
}

/// Each field is a name, a type and a width. Each record starts with its mark of deletion.
pub fn dbf(driver: u8, fields: &[(&str, u8, u8)], records: &[&[u8]]) -> Vec<u8> {
    let mut file = vec![0; 32 + 32 * fields.len()];
    (file[0], file[4], file[8], file[10], file[29]) =
        (3, records.len() as u8, file.len() as u8 + 1, records[0].len() as u8, driver);
    for (entry, &(name, kind, width)) in file[32..].chunks_mut(32).zip(fields) {
        entry[..name.len()].copy_from_slice(name.as_bytes());
        (entry[11], entry[16]) = (kind, width);
    }
    [file, b"\r".to_vec(), records.concat()].concat()
}

/// Stored members. A `claim` replaces the unpacked size of each.
pub fn zip(members: &[(&str, &[u8])], claim: Option<u32>) -> Vec<u8> {
    let (mut file, mut directory) = (Vec::new(), Vec::new());
    for (name, data) in members {
        let sizes =
            [crc32fast::hash(data), data.len() as u32, claim.unwrap_or(data.len() as u32), name.len() as u32];
        let entry = [&[20, 0, 0, 0, 0, 0, 0, 0, 0, 0][..], &sizes.map(u32::to_le_bytes).concat()].concat();
        let offset = (file.len() as u32).to_le_bytes();
        directory.extend([b"PK\x01\x02\x14\0", &entry[..], &[0; 10], &offset, name.as_bytes()].concat());
        file.extend([b"PK\x03\x04", &entry[..], name.as_bytes(), data].concat());
    }
    let end = [0x0605_4b50, 0, 0x1_0001 * members.len() as u32, directory.len() as u32, file.len() as u32];
    [file, directory, end.map(u32::to_le_bytes).concat(), vec![0; 2]].concat()
}

fn varint(number: u64) -> Vec<u8> {
    if number < 128 { vec![number as u8] } else { [vec![number as u8 | 128], varint(number >> 7)].concat() }
}

fn field(key: u64, bytes: &[u8]) -> Vec<u8> {
    [&varint(key << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
}

fn steps(key: u64, numbers: &[i64]) -> Vec<u8> {
    let steps = numbers.iter().zip([0].iter().chain(numbers)).map(|(next, last)| next - last);
    field(key, &steps.flat_map(|step| varint((step << 1 ^ step >> 63) as u64)).collect::<Vec<_>>())
}

/// A footway through the nodes 5, 6 and 7, a thousandth of a degree apart on the equator. Nothing is packed.
pub fn pbf() -> Vec<u8> {
    let block = |kind: &str, content: Vec<u8>| {
        let blob = field(1, &content);
        let header = [field(1, kind.as_bytes()), vec![3 << 3], varint(blob.len() as u64)].concat();
        [(header.len() as u32).to_be_bytes().to_vec(), header, blob].concat()
    };
    let strings = ["", "highway", "footway"].map(|text| field(1, text.as_bytes())).concat();
    let nodes = [steps(1, &[5, 6, 7]), steps(8, &[0; 3]), steps(9, &[-10_000, 0, 10_000])].concat();
    let way = [vec![1 << 3, 9], field(2, &[1]), field(3, &[2]), steps(8, &[5, 6, 7])].concat();
    let data = [field(1, &strings), field(2, &field(2, &nodes)), field(2, &field(3, &way))].concat();
    [block("OSMHeader", field(4, b"DenseNodes")), block("OSMData", data)].concat()
}
