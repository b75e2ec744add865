//! An adjacency matrix, with the names of its rows, of its columns, of both or of neither.

use frontis_sdk::cells::is_unset;
use frontis_sdk::{Error, Result};

use super::ends;
use super::rows::{Row, Rows};
use crate::files::read::draft::Draft;
use crate::files::read::text::numbers::{Marks, is_number};
use crate::files::read::text::source::{Source, quoted};

const NOT_SQUARE: &str = "it is no square matrix of numbers, whose rows are in the order of its columns";

struct Matrix<'a> {
    rows: Rows<'a>,
    /// Of the rows if they have names, else of the columns; empty if neither has.
    names: Vec<String>,
    /// Whether rows and columns have the same names.
    is_labelled: bool,
    /// Without the names. A row may stop early.
    body: Vec<Row>,
}

/// The value of a cell, if it can stand in a matrix.
fn entry(cell: &str) -> Option<&str> {
    match cell.to_ascii_lowercase().as_str() {
        "false" => Some("0"),
        "true" | "x" => Some("1"),
        _ if is_unset(cell) => Some("0"),
        _ => is_number(cell).then_some(cell),
    }
}

fn is_zero(entry: &str) -> bool {
    !entry.split(['e', 'E']).next().unwrap_or_default().contains(|digit| ('1'..='9').contains(&digit))
}

/// R turns a name into one that can be a variable's, and numbers those that have none.
fn is_same_name(row: &str, column: &str) -> bool {
    let plain =
        |name: &str| name.trim_start_matches(['X', 'V']).replace(|mark: char| !mark.is_alphanumeric(), "");
    plain(row) == plain(column)
}

impl<'a> Matrix<'a> {
    /// `None` if the file is not square.
    fn of(source: &'a Source) -> Option<Self> {
        let rows = Rows::of(source);
        let mut all = rows.from(0).skip_while(|row| row.cells.len() == 1);
        let first = all.next()?;
        let width = first.cells.len();
        let mut body: Vec<Row> = all.take(width + 1).collect();
        let are_entries = |cells: &[String]| cells.iter().all(|cell| entry(cell).is_some());
        let mut names = Vec::new();
        // The corner may be empty, or missing, or hold a title.
        let columns = first.cells.get(width.checked_sub(body.len())?..).filter(|_| width - body.len() <= 1);
        let is_labelled = columns.is_some_and(|columns| {
            body.iter().zip(columns).all(|(row, column)| is_same_name(&row.cells[0], column))
        });
        let is_bare = are_entries(&first.cells) && body.len() + 1 == width && !first.cells[0].is_empty();
        let are_distinct = |row: &Row| row.cells.iter().collect::<hashbrown::HashSet<_>>().len() == width;
        // A symmetric matrix also starts its rows with the cells of its first.
        let is_counting =
            || first.cells[1..].iter().zip(1..).all(|(name, number)| name.parse() == Ok(number));
        if is_labelled && (!is_bare || (width > 3 && are_distinct(&first) && is_counting())) {
            let fits = body.len() < width || body.iter().any(|row| row.cells.len() > width);
            names = body.iter_mut().map(|row| row.cells.remove(0)).collect();
            fits.then_some(())?;
        } else if body.len() == width && are_distinct(&first) && (!are_entries(&first.cells) || width > 3) {
            names = first.cells;
        } else if body.len() + 1 == width && are_entries(&first.cells) {
            body.insert(0, first);
        } else if body.len() + 2 == width && !is_number(&first.cells[0]) {
            body.insert(0, first);
            names = body.iter_mut().map(|row| row.cells.remove(0)).collect();
        } else {
            return None;
        }
        let is_square = body.iter().all(|row| row.cells.len() <= body.len() && are_entries(&row.cells));
        is_square.then_some(Self { rows, names, is_labelled, body })
    }

    fn get(&self, row: usize, column: usize) -> &str {
        self.body[row].cells.get(column).and_then(|cell| entry(cell)).unwrap_or("0")
    }

    /// The places that are written out.
    fn places(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        self.body
            .iter()
            .enumerate()
            .flat_map(|(row, own)| (0..own.cells.len()).map(move |column| (row, column)))
    }

    fn is_symmetric(&self) -> bool {
        self.places().all(|(row, column)| is_zero(self.get(row, column)) == is_zero(self.get(column, row)))
    }

    fn is_binary(&self) -> bool {
        let mut entries = self.places().map(|(row, column)| self.get(row, column));
        entries.all(|entry| is_zero(entry) || entry.parse() == Ok(1.0))
    }

    fn ambiguity(&self) -> Error {
        self.rows
            .source
            .error(0, "it can be an adjacency matrix, or a list of edges: give --read-as matrix or edges")
    }

    fn draft(&self) -> Result<Draft> {
        let (source, size) = (self.rows.source, self.body.len());
        let mut draft = Draft::new(&source.name);
        let lines: Vec<u32> = self.body.iter().map(|row| self.rows.line(row)).collect();
        for (vertex, &line) in lines.iter().enumerate() {
            draft.declare(&self.names.get(vertex).cloned().unwrap_or_else(|| vertex.to_string()), line)?;
        }
        let (is_binary, mut marks) = (self.is_binary(), Marks::default());
        let entries = self.places().filter(|&(row, column)| !is_zero(self.get(row, column)));
        entries.clone().for_each(|(row, column)| marks.observe(self.get(row, column)));
        for (row, column) in entries {
            let (edge, cell) =
                (draft.add_edge([row as u32, column as u32], lines[row])?, self.get(row, column));
            let weight =
                marks.settle(cell, marks, self.rows.separator.unwrap_or(' ')).map_err(|[one, other]| {
                    source.error(lines[row], format!("{} is ambiguous: write {one} or {other}", quoted(cell)))
                })?;
            if !is_binary {
                draft.edge_columns.set_named("weight", edge, &weight, lines[row])?;
            }
        }
        draft.all_arcs(!self.is_symmetric());
        let numbered = if self.names.is_empty() { ", numbered from 0" } else { "" };
        let weighed = if is_binary { "" } else { "; its entries are the edges' weight" };
        draft.note(format!("read as the adjacency matrix of {size} vertices{numbered}{weighed}"));
        Ok(draft)
    }
}

pub fn read(source: &Source) -> Result<Draft> {
    Matrix::of(source).ok_or_else(|| flaw(source).unwrap_or_else(|| source.error(0, NOT_SQUARE)))?.draft()
}

/// Why a file whose first rows are named like its first columns is no matrix. It is no list of edges either.
fn flaw(source: &Source) -> Option<Error> {
    let rows = Rows::of(source);
    let mut all = rows.from(0).skip_while(|row| row.cells.len() == 1);
    let (first, start) = (all.next()?, all.by_ref().take(3).collect::<Vec<_>>());
    let has_corner = start.get(2)?.cells.len() <= first.cells.len();
    let columns = first.cells.get(usize::from(has_corner)..)?.get(..3)?;
    let is_alike = |(row, column): (&Row, &String)| row.cells.len() > 3 && row.cells[0] == *column;
    start.iter().zip(columns).all(is_alike).then_some(())?;
    let in_a_cell = start.into_iter().chain(all).find_map(|row| {
        let odd = row.cells.iter().skip(1).find(|cell| entry(cell).is_none())?;
        Some(source.error(rows.line(&row), format!("{} is no entry of an adjacency matrix", quoted(odd))))
    });
    in_a_cell.or_else(|| Some(source.error(0, NOT_SQUARE)))
}

/// A small list of edges can be square too, but seldom has zeros down its diagonal.
pub fn guess(source: &Source) -> Option<Result<Draft>> {
    let Some(matrix) = Matrix::of(source) else { return flaw(source).map(Err) };
    let size = matrix.body.len();
    let has_no_loops = (0..size).all(|vertex| is_zero(matrix.get(vertex, vertex)));
    let is_typical = has_no_loops && matrix.is_symmetric();
    let is_named = !matrix.names.is_empty();
    match size {
        ..2 => None,
        _ if is_named && ends::named(&matrix.names).is_some() && !is_typical => None,
        2 if is_named && is_typical => Some(matrix.draft()),
        2 if is_named => None,
        2 => (is_typical && matrix.is_binary()).then(|| Err(matrix.ambiguity())),
        _ if is_typical => Some(matrix.draft()),
        3 if !is_named => matrix.is_binary().then(|| Err(matrix.ambiguity())),
        _ => (!is_named || matrix.is_labelled || has_no_loops || matrix.is_binary()).then(|| matrix.draft()),
    }
}
