//! How large an input may be. `docs/inputs.md` states the same figures.

/// Bytes of one file, after decompression.
pub const BYTES: u64 = 1 << 30;
pub const VERTICES: usize = 10_000_000;
pub const EDGES: usize = 50_000_000;
/// Attributes of the vertices, and again of the edges.
pub const ATTRIBUTES: usize = 10_000;
/// Vertices or edges times their attributes: a short file could else claim a vast, empty table.
pub const CELLS: usize = 100_000_000;
/// Levels of XML elements, or of JSON arrays and objects.
pub const NESTING: usize = 100;
/// How many times its packed size a large member of a zip archive may be.
pub const EXPANSION: u64 = 500;
