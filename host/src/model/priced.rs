//! A family together with a measure's cost on each of its members.

use frontis_sdk::client::{ItemSum, MeasureHandle, blame};
use frontis_sdk::{Error, Result};
use num_bigint::BigUint;
use rayon::prelude::*;

use super::circuit::{Circuit, Cursor};
use super::diagram::Diagram;
use super::objective::Costs;
use super::run::Run;

/// The most members that a measure's plain definition is run on, where it has nothing faster.
const MOST_VALUED: u64 = 1 << 24;
const BATCH: usize = 1 << 12;

/// Further items, numbered after the real ones, each of which stands for a cost. With them any measure
/// is a plain sum, so the queries on circuits serve them all. A member may hold one token many times.
#[derive(Clone, Debug)]
pub(crate) struct Tokens {
    /// For the real items, then for the tokens.
    pub costs: Vec<i128>,
    numbers: rustc_hash::FxHashMap<i128, u32>,
}

impl Tokens {
    /// Its first token is numbered `items`.
    pub fn after(items: usize) -> Self {
        Self { costs: vec![0; items], numbers: Default::default() }
    }

    /// A cost of 0 needs none.
    pub fn of(&mut self, cost: i128) -> Option<u32> {
        (cost != 0).then(|| {
            *self.numbers.entry(cost).or_insert_with(|| {
                self.costs.push(cost);
                self.costs.len() as u32 - 1
            })
        })
    }
}

/// The members of `circuit` hold real items and [`Tokens`]; `sum` gives the measure's units from both.
pub(crate) struct Priced<C = Circuit> {
    pub circuit: C,
    pub items: usize,
    pub sum: ItemSum,
}

impl Priced {
    pub fn by_tokens(circuit: Circuit, items: usize, costs: Vec<i128>, constant: i128) -> Self {
        Self { circuit, items, sum: ItemSum { constant, of_item: costs } }
    }

    /// By the measure's plain definition, one member after another.
    pub fn by_definition(diagram: &Diagram, measure: &MeasureHandle, run: &Run) -> Result<Self> {
        if diagram.count > MOST_VALUED.into() {
            let (measure, count) = (measure.text(), &diagram.count);
            return Err(Error::limit(format!(
                "{count} solutions are too many to find {measure} for each by its plain definition"
            )));
        }
        let (items, mut cursor) = (diagram.circuit.item_count(), Cursor::default());
        let mut members = std::iter::from_fn(|| diagram.circuit.next_member(&mut cursor));
        let (mut tokens, mut sets) = (Tokens::after(items), Vec::new());
        loop {
            run.report(
                "measuring every solution",
                sets.len(),
                usize::try_from(&diagram.count).unwrap_or(0),
                "",
            );
            let batch: Vec<Vec<u32>> = members.by_ref().take(BATCH).collect();
            if batch.is_empty() {
                return Ok(Self::by_tokens(
                    Circuit::of_sets(tokens.costs.len(), sets)?,
                    items,
                    tokens.costs,
                    0,
                ));
            }
            let units =
                batch.par_iter().map(|set| run.spend(1 + set.len() / 4).and_then(|()| measure.units(set)));
            let units = units.collect::<Result<Vec<i128>>>()?;
            // With the token first, members still share their ends.
            sets.extend(
                batch
                    .into_iter()
                    .zip(units)
                    .map(|(set, units)| tokens.of(units).into_iter().chain(set).collect()),
            );
        }
    }
}

impl<'a> Priced<&'a Circuit> {
    /// `None` unless the measure is a plain sum.
    pub fn by_items(circuit: &'a Circuit, measure: &MeasureHandle) -> Option<Self> {
        Some(Self { circuit, items: circuit.item_count(), sum: measure.item_sum()?.clone() })
    }
}

impl<C: std::borrow::Borrow<Circuit>> Priced<C> {
    /// The `top` best members. `costs` must be of its own measure.
    pub fn best(&self, costs: &Costs, top: usize, run: &Run) -> Result<Vec<Vec<u32>>> {
        let signed = costs.as_sum(&self.sum);
        let members = self.circuit.borrow().cheapest(signed.plain_sum()?, top, run)?;
        members.into_iter().map(|member| without_tokens(member, self.items, &signed, costs)).collect()
    }

    /// The members whose units are within bounds.
    pub fn within(&self, bounds: [Option<i128>; 2], run: &Run) -> Result<Circuit> {
        let bounds = bounds.map(|bound| Some(bound? - self.sum.constant));
        let narrowed = self.circuit.borrow().within(&self.sum.of_item, bounds, run)?;
        match narrowed.item_count() == self.items {
            true => Ok(narrowed),
            false => narrowed.on_first_items(self.items, run),
        }
    }

    /// Each number of units that some member has, ascending, with the number of those members.
    pub fn distribution(&self, run: &Run) -> Result<Vec<(i128, BigUint)>> {
        let mut entries = self.circuit.borrow().distribution(&self.sum.of_item, run)?;
        entries.iter_mut().for_each(|(units, _)| *units += self.sum.constant);
        Ok(entries)
    }
}

/// The real items of a sorted member. It fails unless its tokens cost what the plain definition says.
pub(crate) fn without_tokens(
    mut member: Vec<u32>,
    items: usize,
    by_tokens: &Costs,
    plain: &Costs,
) -> Result<Vec<u32>> {
    let claimed = by_tokens.value(by_tokens.of(&member)?);
    member.truncate(member.partition_point(|&item| (item as usize) < items));
    match plain.value(plain.of(&member)?) {
        value if value == claimed => Ok(member),
        value => {
            let fault = format!("its costs add up to {claimed} on a solution whose value is {value}");
            Err(blame(plain.measure().text(), Error::plugin(fault)))
        }
    }
}
