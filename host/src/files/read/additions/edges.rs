//! Edges from a second file, such as ferries and bridges to islands.

use frontis_sdk::Result;
use frontis_sdk::abi::GraphData;
use hashbrown::HashSet;

use crate::files::read::draft::Draft;
use crate::files::read::text::source::{error_at, quoted};

/// Two vertices that are adjacent already stay as they are.
pub fn add(draft: &mut Draft, extra: &GraphData) -> Result<()> {
    let sorted = |[u, v]: [u32; 2]| [u.min(v), u.max(v)];
    let mut known: HashSet<_> = draft.ends.iter().copied().map(sorted).collect();
    let before = draft.ends.len();
    for (own_row, ends) in extra.ends.iter().enumerate() {
        let [from, to] = ends.map(|end| {
            let id = extra.ids.get(end as usize);
            let unknown =
                || format!("an edge ends at {}, which is no vertex of {}", quoted(id), draft.source);
            draft.find(id).ok_or_else(|| error_at(&extra.source, 0, unknown()))
        });
        let ends = [from?, to?];
        if known.insert(sorted(ends)) {
            let row = draft.add_edge(ends, 0)?;
            draft.edge_columns.copy_row(row, &extra.edge_columns, own_row, &[])?;
            give_no_border(draft, row)?;
        }
    }
    let (added, source) = (draft.ends.len() - before, &extra.source);
    draft.notes.push(format!("{source}: edges added: {added}; already there: {}", extra.ends.len() - added));
    Ok(())
}

/// Polygons that are joined across water share a border of no length.
pub fn give_no_border(draft: &mut Draft, row: usize) -> Result<()> {
    let is_map = draft.vertex_columns.contains("geometry") || draft.edge_columns.contains("shared_perim");
    if is_map && draft.edge_columns.find("shared_perim").is_none_or(|column| column.values.len() <= row) {
        draft.edge_columns.set_named("shared_perim", row, "0", 0)?;
    }
    Ok(())
}
