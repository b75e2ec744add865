//! A directed graph: arcs stay as they are, and each edge without a direction becomes an arc each way.

use frontis_sdk::Result;
use frontis_sdk::cells::truth;
use hashbrown::HashSet;

use super::graph::Draft;
use crate::files::geometry::wkt;

pub fn orient(draft: &mut Draft) -> Result<()> {
    let is_arc = std::mem::take(&mut draft.is_arc);
    let is_arc = |row: usize| is_arc.get(row) == Some(&true);
    let arcs: HashSet<[u32; 2]> =
        (0..draft.ends.len()).filter(|&row| is_arc(row)).map(|row| draft.ends[row]).collect();
    // A table may list a two-way street once and mark it, where OSMnx lists it twice.
    let marks = draft.edge_columns.find("oneway").map(|column| &column.values);
    let is_two_way =
        |row| marks.is_some_and(|marks| marks.get(row) == "0" || truth(marks.get(row)) == Some(false));
    let lacks_its_opposite = |&row: &usize| {
        let [u, v] = draft.ends[row];
        u != v && (!is_arc(row) || (is_two_way(row) && !arcs.contains(&[v, u])))
    };
    let rows: Vec<_> = (0..draft.ends.len()).filter(lacks_its_opposite).collect();
    if !rows.is_empty() {
        draft.note(format!("edges without a direction become two opposite arcs: {}", rows.len()));
    }
    add_opposites(draft, &rows)
}

/// Adds each of these edges once more, the other way round.
pub fn add_opposites(draft: &mut Draft, rows: &[usize]) -> Result<()> {
    let columns = draft.edge_columns.all().to_vec();
    let courses = columns.iter().find(|column| column.name == "geometry");
    for &row in rows {
        let [u, v] = draft.ends[row];
        let opposite = draft.add_edge([v, u], 0)?;
        let course = courses.and_then(|courses| wkt::read_line(courses.values.get(row)));
        draft.edge_columns.copy_row(
            opposite,
            &columns,
            row,
            if course.is_some() { &["geometry"] } else { &[] },
        )?;
        if let Some(mut course) = course {
            course.0.reverse();
            draft.edge_columns.set_named("geometry", opposite, &wkt::write_line(&course), 0)?;
        }
    }
    Ok(())
}
