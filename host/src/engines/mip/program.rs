//! The variables and rows of all constraints, in one numbering and in exact integers.

use std::collections::HashMap;
use std::hash::BuildHasher;

use frontis_sdk::client::ConstraintHandle;
use frontis_sdk::mip::client::{Alternative, Declared, Written};
use frontis_sdk::mip::{Row, Sum, Variable};
use frontis_sdk::{Capability, Result};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::model::{Engine, Instance, Run};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Column {
    pub min: i128,
    pub max: i128,
    pub integer: bool,
}

/// A constraint that supplies rows as they are violated.
#[cfg_attr(not(feature = "highs"), allow(dead_code, reason = "only the search asks for cuts"))]
pub(super) struct Cutter {
    pub constraint: ConstraintHandle,
    pub blocks: Vec<Declared>,
    /// The program's variable for each of the constraint's own.
    pub variables: Vec<Variable>,
}

/// Every solution satisfies all its rows. Its first columns are the items.
#[derive(Default)]
pub(crate) struct Program {
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    /// The positions in `rows`, by hash.
    positions: HashTable<usize>,
    pub(super) cutters: Vec<Cutter>,
    /// Whether only solutions satisfy the rows.
    pub is_complete: bool,
}

impl Program {
    /// The complete models for `compact`; else the rows that `cuts` starts from.
    pub fn new(engine: Engine, instance: &Instance, run: &Run) -> Result<Self> {
        let items = instance.item_count();
        let columns = vec![Column { min: 0, max: 1, integer: true }; items];
        let mut program = Self { columns, is_complete: true, ..Self::default() };
        let mut shares = Vec::new();
        for (done, constraint) in instance.constraints.iter().enumerate() {
            run.report("writing rows", done, instance.constraints.len(), constraint.name());
            run.check()?;
            let cuts = engine != Engine::Compact && constraint.offers(Capability::Cuts);
            program.is_complete &= !cuts && constraint.offers(Capability::Model);
            if cuts {
                shares.push((Some(constraint), constraint.starting_rows(instance.universe)?));
            } else if constraint.offers(Capability::Model) {
                shares.push((None, constraint.model(instance.universe)?));
            }
        }
        let mut best_ranks: HashMap<String, u32> = HashMap::new();
        for Alternative { name, rank, .. } in shares.iter().flat_map(|(_, written)| &written.alternatives) {
            best_ranks.entry(name.clone()).and_modify(|best| *best = *rank.max(best)).or_insert(*rank);
        }
        let mut shared = HashMap::new();
        for (cutter, Written { blocks, rows, mut alternatives }) in shares {
            let mut variables: Vec<Variable> = (0..items as u32).map(Variable).collect();
            for block in &blocks {
                run.reserve(block.count * size_of::<Column>())?;
                let column = Column { min: block.min, max: block.max, integer: block.integer };
                let fresh = program.columns.len();
                let first = match block.shared {
                    true => *shared.entry((block.name.clone(), block.count, column)).or_insert(fresh),
                    false => fresh,
                };
                program.columns.resize(fresh.max(first + block.count), column);
                variables.extend((first..first + block.count).map(|position| Variable(position as u32)));
            }
            // A winner takes its name out of the table, so that later ones of its rank lose.
            alternatives.retain(|own| {
                best_ranks.get(&own.name) != Some(&own.rank) || best_ranks.remove(&own.name).is_none()
            });
            for (position, row) in rows.into_iter().enumerate() {
                run.check()?;
                if !alternatives.iter().any(|lost| lost.rows.contains(&position)) {
                    program.add(renumbered(&row, &variables));
                }
            }
            program.cutters.extend(cutter.map(|own| Cutter { constraint: own.clone(), blocks, variables }));
        }
        Ok(program)
    }

    /// Adds a row unless it is there already, and gives its position.
    pub(super) fn add(&mut self, row: Row) -> usize {
        let rows = &mut self.rows;
        let rehash = |&position: &usize| FxBuildHasher.hash_one(&rows[position]);
        let entry = self.positions.entry(FxBuildHasher.hash_one(&row), |&known| rows[known] == row, rehash);
        let position = *entry.or_insert(rows.len()).get();
        if position == rows.len() {
            rows.push(row);
        }
        position
    }

    /// Its size, in words.
    pub fn size(&self) -> String {
        format!("{} rows, {} variables", self.rows.len(), self.columns.len())
    }
}

pub(super) fn renumbered(row: &Row, variables: &[Variable]) -> Row {
    let terms = row.terms.iter().map(|&(own, coefficient)| (coefficient, variables[own.index()]));
    Sum::weighted(terms).within(row.min, row.max)
}
