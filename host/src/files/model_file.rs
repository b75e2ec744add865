//! A program as an LP or MPS file, with every digit of its coefficients.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use frontis_sdk::mip::Row;
use frontis_sdk::{Error, Number, Result, Universe};

use crate::engines::mip::Program;
use crate::files::replace_file;
use crate::model::{Costs, Instance};

/// Some readers of LP files limit the length of a line.
const TERMS_ON_A_LINE: usize = 5;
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

    pub fn write(self, program: &Program, instance: &Instance, costs: &Costs) -> Result<()> {
        let (text, mut content) = (Text::new(program, instance, costs), Vec::new());
        let written = if self.is_mps { text.mps(&mut content) } else { text.lp(&mut content) };
        written.map_err(|cause| Error::input(format!("cannot write {}: {cause}", self.path.display())))?;
        replace_file(&self.path, &content)
    }
}

#[derive(Clone, Copy)]
enum Relation {
    AtLeast,
    AtMost,
    Equal,
}

/// A program in the user's terms: the objective has its own unit, sense and constant.
struct Text<'a> {
    program: &'a Program,
    instance: &'a Instance,
    maximize: bool,
    constant: Number,
    objective: Vec<Number>,
}

impl<'a> Text<'a> {
    fn new(program: &'a Program, instance: &'a Instance, costs: &Costs) -> Self {
        let constant = costs.value(0);
        let objective =
            costs.of_item().unwrap_or_default().iter().map(|&cost| &costs.value(cost) - &constant).collect();
        Self { program, instance, maximize: costs.value(1) < constant, constant, objective }
    }

    fn name(&self, column: usize) -> String {
        format!("{}{column}", if column < self.objective.len() { 'x' } else { 'y' })
    }

    /// The rows, with each range as two.
    fn sides(&self) -> impl Iterator<Item = (&Row, Relation, i128)> {
        self.program.rows.iter().flat_map(|row| {
            let sides = match row.min == row.max {
                true => [(Relation::Equal, row.min), (Relation::Equal, None)],
                false => [(Relation::AtLeast, row.min), (Relation::AtMost, row.max)],
            };
            sides.into_iter().filter_map(move |(relation, bound)| Some((row, relation, bound?)))
        })
    }

    fn legend(&self, out: &mut impl Write, comment: char) -> io::Result<()> {
        if !self.program.is_complete {
            writeln!(out, "{comment} A relaxation: only the rows that the cuts engine needed.")?;
        }
        let graph = &self.instance.graph;
        let names: Vec<String> = match self.instance.universe {
            Universe::Edges => graph.edges().map(|edge| graph.edge_name(edge)).collect(),
            Universe::Vertices => graph.vertices().map(|vertex| graph.name(vertex).to_owned()).collect(),
        };
        names.iter().enumerate().try_for_each(|(item, name)| {
            writeln!(out, "{comment} x{item} is {} {}", self.instance.universe.item(), name.escape_default())
        })
    }

    fn lp_sum(&self, out: &mut impl Write, terms: impl Iterator<Item = (usize, String)>) -> io::Result<()> {
        for (written, (column, coefficient)) in terms.enumerate() {
            let (sign, size) = coefficient.strip_prefix('-').map_or(('+', &*coefficient), |size| ('-', size));
            let gap = if written > 0 && written % TERMS_ON_A_LINE == 0 { "\n  " } else { " " };
            write!(out, "{gap}{sign} {size} {}", self.name(column))?;
        }
        Ok(())
    }

    fn lp(&self, out: &mut impl Write) -> io::Result<()> {
        self.legend(out, '\\')?;
        write!(
            out,
            "{}\n value: {} {ONE}",
            if self.maximize { "Maximize" } else { "Minimize" },
            self.constant
        )?;
        self.lp_sum(out, self.objective.iter().map(Number::to_string).enumerate())?;
        writeln!(out, "\nSubject To\n unit: {ONE} = 1")?;
        for (number, (row, relation, bound)) in self.sides().enumerate() {
            write!(out, " r{number}:")?;
            if row.terms.is_empty() {
                write!(out, " 0 {ONE}")?;
            }
            self.lp_sum(
                out,
                row.terms.iter().map(|(variable, factor)| (variable.index(), factor.to_string())),
            )?;
            writeln!(out, " {} {bound}", [">=", "<=", "="][relation as usize])?;
        }
        writeln!(out, "Bounds")?;
        for (position, column) in self.program.columns.iter().enumerate() {
            writeln!(out, " {} <= {} <= {}", column.min, self.name(position), column.max)?;
        }
        writeln!(out, "General")?;
        for (position, _) in self.program.columns.iter().enumerate().filter(|(_, column)| column.integer) {
            writeln!(out, " {}", self.name(position))?;
        }
        writeln!(out, "End")
    }

    fn mps(&self, out: &mut impl Write) -> io::Result<()> {
        self.legend(out, '*')?;
        writeln!(
            out,
            "NAME frontis FREE{}\nROWS\n N value",
            if self.maximize { "\nOBJSENSE\n MAX" } else { "" }
        )?;
        let mut entries = vec![Vec::new(); self.program.columns.len()];
        for (number, (row, relation, _)) in self.sides().enumerate() {
            writeln!(out, " {} r{number}", ['G', 'L', 'E'][relation as usize])?;
            row.terms.iter().for_each(|&(variable, factor)| entries[variable.index()].push((number, factor)));
        }
        writeln!(out, "COLUMNS\n {ONE} value {}", self.constant)?;
        for integer in [false, true] {
            if integer {
                writeln!(out, " integers 'MARKER' 'INTORG'")?;
            }
            for position in (0..entries.len()).filter(|&at| self.program.columns[at].integer == integer) {
                let name = self.name(position);
                writeln!(out, " {name} value {}", self.objective.get(position).cloned().unwrap_or_default())?;
                entries[position]
                    .iter()
                    .try_for_each(|(row, factor)| writeln!(out, " {name} r{row} {factor}"))?;
            }
        }
        writeln!(out, " integers 'MARKER' 'INTEND'\nRHS")?;
        for (number, (_, _, bound)) in self.sides().enumerate().filter(|(_, (_, _, bound))| *bound != 0) {
            writeln!(out, " rhs r{number} {bound}")?;
        }
        writeln!(out, "BOUNDS\n FX bound {ONE} 1")?;
        for (position, column) in self.program.columns.iter().enumerate() {
            let name = self.name(position);
            writeln!(out, " LO bound {name} {}\n UP bound {name} {}", column.min, column.max)?;
        }
        writeln!(out, "ENDATA")
    }
}
