//! The attributes of the vertices or of the edges, filled row by row.

use frontis_sdk::Result;
use frontis_sdk::abi::Column;
use hashbrown::HashMap;

use crate::files::read::text::json::Object;
use crate::files::read::text::limits;
use crate::files::read::text::source::{error_at, quoted};

pub struct Columns {
    source: String,
    columns: Vec<Column>,
    by_name: HashMap<String, usize>,
    cells: usize,
    bytes: u64,
}

impl Columns {
    pub fn new(source: &str) -> Self {
        Self { source: source.to_owned(), columns: Vec::new(), by_name: HashMap::new(), cells: 0, bytes: 0 }
    }

    /// The position of the column with this name, which is added if it is new.
    pub fn column(&mut self, name: &str, line: u32) -> Result<usize> {
        if let Some(&column) = self.by_name.get(name) {
            return Ok(column);
        }
        if self.columns.len() == limits::ATTRIBUTES {
            let cause = format!("more than the limit of {} attributes", limits::ATTRIBUTES);
            return Err(error_at(&self.source, line, cause));
        }
        self.by_name.insert(name.to_owned(), self.columns.len());
        let source = self.source.as_str().into();
        self.columns.push(Column { name: name.into(), source, ..Default::default() });
        Ok(self.columns.len() - 1)
    }

    /// Sets a value. Rows come in ascending order; those that are skipped stay unset.
    pub fn set(&mut self, column: usize, row: usize, text: &str, line: u32) -> Result<()> {
        let column = &mut self.columns[column];
        if row < column.values.len() {
            let earlier = column.values.get(row);
            if earlier == text {
                return Ok(());
            }
            let cause =
                format!("{} is given twice, as {} and {}", column.name, quoted(earlier), quoted(text));
            return Err(error_at(&self.source, line, cause));
        }
        self.cells += row + 1 - column.values.len();
        self.bytes += text.len() as u64;
        if self.cells > limits::CELLS || self.bytes > limits::BYTES {
            let (cells, size) = (limits::CELLS, limits::BYTES >> 30);
            let cause = format!("the attributes exceed the limit of {cells} values or {size} GiB");
            return Err(error_at(&self.source, line, cause));
        }
        while column.values.len() < row {
            column.values.push("");
            column.lines.push(0);
        }
        column.values.push(text);
        column.lines.push(line);
        Ok(())
    }

    pub fn set_named(&mut self, name: &str, row: usize, text: &str, line: u32) -> Result<()> {
        let column = self.column(name, line)?;
        self.set(column, row, text, line)
    }

    /// Makes an attribute of each member but those in `except`.
    pub fn set_members(&mut self, members: &Object, except: &[&str], row: usize) -> Result<()> {
        let mut attributes = members.0.iter().filter(|(name, _)| !except.contains(&name.as_ref()));
        attributes.try_for_each(|(name, value)| self.set_named(name, row, &value.text(), value.line()))
    }

    /// Gives a row the defaults of those columns in which it has no value.
    pub fn fill(&mut self, row: usize, defaults: &[(usize, String)], line: u32) -> Result<()> {
        for (column, default) in defaults {
            if !self.is_set(*column, row) {
                self.set(*column, row, default, line)?;
            }
        }
        Ok(())
    }

    pub fn all(&self) -> &[Column] {
        &self.columns
    }

    /// Copies a row of another table, but for the columns named in `except`.
    pub fn copy_row(&mut self, row: usize, from: &[Column], own_row: usize, except: &[&str]) -> Result<()> {
        for column in from.iter().filter(|column| !except.contains(&column.name.as_str())) {
            let line = column.lines.get(own_row).copied().unwrap_or(0);
            self.set_named(&column.name, row, column.values.get(own_row), line)?;
        }
        Ok(())
    }

    /// Goes on with columns that were finished.
    pub fn resume(source: &str, mut columns: Vec<Column>) -> Self {
        columns.iter_mut().for_each(|column| column.lines.resize(column.values.len(), 0));
        let by_name =
            columns.iter().enumerate().map(|(index, column)| (column.name.to_string(), index)).collect();
        Self { columns, by_name, ..Self::new(source) }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    pub fn is_set(&self, column: usize, row: usize) -> bool {
        row < self.columns[column].values.len()
    }

    /// The column with this name, in any letter case.
    pub fn find(&self, name: &str) -> Option<&Column> {
        let exact = self.by_name.get(name).map(|&column| &self.columns[column]);
        exact.or_else(|| self.columns.iter().find(|column| column.name.eq_ignore_ascii_case(name)))
    }

    /// Keeps the rows that are marked.
    pub fn retain(&mut self, kept: &[bool]) {
        for column in &mut self.columns {
            let rows = (0..column.values.len()).filter(|&row| kept[row]);
            column.lines = rows.clone().map(|row| column.lines[row]).collect();
            column.values = rows.map(|row| column.values.get(row)).collect();
        }
    }

    /// The columns, in which a value that is not set stands at the line of its row.
    pub fn finish(mut self, row_lines: &[u32]) -> Vec<Column> {
        let is_affordable = self.columns.len().saturating_mul(row_lines.len()) <= limits::CELLS;
        for column in self.columns.iter_mut().filter(|_| is_affordable) {
            column.lines.resize(row_lines.len(), 0);
            for (line, &of_row) in column.lines.iter_mut().zip(row_lines).filter(|(line, _)| **line == 0) {
                *line = of_row;
            }
        }
        self.columns
    }
}
