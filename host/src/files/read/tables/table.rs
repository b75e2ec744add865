//! Delimited text as spreadsheets save it.

use frontis_sdk::abi::Texts;
use frontis_sdk::{Result, list_names};

use super::rows::{Records, filled, is_comment};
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
    /// The lines that were passed over as a title or a comment, though they have the cells of a row.
    skipped: Vec<u32>,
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
            // NumPy writes its header as a comment.
            let header = cells(text.trim_start_matches('#'), separator);
            if is_header(&header) {
                let above = lines.iter().take_while(|above| above.0 < line).filter(|(_, title)| {
                    let filled = cells(title, separator).iter().filter(|cell| !cell.is_empty()).count();
                    filled == header.len() && separator != ' ' && !title.starts_with('#')
                });
                let above: Vec<u32> = above.map(|above| above.0).collect();
                let mut table =
                    Self::read(source, separator, header, line, source.offset_of(text) + text.len())?;
                table.skipped.splice(..0, above);
                return Ok(Some(table));
            }
        }
        Ok(None)
    }

    /// The rows from the offset `start` on. `header_line` is 0 if the header is not the file's own.
    pub fn read(
        source: &'a Source,
        separator: char,
        mut header: Vec<String>,
        header_line: u32,
        start: usize,
    ) -> Result<Self> {
        let (mut cells, mut rows, mut skipped) = (Texts::default(), Vec::new(), Vec::new());
        let (mut records, mut last_row) = (Records::new(&source.text[start..], separator), start);
        while let Some((offset, row)) = records.next() {
            last_row = start + offset;
            let (line, text, width) = (source.line_at(last_row), &source.text[last_row..], row.len());
            let row = filled(&row);
            let repeats_header = header_line > 0 && row.len() > 1 && header.iter().take(row.len()).eq(row);
            if row.is_empty() || repeats_header {
                continue;
            }
            // A row that starts with `# ` must have every cell to be one.
            let is_misfit = (text.starts_with("# ") && width != header.len())
                || (text.starts_with('#') && row.len() > header.len());
            if is_misfit || is_comment(text, row.len(), separator) {
                skipped.extend((row.len() > 1 && separator != ' ').then_some(line));
                continue;
            }
            // R's `write.table` quotes its names, and gives the column of row names none.
            let is_from_r = || text.starts_with('"') && source.text[..start].trim_end().ends_with('"');
            if rows.is_empty() && header_line > 0 && row.len() == header.len() + 1 && is_from_r() {
                header.insert(0, String::new());
            }
            if row.len() > header.len() {
                let hint =
                    if separator == ',' { "; a number with a comma needs quotes around it" } else { "" };
                let cause = format!("{} cells, but the table has {} columns{hint}", row.len(), header.len());
                return Err(source.error(line, cause));
            }
            rows.push((line, cells.len()..cells.len() + row.len()));
            row.iter().for_each(|cell| cells.push(cell));
        }
        // An open quote takes in the rest of the file, and so always lies in the last row.
        let rest = source.text[last_row..].trim();
        if rest.contains('\n') && rest.matches('"').count() % 2 == 1 {
            return Err(source.error(source.line_at(last_row), "a quote is opened and never closed"));
        }
        Ok(Self { source, separator, header, header_line, cells, rows, skipped })
    }

    /// Names the lines that could be rows, but were not taken for any.
    pub fn skipped_note(&self) -> Option<String> {
        let lines = list_names(self.skipped.iter().map(u32::to_string));
        (!self.skipped.is_empty())
            .then(|| format!("taken for a title or a comment, and not for a row: line {lines}"))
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
    let name = letters(name);
    header.iter().position(|own| letters(own) == name)
}

/// A column's name without letter case and marks.
pub fn letters(name: &str) -> String {
    name.to_lowercase().replace([' ', '_', '-', '.'], "")
}

/// The cells of one line.
pub fn cells(line: &str, separator: char) -> Vec<String> {
    let mut records = Records::new(line, separator);
    records.next().map(|(_, cells)| cells.into_iter().map(str::to_owned).collect()).unwrap_or_default()
}
