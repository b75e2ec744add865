//! The variables and rows of all constraints, in one numbering and in exact integers.

use std::collections::HashMap;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::mip::client::{Alternative, Context, Declared, Written};
use frontis_sdk::mip::{Pressure, Row, Sum, Variable};
use frontis_sdk::{Capability, Result};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::model::{Costs, Engine, Instance, Run};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    pub min: i128,
    pub max: i128,
    pub integer: bool,
}

/// A constraint that supplies rows as they are violated.
pub(super) struct Cutter {
    pub constraint: ConstraintHandle,
    pub blocks: Vec<Declared>,
    /// The program's variable for each of the constraint's own.
    pub variables: Vec<Variable>,
}

/// Every solution satisfies all its rows. Its first columns are the items.
#[derive(Default)]
pub(crate) struct Program {
    pub(super) engine: Engine,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The rows that a search has added.
    pub cuts: Vec<Row>,
    /// A solution's cost is `constant` plus the least value of these terms, whose variables are integers.
    pub objective: Vec<(Variable, i128)>,
    pub constant: i128,
    /// The cost of each item, as the cutters are told it.
    pub(super) hints: Vec<f64>,
    /// The position of each row that only names a sum, with the variable that names it.
    pub(super) definitions: Vec<(usize, Variable)>,
    pub(super) cutters: Vec<Cutter>,
    /// Whether only solutions satisfy the rows.
    pub is_complete: bool,
    /// For each column, the rows that it is in.
    incidence: OnceLock<Vec<Vec<u32>>>,
}

impl Program {
    /// The complete models for `compact`; else the rows that `cuts` starts from.
    pub fn new(engine: Engine, instance: &Instance, costs: &Costs, run: &Run) -> Result<Self> {
        let context = Context::of(&instance.constraints, engine == Engine::Cuts)?;
        let (mut shares, mut is_complete) = (Vec::new(), true);
        for (done, constraint) in instance.constraints.iter().enumerate() {
            run.report("writing rows", done, instance.constraints.len(), constraint.name());
            run.spend(4 * instance.item_count())?;
            let cuts = context.has_cuts && constraint.offers(Capability::Cuts);
            is_complete &= !cuts && constraint.offers(Capability::Model);
            if cuts {
                shares
                    .push((Some(constraint), constraint.starting_rows_within(instance.universe, &context)?));
            } else if constraint.offers(Capability::Model) {
                shares.push((None, constraint.model_within(instance.universe, &context)?));
            }
        }
        let (pressure, sign) = if costs.maximizes() { (Pressure::Up, -1) } else { (Pressure::Down, 1) };
        let measure =
            costs.of_item().is_none().then(|| costs.measure().model(pressure, &context)).transpose()?;
        let all = shares.iter().map(|(_, written)| written).chain(measure.iter().map(|model| &model.written));
        let mut joining = Joining::new(instance.item_count(), all);
        for (cutter, written) in shares {
            let (blocks, variables) = (written.blocks.clone(), joining.add(written, run)?);
            joining.program.cutters.extend(cutter.map(|own| Cutter {
                constraint: own.clone(),
                blocks,
                variables,
            }));
        }
        let of_item = costs.of_item().unwrap_or_default();
        let mut objective = (0..).map(Variable).zip(of_item.iter().copied()).collect();
        if let Some(model) = measure {
            let variables = joining.add(model.written, run)?;
            let terms = model.terms.iter().map(|&(own, units)| (sign * units, variables[own.index()]));
            (objective, joining.program.constant) =
                (Sum::weighted(terms).equals(0).terms, sign * model.constant);
        }
        let hints = of_item.iter().map(|&cost| cost as f64).collect();
        Ok(Self { engine, objective, hints, is_complete, ..joining.program })
    }

    /// The positions of the rows that a column is in.
    pub(super) fn rows_of(&self, column: usize) -> impl Iterator<Item = usize> {
        let incidence = self.incidence.get_or_init(|| {
            let mut incidence = vec![Vec::new(); self.columns.len()];
            for (position, row) in (0..).zip(&self.rows) {
                row.terms.iter().for_each(|(variable, _)| incidence[variable.index()].push(position));
            }
            incidence
        });
        incidence[column].iter().map(|&row| row as usize)
    }

    /// Its size, in words.
    pub fn size(&self) -> String {
        format!("{} rows, {} variables", self.rows.len() + self.cuts.len(), self.columns.len())
    }
}

/// A program that takes one share after another.
#[derive(Default)]
struct Joining {
    program: Program,
    items: usize,
    /// For each alternative that has no winner yet, its highest rank.
    best_ranks: HashMap<String, u32>,
    /// The first column of each shared block.
    shared: HashMap<(String, usize, Column), usize>,
    /// The positions of the rows, by hash.
    positions: HashTable<usize>,
}

impl Joining {
    fn new<'a>(items: usize, shares: impl Iterator<Item = &'a Written>) -> Self {
        let mut joining = Self { items, ..Self::default() };
        joining.program.columns = vec![Column { min: 0, max: 1, integer: true }; items];
        for Alternative { name, rank, .. } in shares.flat_map(|written| &written.alternatives) {
            joining
                .best_ranks
                .entry(name.clone())
                .and_modify(|best| *best = *rank.max(best))
                .or_insert(*rank);
        }
        joining
    }

    /// Gives the program's variable for each of the share's own.
    fn add(&mut self, written: Written, run: &Run) -> Result<Vec<Variable>> {
        let Written { blocks, rows, mut alternatives, definitions } = written;
        let mut variables: Vec<Variable> = (0..self.items as u32).map(Variable).collect();
        for block in blocks {
            run.reserve(block.count * size_of::<Column>())?;
            let column = Column { min: block.min, max: block.max, integer: block.integer };
            let fresh = self.program.columns.len();
            let first = match block.shared {
                true => *self.shared.entry((block.name, block.count, column)).or_insert(fresh),
                false => fresh,
            };
            self.program.columns.resize(fresh.max(first + block.count), column);
            variables.extend((first..first + block.count).map(|position| Variable(position as u32)));
        }
        // A winner takes its name out of the table, so that later ones of its rank lose.
        alternatives.retain(|own| {
            self.best_ranks.get(&own.name) != Some(&own.rank) || self.best_ranks.remove(&own.name).is_none()
        });
        run.spend(3 * rows.len())?;
        let mut positions = Vec::with_capacity(rows.len());
        for (own, row) in rows.into_iter().enumerate() {
            run.check()?;
            let is_lost = alternatives.iter().any(|lost| lost.rows.contains(&own));
            positions.push((!is_lost).then(|| self.add_row(renumbered(&row, &variables))));
        }
        let placed =
            |(row, variable): (usize, Variable)| positions[row].zip(variables.get(variable.index()).copied());
        self.program.definitions.extend(definitions.into_iter().filter_map(placed));
        Ok(variables)
    }

    /// Adds a row unless it is there already, and gives its position.
    fn add_row(&mut self, row: Row) -> usize {
        let rows = &mut self.program.rows;
        let rehash = |&position: &usize| FxBuildHasher.hash_one(&rows[position]);
        let entry = self.positions.entry(FxBuildHasher.hash_one(&row), |&known| rows[known] == row, rehash);
        let position = *entry.or_insert(rows.len()).get();
        if position == rows.len() {
            rows.push(row);
        }
        position
    }
}

pub(super) fn renumbered(row: &Row, variables: &[Variable]) -> Row {
    let terms = row.terms.iter().map(|&(own, coefficient)| (coefficient, variables[own.index()]));
    Sum::weighted(terms).within(row.min, row.max)
}
