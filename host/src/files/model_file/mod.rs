//! A program as an LP or MPS file that HiGHS, CBC and GLPK read alike.

mod numbers;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use frontis_sdk::{Error, Result};

use super::replace_file::replace_file;
use crate::engines::mip::Program;
use crate::model::{Costs, Instance, item_name};
use numbers::Numbers;

/// Some readers limit the length of a line, of a comment too.
const TERMS_ON_A_LINE: usize = 5;
const COMMENT_WIDTH: usize = 76;
/// A variable fixed at 1. Readers differ on constants in the objective, and on empty sums.
const ONE: &str = "one";

/// Where a model is to be written.
pub(crate) struct ModelFile {
    path: PathBuf,
    is_mps: bool,
}

impl ModelFile {
    /// Fails at once, not after a long search, if the name or the folder is wrong.
    pub fn new(path: &Path) -> Result<Self> {
        let is = |wanted| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted));
        if !is("lp") && !is("mps") {
            return Err(Error::input(format!("{}: a model's name must end in .lp or .mps", path.display())));
        }
        if path.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir()) {
            return Err(Error::input(format!("cannot write {}: its folder does not exist", path.display())));
        }
        Ok(Self { path: path.to_owned(), is_mps: is("mps") })
    }

    /// Gives warnings on how the file differs from the exact program.
    pub fn write(self, program: &Program, instance: &Instance, costs: &Costs) -> Result<Vec<String>> {
        let text = Text {
            numbers: Numbers::new(program, costs, !self.is_mps),
            instance,
            is_complete: program.is_complete,
        };
        let (mut content, path) = (Vec::new(), self.path.display());
        let written = if self.is_mps { text.mps(&mut content) } else { text.lp(&mut content) };
        written.map_err(|cause| Error::input(format!("cannot write {path}: {cause}")))?;
        replace_file(&self.path, &content)?;
        Ok(text.numbers.warnings.iter().map(|warning| format!("{path}: {warning}")).collect())
    }
}

struct Text<'a> {
    numbers: Numbers,
    instance: &'a Instance,
    is_complete: bool,
}

impl Text<'_> {
    fn name(&self, column: usize) -> String {
        format!("{}{column}", if column < self.instance.item_count() { 'x' } else { 'y' })
    }

    fn legend(&self, out: &mut impl Write, comment: char) -> io::Result<()> {
        let Instance { graph, universe, .. } = self.instance;
        let relaxation = "a relaxation: only the rows that the cuts engine kept".to_owned();
        let remarks =
            (!self.is_complete).then_some(relaxation).into_iter().chain(self.numbers.warnings.clone());
        let named = |item| {
            format!("x{item} is {} {}", universe.item(), item_name(graph, *universe, item).escape_default())
        };
        for line in remarks.chain((0..self.instance.item_count() as u32).map(named)) {
            // It is all ASCII, so it can be broken anywhere.
            for (number, piece) in line.as_bytes().chunks(COMMENT_WIDTH).enumerate() {
                let gap = if number == 0 { " " } else { "   " };
                writeln!(out, "{comment}{gap}{}", String::from_utf8_lossy(piece))?;
            }
        }
        Ok(())
    }

    fn lp_sum(&self, out: &mut impl Write, terms: &[(usize, String)]) -> io::Result<()> {
        for (written, (column, coefficient)) in terms.iter().enumerate() {
            let (sign, size) =
                coefficient.strip_prefix('-').map_or(('+', &**coefficient), |size| ('-', size));
            let gap = if written > 0 && written % TERMS_ON_A_LINE == 0 { "\n  " } else { " " };
            write!(out, "{gap}{sign} {size} {}", self.name(*column))?;
        }
        Ok(())
    }

    fn lp(&self, out: &mut impl Write) -> io::Result<()> {
        let Numbers { variables, sides, constant, maximize, .. } = &self.numbers;
        // CBC reads comments at the very top by recursion, and runs out of stack on many.
        write!(out, "{}\n value: {constant} {ONE}", if *maximize { "Maximize" } else { "Minimize" })?;
        self.lp_sum(out, &variables.iter().map(|own| own.cost.to_string()).enumerate().collect::<Vec<_>>())?;
        writeln!(out, "\nSubject To\n unit: {ONE} = 1")?;
        for (number, side) in sides.iter().enumerate() {
            write!(out, " r{number}:")?;
            if side.terms.is_empty() {
                write!(out, " 0 {ONE}")?;
            }
            self.lp_sum(out, &side.terms)?;
            writeln!(out, " {} {}", [">=", "<=", "="][side.relation as usize], side.bound)?;
        }
        writeln!(out, "Bounds")?;
        for (position, variable) in variables.iter().enumerate() {
            writeln!(out, " {} <= {} <= {}", variable.min, self.name(position), variable.max)?;
        }
        writeln!(out, "General")?;
        for (position, _) in variables.iter().enumerate().filter(|(_, variable)| variable.integer) {
            writeln!(out, " {}", self.name(position))?;
        }
        writeln!(out, "End")?;
        self.legend(out, '\\')
    }

    fn mps(&self, out: &mut impl Write) -> io::Result<()> {
        let Numbers { variables, sides, constant, .. } = &self.numbers;
        self.legend(out, '*')?;
        writeln!(out, "NAME frontis FREE\nROWS\n N value")?;
        let mut entries = vec![Vec::new(); variables.len()];
        for (number, side) in sides.iter().enumerate() {
            writeln!(out, " {} r{number}", ['G', 'L', 'E'][side.relation as usize])?;
            side.terms.iter().for_each(|(column, factor)| entries[*column].push((number, factor)));
        }
        writeln!(out, "COLUMNS\n {ONE} value {constant}")?;
        for integer in [false, true] {
            if integer {
                writeln!(out, " integers 'MARKER' 'INTORG'")?;
            }
            for (position, variable) in variables.iter().enumerate().filter(|(_, own)| own.integer == integer)
            {
                let name = self.name(position);
                writeln!(out, " {name} value {}", variable.cost)?;
                entries[position]
                    .iter()
                    .try_for_each(|(row, factor)| writeln!(out, " {name} r{row} {factor}"))?;
            }
        }
        writeln!(out, " integers 'MARKER' 'INTEND'\nRHS")?;
        for (number, side) in sides.iter().enumerate().filter(|(_, side)| side.bound != "0") {
            writeln!(out, " rhs r{number} {}", side.bound)?;
        }
        writeln!(out, "BOUNDS\n FX bound {ONE} 1")?;
        for (position, variable) in variables.iter().enumerate() {
            let name = self.name(position);
            writeln!(out, " LO bound {name} {}\n UP bound {name} {}", variable.min, variable.max)?;
        }
        writeln!(out, "ENDATA")
    }
}
