//! Delimited text as spreadsheets save it.

use csv::{ReaderBuilder, StringRecord};
use frontis_sdk::Result;
use frontis_sdk::abi::Texts;

use crate::files::read::draft::Columns;
use crate::files::read::text::numbers::Marks;
use crate::files::read::text::source::{Source, quoted};

const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];
/// How far down a header is looked for.
const TITLE_LINES: usize = 50;

pub struct Table<'a> {
    source: &'a Source,
    /// A space stands for any run of blanks.
    separator: char,
    pub header: Vec<String>,
    pub header_line: u32,
    /// Row after row, each as long as the row is in the file.
    cells: Texts,
    /// Each row's line, and its range in `cells`.
    rows: Vec<(u32, std::ops::Range<usize>)>,
}

impl<'a> Table<'a> {
    /// The table under the first line that `is_header` accepts, split by any separator.
    pub fn find(source: &'a Source, is_header: impl Fn(&[String]) -> bool) -> Result<Option<Self>> {
        let lines: Vec<_> =
            source.lines().filter(|(_, text)| !text.trim().is_empty()).take(TITLE_LINES).collect();
        let marked = lines.iter().flat_map(|&line| SEPARATORS.map(|separator| (line, separator)));
        // Blanks come last, as any title has them, and count only above a line with as many words.
        let words = |text: &str| text.split_whitespace().count();
        let aligned = lines
            .windows(2)
            .filter(|pair| words(pair[0].1) == words(pair[1].1) && !pair[0].1.contains(['#', '%', '{']));
        for ((line, text), separator) in marked.chain(aligned.map(|pair| (pair[0], ' '))) {
            if !text.contains(separator) {
                continue;
            }
            let mut header = Vec::new();
            // NumPy writes its header as a comment.
            split(text.trim_start_matches('#'), separator, |_, cells| {
                header = cells.iter().map(|&cell| cell.to_owned()).collect();
                Ok(())
            })?;
            if is_header(&header) {
                let end = text.as_ptr().addr() - source.text.as_ptr().addr() + text.len();
                return Self::read(source, separator, header, line, end).map(Some);
            }
        }
        Ok(None)
    }

    /// The rows from the offset `start` on, which lies on `header_line` or at the start of the file.
    pub fn read(
        source: &'a Source,
        separator: char,
        header: Vec<String>,
        header_line: u32,
        start: usize,
    ) -> Result<Self> {
        let (mut cells, mut rows) = (Texts::default(), Vec::new());
        let mut last_row = start;
        split(&source.text[start..], separator, |offset, row| {
            last_row = start + offset;
            let line = source.line_at(last_row);
            let row = &row[..row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)];
            let is_comment = source.text[last_row..].starts_with('#') && row.len() != header.len();
            let repeats_header = header_line > 0 && row.len() > 1 && header.iter().take(row.len()).eq(row);
            if row.is_empty() || is_comment || repeats_header {
                return Ok(());
            }
            if row.len() > header.len() {
                let hint =
                    if separator == ',' { "; a number with a comma needs quotes around it" } else { "" };
                let cause = format!("{} cells, but the table has {} columns{hint}", row.len(), header.len());
                return Err(source.error(line, cause));
            }
            rows.push((line, cells.len()..cells.len() + row.len()));
            row.iter().for_each(|cell| cells.push(cell));
            Ok(())
        })?;
        // An open quote takes in the rest of the file, and so always lies in the last row.
        let rest = source.text[last_row..].trim();
        if rest.contains('\n') && rest.matches('"').count() % 2 == 1 {
            return Err(source.error(source.line_at(last_row), "a quote is opened and never closed"));
        }
        Ok(Self { source, separator, header, header_line, cells, rows })
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn line(&self, row: usize) -> u32 {
        self.rows[row].0
    }

    pub fn cell(&self, row: usize, column: usize) -> &str {
        self.rows[row].1.clone().nth(column).map_or("", |cell| self.cells.get(cell))
    }

    /// Makes attributes of the named columns but `keys`. `rows` pairs each place in `columns`,
    /// ascending, with the table's row for it.
    pub fn copy_to(
        &self,
        columns: &mut Columns,
        keys: &[usize],
        rows: impl Iterator<Item = (usize, usize)>,
    ) -> Result<()> {
        let mut targets = Vec::new();
        for (column, name) in self.header.iter().enumerate() {
            if !name.is_empty() && columns.contains(name) {
                return Err(self
                    .source
                    .error(self.header_line, format!("two columns are named {}", quoted(name))));
            }
            let is_wanted = !name.is_empty() && !keys.contains(&column);
            targets.push(is_wanted.then(|| columns.column(name, self.header_line)).transpose()?);
        }
        let values = |row: usize| {
            let cells = self.rows[row].1.clone().map(|cell| self.cells.get(cell)).zip(&targets).enumerate();
            cells.filter_map(|(column, (cell, &target))| Some((column, cell, target?)))
        };
        let mut marks = vec![Marks::default(); targets.len()];
        (0..self.rows.len()).flat_map(values).for_each(|(column, cell, _)| marks[column].observe(cell));
        let of_table = marks.iter().fold(Marks::default(), |all, &own| all.union(own));
        for (place, row) in rows {
            for (column, cell, target) in values(row) {
                let text = marks[column].settle(cell, of_table, self.separator).map_err(|[one, other]| {
                    let name = &self.header[column];
                    let cause = format!(
                        "{name} {cell:?} is ambiguous, {one} or {other}: save numbers without thousands \
                         separators, or with other than three decimals"
                    );
                    self.source.error(self.line(row), cause)
                })?;
                columns.set(target, place, &text, self.line(row))?;
            }
        }
        Ok(())
    }
}

/// The position of the column with this name, in any letter case, with any marks between its words.
pub fn position(header: &[String], name: &str) -> Option<usize> {
    let letters = |text: &str| text.to_lowercase().replace([' ', '_', '-'], "");
    let name = letters(name);
    header.iter().position(|own| letters(own) == name)
}

/// Calls `visit` with the offset and the trimmed cells of each row.
fn split(text: &str, separator: char, mut visit: impl FnMut(usize, &[&str]) -> Result<()>) -> Result<()> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator as u8)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut record = StringRecord::new();
    // Reading valid text from memory, with rows of any length, cannot fail.
    while let Ok(true) = reader.read_record(&mut record) {
        let after_last = record.position().map_or(0, |position| position.byte() as usize);
        let offset = text.len() - text[after_last..].trim_start_matches('\n').len();
        let cells = record.iter().map(unwrap_cell).filter(|cell| separator != ' ' || !cell.is_empty());
        visit(offset, &cells.collect::<Vec<_>>())?;
    }
    Ok(())
}

/// Removes blanks, quotes that follow a blank, and the `="007"` that keeps Excel from dropping zeros.
fn unwrap_cell(cell: &str) -> &str {
    let cell =
        cell.trim_matches(|mark: char| mark.is_whitespace() || mark == '\u{feff}' || mark == '\u{200b}');
    // The apostrophe that keeps a cell from being a formula, as in our own tables.
    let cell = cell.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(cell);
    let inner =
        cell.strip_prefix("=\"").or_else(|| cell.strip_prefix('"')).and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(cell)
}
