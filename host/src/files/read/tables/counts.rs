//! The numbers of vertices and edges, with which many lists of edges open.

use std::ops::Range;

use frontis_sdk::Result;
use hashbrown::HashSet;

use super::rows::{Row, Rows};
use crate::files::read::text::limits;
use crate::files::read::text::source::quoted;

pub struct Counts {
    /// The offset of the first edge.
    pub rest: usize,
    /// The ids of all vertices, lone ones too, if they are numbered.
    pub numbers: Range<usize>,
}

/// `n m`, `n n m`, or `n` alone with or without `m` below it. `None` if the first row is not that.
pub fn read(rows: Rows, is_sure: bool) -> Result<Option<Counts>> {
    let head: Vec<Row> = rows.from(0).take(3).collect();
    let numbers = |index: usize| -> Option<Vec<usize>> {
        head.get(index)?
            .cells
            .iter()
            .map(|cell| cell.parse().ok().filter(|_| cell == "0" || !cell.starts_with('0')))
            .collect()
    };
    let (vertices, edges, taken) = match (numbers(0).as_deref(), numbers(1).as_deref()) {
        (Some(&[vertices]), Some(&[edges])) => (vertices, Some(edges), 2),
        (Some(&[vertices]), _) => (vertices, None, 1),
        (Some(&[vertices, edges]), _) => (vertices, Some(edges), 1),
        (Some(&[vertices, again, edges]), _) if vertices == again => (vertices, Some(edges), 1),
        _ => return Ok(None),
    };
    let Some(rest) = head.get(taken).map(|row| row.offset).filter(|_| vertices <= limits::VERTICES) else {
        return Ok(None);
    };
    let listed = rows
        .from(rest)
        .take(edges.map_or(usize::MAX, |edges| edges.saturating_mul(2).saturating_add(1)))
        .count();
    let is_doubled = edges.is_some_and(|edges| edges != listed);
    if is_doubled && edges.and_then(|edges| edges.checked_mul(2)) != Some(listed) {
        return Ok(None);
    }

    let (mut ids, mut pairs, mut widths) = (HashSet::new(), HashSet::new(), HashSet::new());
    for Row { mut cells, .. } in rows.from(rest) {
        widths.insert(cells.len());
        cells.truncate(2);
        ids.extend(cells.iter().cloned());
        pairs.insert(cells);
    }
    let reversed = |pair: &[String]| pair.iter().rev().cloned().collect::<Vec<_>>();
    let mirrored = pairs.iter().filter(|pair| pairs.contains(&reversed(pair))).count();
    let base = usize::from(!ids.contains("0"));
    let is_numbered = ids.iter().all(|id| id.parse().is_ok_and(|id: usize| id < base + vertices));
    let is_all_named = ids.len() == vertices;
    if !(is_numbered || is_all_named || head[0].cells.len() == 1) || (is_doubled && mirrored < pairs.len()) {
        return Ok(None);
    }

    let first = &head[0].cells;
    // As an edge it would be the list's only loop or repeat, or the only row of its width.
    let would_repeat =
        |pair: &[String]| pair[0] == pair[1] || pairs.contains(pair) || pairs.contains(&reversed(pair));
    let is_no_edge = is_sure
        || is_doubled
        || first.len() == 1
        || !widths.contains(&first.len())
        || first.iter().take(2).all(|id| !ids.contains(id))
        || (is_all_named && !ids.contains(&first[1]))
        || (listed > 1 && mirrored == 0 && pairs.len() == listed && would_repeat(&first[..2]));
    if is_no_edge {
        Ok(Some(Counts { rest, numbers: if is_numbered { base..base + vertices } else { 0..0 } }))
    } else if listed == 1 {
        Ok(None)
    } else {
        let cause = format!(
            "{} can be an edge, or the numbers of vertices and edges: give --header no for an edge, or --header yes",
            quoted(rows.text(&head[0]))
        );
        Err(rows.source.error(rows.line(&head[0]), cause))
    }
}
