//! The stages, for a measure that is no plain sum.

use std::sync::Arc;

use frontis_sdk::client::{ItemSum, Limits, MeasureHandle};
use frontis_sdk::{Capability, Result};

use super::costing;
use super::sieve::{Sieve, follows_parts};
use super::stages::Stages;
use super::tally::{self, Ending, Skeleton};
use crate::engines::interface::{Form, Task};
use crate::model::{Costs, Engine, Instance, Priced, Run, without_tokens};

impl Stages {
    /// All solutions, with the cost of a measure on each.
    pub fn priced(&self, measure: &MeasureHandle, run: &Run) -> Result<Priced> {
        if follows_parts(measure) && self.ends_in_a_skeleton() {
            return self.labelled(run, |stages| {
                let (sieve, skeleton) = stages.sifted_skeleton(run)?;
                stages.priced_late(sieve, skeleton, measure, None, run)
            });
        }
        let diagram = Arc::new(self.diagram(Form::Any, run)?);
        if follows_parts(measure) {
            Self::new(&self.instance().settled_in(diagram), true, run)?.priced(measure, run)
        } else if measure.offers(Capability::Steps) {
            costing::priced(&diagram.circuit, &diagram.order, measure, run)
        } else {
            Priced::by_definition(&diagram, measure, run)
        }
    }

    fn labelled<T>(&self, run: &Run, work: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        if self.has_labels() { work(self) } else { work(&Self::new(self.instance(), true, run)?) }
    }

    /// After the tallies, when the measure has the fewest paths to follow. Those over `most` may be left out.
    fn priced_late(
        &self,
        mut sieve: Sieve,
        skeleton: Skeleton,
        measure: &MeasureHandle,
        most: Option<i128>,
        run: &Run,
    ) -> Result<Priced> {
        let skeleton = sieve.tallied(skeleton, &self.bounds, run)?;
        let (skeleton, costs) = sieve.price(&skeleton, measure, most, false, run)?.unwrap_or_default();
        let circuit = sieve.after_tallies(&skeleton, &self.order.items, run)?;
        Ok(Priced::by_tokens(circuit, self.order.items.len(), costs, 0))
    }

    pub(super) fn optimize_measure(&self, task: Task, run: &Run) -> Result<()> {
        let Task { costs, board, .. } = task;
        let close = |priced: Priced| board.close(&priced.best(costs, board.top(), run)?, Engine::Zdd);
        let measure = costs.measure();
        let is_bottleneck = measure.offers(Capability::PartBounds) && !costs.maximizes() && board.top() == 1;
        if !(follows_parts(measure) || is_bottleneck) || !self.ends_in_a_skeleton() {
            return close(self.priced(measure, run)?);
        }
        self.labelled(run, |stages| {
            let (mut sieve, skeleton) = stages.sifted_skeleton(run)?;
            if is_bottleneck {
                return stages.bisect(&sieve, &skeleton, task, run);
            }
            let most = || board.cutoff().filter(|_| !costs.maximizes());
            let early = match stages.bounds.is_empty() {
                true => None,
                false => sieve.price(&skeleton, measure, most(), true, run)?,
            };
            match early {
                Some((priced, of_item)) => {
                    stages.deepen(&sieve, &priced, &ItemSum { constant: 0, of_item }, task, run)
                }
                None => close(stages.priced_late(sieve, skeleton, measure, most(), run)?),
            }
        })
    }

    /// Optimises under part bounds, where `sum` gives the objective's units from items and tokens.
    pub(super) fn deepen(
        &self,
        sieve: &Sieve,
        skeleton: &Skeleton,
        sum: &ItemSum,
        task: Task,
        run: &Run,
    ) -> Result<()> {
        let mut sum = sum.clone();
        sum.of_item.resize(sieve.item_count(), 0);
        let (order, costs) = (&self.order.items, task.costs.as_sum(&sum));
        let circuit = |narrowed: &Skeleton| sieve.clone().after_tallies(narrowed, order, run);
        let solution = |member| without_tokens(member, order.len(), &costs, task.costs);
        let ending = Ending { circuit: &circuit, solution: &solution, drops_paths: !sieve.is_empty() };
        tally::optimize(skeleton, &self.bounds, &costs, ending, task.board, run)
    }

    /// Minimises a measure whose upper limits are part bounds, by asking for any solution within them.
    fn bisect(
        &self,
        sieve: &Sieve,
        skeleton: &Skeleton,
        Task { instance, costs, board, .. }: Task,
        run: &Run,
    ) -> Result<()> {
        let anything = Costs::none(sieve.item_count());
        let circuit = |narrowed: &Skeleton| sieve.clone().after_tallies(narrowed, &self.order.items, run);
        let solution = |mut member: Vec<u32>| {
            member.retain(|&item| (item as usize) < instance.item_count());
            Ok(member)
        };
        let ending = Ending { circuit: &circuit, solution: &solution, drops_paths: !sieve.is_empty() };
        let within = |most: Option<i128>| {
            let limit = most.map(|most| {
                instance.measures.limiting(Limits { max: Some(most), ..costs.limits(None, None) })
            });
            let alone =
                Instance { constraints: limit.into_iter().collect::<Result<_>>()?, ..instance.clone() };
            let bounds = [tally::bounds(&alone)?, self.bounds.clone()].concat();
            tally::any(skeleton, &bounds, anything.plain_sum()?, ending, run)
        };
        // No solution costs less than `least`. Until one is known, each probe goes twice as far down.
        let (mut least, mut reach) = (None, 1_i128);
        loop {
            let most = board
                .cutoff()
                .map(|best| least.map_or(best - reach, |least: i128| least + (best - 1 - least) / 2));
            match (within(most)?, most) {
                (Some(found), _) => {
                    let is_better =
                        board.offer(&found, Engine::Zdd)? || costs.of(&found)? <= most.unwrap_or(i128::MAX);
                    costs
                        .measure()
                        .served()?
                        .demand(is_better, "gave bounds that let a greater value through")?;
                    reach = board.cutoff().map_or(1, |best| (2 * reach).max(best.abs() / 16));
                }
                (None, Some(most)) => least = Some(most + 1),
                (None, None) => least = Some(i128::MAX),
            }
            least.into_iter().for_each(|least| board.raise(least, Engine::Zdd));
            if least >= Some(board.cutoff().unwrap_or(i128::MAX)) {
                return Ok(());
            }
        }
    }
}
