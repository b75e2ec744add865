//! Lines as cells, before anything is known of what they mean.

use csv::{ReaderBuilder, StringRecord};
use frontis_sdk::cells::is_unset;

use crate::files::read::text::numbers::is_number;
use crate::files::read::text::source::Source;

/// How many lines tell the separator.
const SAMPLE: usize = 50;

#[derive(Clone, Default)]
pub struct Row {
    /// Where it starts in the text.
    pub offset: usize,
    pub cells: Vec<String>,
}

/// A text whose cells are parted by a separator, or else by blanks.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub source: &'a Source,
    pub separator: Option<char>,
}

impl<'a> Rows<'a> {
    pub fn of(source: &'a Source) -> Self {
        Self { source, separator: separator(source) }
    }

    /// The rows from an offset on, without comments, empty rows, and empty cells at their ends.
    pub fn from(self, start: usize) -> Box<dyn Iterator<Item = Row> + 'a> {
        let text = &self.source.text[start..];
        let Some(separator) = self.separator else {
            let rows = text.lines().map(move |line| Row {
                offset: self.source.offset_of(line),
                cells: words(line).0.into_iter().map(str::to_owned).collect(),
            });
            return Box::new(rows.filter(|row| !row.cells.is_empty()));
        };
        let mut records = Records::new(text, separator);
        Box::new(std::iter::from_fn(move || {
            loop {
                let (offset, cells) = records.next()?;
                let cells = filled(&cells);
                if !cells.is_empty() && !is_comment(&text[offset..], cells.len(), separator) {
                    return Some(Row {
                        offset: start + offset,
                        cells: cells.iter().map(|&cell| cell.into()).collect(),
                    });
                }
            }
        }))
    }

    pub fn line(self, row: &Row) -> u32 {
        self.source.line_at(row.offset)
    }

    /// The first line of a row, as it is written.
    pub fn text(self, row: &Row) -> &'a str {
        self.source.text[row.offset..].lines().next().unwrap_or_default()
    }
}

/// Delimited text. A space as the separator stands for any run of blanks.
pub struct Records<'a> {
    text: &'a str,
    separator: char,
    reader: csv::Reader<&'a [u8]>,
    record: StringRecord,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: char) -> Self {
        let mut builder = ReaderBuilder::new();
        let reader =
            builder.delimiter(separator as u8).has_headers(false).flexible(true).from_reader(text.as_bytes());
        Self { text, separator, reader, record: StringRecord::new() }
    }

    /// The offset and the trimmed cells of the next row.
    pub fn next(&mut self) -> Option<(usize, Vec<&str>)> {
        // Reading valid text from memory, with rows of any length, cannot fail.
        self.reader.read_record(&mut self.record).ok().filter(|&more| more)?;
        let after_last = self.record.position().map_or(0, |position| position.byte() as usize);
        let offset = self.text.len() - self.text[after_last..].trim_start_matches('\n').len();
        let cells =
            self.record.iter().map(unwrap_cell).filter(|cell| self.separator != ' ' || !cell.is_empty());
        Some((offset, cells.collect()))
    }
}

/// Without the empty cells at the end.
pub fn filled<'r, 'c>(cells: &'r [&'c str]) -> &'r [&'c str] {
    &cells[..cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
}

/// `#7 Road,2,3` is a row, while `# roads, by name` and `#roads` are comments.
pub fn is_comment(text: &str, cells: usize, separator: char) -> bool {
    let line = if text.starts_with('#') { text.lines().next().unwrap_or_default() } else { return false };
    let is_prose =
        || line.trim_start_matches('#').starts_with(' ') && line.contains(&format!("{separator} "));
    cells < 2 || separator == ' ' || is_prose()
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

/// The words before any comment, and the attributes that networkx writes after them in braces. A
/// quoted text or a tuple is one word.
pub fn words(mut text: &str) -> (Vec<&str>, Option<&str>) {
    let (mut words, mut all_close) = (Vec::new(), true);
    loop {
        text = text.trim_start();
        if text.is_empty() || text.starts_with(['#', '%']) || text.starts_with("//") {
            return (words, None);
        } else if text.starts_with('{') && !words.is_empty() {
            return (words, Some(text));
        }
        let mut depth = 0;
        let closing = match text.as_bytes()[0] {
            b'"' if all_close => text[1..].find('"').map(|quote| quote + 1),
            b'(' | b'[' if all_close => text.find(|mark| {
                depth += i32::from(matches!(mark, '(' | '[')) - i32::from(matches!(mark, ')' | ']'));
                depth == 0
            }),
            _ => Some(0),
        };
        all_close &= closing.is_some();
        let closing = closing.unwrap_or(0);
        let word;
        (word, text) =
            text.split_at(text[closing..].find(char::is_whitespace).map_or(text.len(), |end| closing + end));
        let inner = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        words.push(inner.filter(|inner| !inner.contains('"')).unwrap_or(word));
    }
}

pub fn is_edge(words: &[&str]) -> bool {
    words.len() == 2 || (words.len() == 3 && (is_number(words[2]) || is_unset(words[2])))
}

/// What parts the cells of most of the first lines, unless blanks do.
fn separator(source: &Source) -> Option<char> {
    let lines = source.text.lines().filter(|line| !line.trim().is_empty());
    let mut sample: Vec<_> = lines.clone().filter(|line| !words(line).0.is_empty()).take(SAMPLE).collect();
    if sample.is_empty() {
        // Every id starts with a #.
        sample = lines.filter(|line| !line.contains("# ")).take(SAMPLE).collect();
    }
    let most = |holds: &dyn Fn(&str) -> bool| {
        2 * sample.iter().filter(|line| holds(line)).count() >= sample.len().max(1)
    };
    // `0,0 0,1` joins two cells of a grid, and `(0, 0) (0, 1)` two tuples.
    let is_id = |word: &&str| {
        let is_pair =
            word.matches(',').count() == 1 && !word.ends_with(',') && !word.contains(char::is_alphabetic);
        is_pair || (word.starts_with(['(', '[']) && word.ends_with([')', ']']))
    };
    let is_parted_by = |line: &str, mark: char| match words(line).0 {
        words if is_edge(&words) && mark == ',' => {
            words[..2].iter().any(|word| word.contains(',') && !line.contains(&format!("\"{word}\"")))
                && !words[..2].iter().all(is_id)
        }
        words if is_edge(&words) => words.iter().any(|word| word.contains(mark) && mark == ';'),
        words
            if mark == ','
                && words.len() > 2
                && words.iter().all(|word| is_number(word) && !word.ends_with(',')) =>
        {
            false
        }
        _ => line.contains(mark),
    };
    if most(&|line| line.contains('\t')) {
        // Only tabs can part ids that hold blanks.
        let tabbed =
            || source.text.lines().filter(|line| line.contains('\t')).map(|line| (line, words(line)));
        let has_blanks = |(line, (words, braces)): (&str, (Vec<&str>, Option<&str>))| {
            let cells = line.split('\t').filter(|cell| !cell.trim().is_empty()).count();
            let has_word = || words.iter().any(|word| !is_number(word));
            braces.is_none()
                && !words.is_empty()
                && (!is_edge(&words) || (cells < words.len() && cells > 1 && has_word()))
        };
        return tabbed().any(has_blanks).then_some('\t');
    }
    [';', ',', '|'].into_iter().find(|&mark| most(&|line| is_parted_by(line, mark)))
}
