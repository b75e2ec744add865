//! Counting with tallies that may leave this process's memory, with checkpoints.
//!
//! Both sides are held and moved as in any other pass, until they no longer fit. From then on, or among
//! ranks, or where paths are counted by a value, they lie in piles.

mod level;
mod meet;
mod pass;
mod push;

use std::sync::Mutex;

use frontis_sdk::Result;
use rayon::prelude::*;

use super::advance::Spare;
use super::meeting;
use super::packing::Packing;
use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW, Skeleton};
use super::sweeps::{Sweeps, next_side};
use super::tallies::{Goal, Tallies};
use crate::model::work::{Journal, Resumed, Workspace};
use crate::model::{Memory, Run};
use crate::sweep::spill::{Depot, Piles, Totals, held, key_of};
use level::Piled;
use meet::{Meeter, Meeting};
use pass::{Pass, Side};

/// The share of the free memory that the tallies may take. The rest is for the levels of the skeleton that are
/// being read, and for nodes that fill a whole pile or bucket, whose lists then take twice what was planned.
const SHARE: f64 = 0.4;
/// The meeting has a chance of a checkpoint after each of so many rounds.
const MEETING_ROUNDS: usize = 16;
/// The numbers of a checkpoint for each side. The totals of the piles that have met follow them.
const NUMBERS: usize = 5;

/// How far a pass has come.
struct Position {
    levels: [usize; 2],
    sides: [Side; 2],
    /// Of all ranks.
    met: Totals,
}

/// The number of paths that meet a bound, by the sum of `of_item` over each.
pub(super) fn count(
    ranges: Ranges,
    of_item: Option<&[i128]>,
    (workspace, journal): (&Workspace, &Journal),
    run: &Run,
) -> Result<Totals> {
    let key = key_of(("tallies", ranges.skeleton.fingerprint(run)?, of_item));
    Totals::of_pass(journal, key, |resumed| {
        let pass = Pass { ranges, of_item, depot: Depot::new(workspace, SHARE, run)?, run };
        let position = resumed.map_or_else(|| Ok(pass.start()), |resumed| pass.restore(&resumed))?;
        let position = pass.sweep(position, journal)?;
        pass.meet(position, journal)
    })
}

impl Pass<'_> {
    fn start(&self) -> Position {
        let levels = [0, self.ranges.skeleton.stages.len()];
        let first = |side: usize| Side::Held(Tallies::first(&self.ranges, side, levels[side], Goal::Count));
        Position { levels, sides: [ABOVE, BELOW].map(first), met: Totals::default() }
    }

    /// Whether held tallies can move on to a level within the memory.
    fn fits(&self, sides: &[Side; 2], side: usize, level: usize) -> bool {
        let ([Side::Held(_), Side::Held(_)], Side::Held(own)) = (sides, &sides[side]) else { return false };
        let arcs = &self.ranges.skeleton.stages[Skeleton::stage_index(level, side)].arcs[side];
        let arriving: usize =
            (0..own.nodes()).map(|node| own.of_node(node).len() * arcs.at(node).len()).sum();
        let words =
            sides[ABOVE].words() + sides[BELOW].words() + 2 * arriving * (own.packing.words() + own.limbs);
        self.of_item.is_none() && self.depot.ranks.count == 1 && words <= self.depot.room
    }

    fn piled(&self, side: Side) -> Result<Piled> {
        let (count, was_held) = (self.pile_count(&side), matches!(side, Side::Held(_)));
        self.pile_up(side, count).inspect(|_| was_held.then(Memory::release_freed).unwrap_or_default())
    }

    fn sweep(&self, mut at: Position, journal: &Journal) -> Result<Position> {
        let (mut stored, mut spare) = (0, Spare::default());
        while at.levels[ABOVE] < at.levels[BELOW] {
            let side = next_side(&self.ranges, at.levels, at.sides.each_ref().map(Side::len), self.run);
            let level = if side == ABOVE { at.levels[side] + 1 } else { at.levels[side] - 1 };
            let fits = self.fits(&at.sides, side, level);
            if let (true, Side::Held(tallies)) = (fits, &mut at.sides[side]) {
                stored += tallies.len();
                tallies.advance(&self.ranges, side, level, Goal::Count, &mut spare, self.run)?;
            } else {
                spare = Spare::default();
                at.sides.swap(0, side);
                let [own, other] = at.sides;
                let other = Side::Piled(self.piled(other)?);
                let (own, moved) = self.push(self.piled(own)?, side, level)?;
                (at.sides, stored) = ([Side::Piled(own), other], stored + moved);
                at.sides.swap(0, side);
            }
            at.levels[side] = level;
            self.run.level_done();
            self.checkpoint(&at, journal)?;
        }
        self.depot.log_traffic(stored, "tallies").map(|()| at)
    }

    fn meet(self, Position { levels, sides, met }: Position, journal: &Journal) -> Result<Totals> {
        let (level, run) = (levels[ABOVE], self.run);
        let count = sides.iter().map(|side| self.pile_count(side)).max().unwrap_or(1);
        let sides = match sides {
            [Side::Held(above), Side::Held(below)] => {
                let sweeps = Sweeps {
                    ranges: &self.ranges,
                    level,
                    sides: [above, below],
                    traces: Default::default(),
                    work: 0,
                };
                return Ok(Totals([(0, meeting::count(&sweeps, run)?)].into()));
            }
            [above, below] => {
                [Side::Piled(self.pile_up(above, count)?), Side::Piled(self.pile_up(below, count)?)]
            }
        };
        let mut at = Position { levels, sides, met };
        let [Side::Piled(above), Side::Piled(below)] = &at.sides else { unreachable!("both were piled") };
        let (meeting, idle) =
            (Meeting { pass: &self, level, sides: [above, below] }, Mutex::<Vec<Meeter>>::default());
        let per_round = if journal.has_folder() {
            (count / MEETING_ROUNDS).max(4 * self.depot.piles_for(0))
        } else {
            count
        };
        let piles = Piles::by_size(&[&above.piles, &below.piles]);
        for (piles, first) in piles.chunks(per_round).zip((0..).step_by(per_round)) {
            run.report(
                "matching tallies",
                first,
                count,
                format_args!("{} from the start, {} from the end", above.len, below.len),
            );
            piles.iter().par_bridge().try_for_each(|&pile| {
                let mut meeter = held(&idle).pop().unwrap_or_default();
                meeting.piles([&above.piles.take(pile), &below.piles.take(pile)], 0, &mut meeter)?;
                held(&idle).push(meeter);
                Ok(())
            })?;
            let own: Vec<u64> = held(&idle)
                .iter_mut()
                .flat_map(|meeter| std::mem::take(&mut meeter.totals).words())
                .collect();
            at.met = std::mem::take(&mut at.met)
                .with(&Totals::default().with(&own).of_all(&self.depot.ranks)?.words());
            self.checkpoint(&at, journal)?;
        }
        Ok(at.met)
    }

    fn checkpoint(&self, at: &Position, journal: &Journal) -> Result<()> {
        let words = |side: &Side| match side {
            Side::Held(_) => 2 * side.words(),
            Side::Piled(piled) => piled.piles.words(),
        };
        if !journal.is_due(at.sides.iter().map(words).sum::<usize>() * 6)? {
            return Ok(());
        }
        let numbers = at.sides.iter().zip(at.levels).flat_map(|(side, level)| -> [usize; NUMBERS] {
            let [limbs, sum_limbs] = match side {
                Side::Held(tallies) => [tallies.limbs; 2],
                Side::Piled(piled) => piled.limbs,
            };
            [level, self.pile_count(side), limbs, sum_limbs, side.len()]
        });
        journal.write(numbers.map(|number| number as u64).chain(at.met.words()).collect(), &mut |take| {
            at.sides.iter().enumerate().try_for_each(|(place, side)| match side {
                Side::Held(tallies) => self
                    .copy(tallies, self.pile_count(side), &mut |buckets| Piles::pack(place, buckets, take)),
                Side::Piled(piled) => piled.piles.save(place, take, self.run),
            })
        })
    }

    fn restore(&self, resumed: &Resumed) -> Result<Position> {
        let number = |side: usize, index: usize| resumed.numbers[side * NUMBERS + index] as usize;
        let [levels, counts] = [0, 1].map(|index| [number(ABOVE, index), number(BELOW, index)]);
        let piles = self.depot.restore(resumed, &counts, self.run)?;
        let side = |side: usize| {
            let (piles, packing) = (piles[side].clone(), Packing::new(&self.ranges, side, levels[side]));
            Side::Piled(Piled {
                piles,
                packing,
                limbs: [number(side, 2), number(side, 3)],
                len: number(side, 4),
            })
        };
        tracing::info!("going on from the checkpoint between steps {} and {}", levels[ABOVE], levels[BELOW]);
        Ok(Position {
            levels,
            sides: [ABOVE, BELOW].map(side),
            met: Totals::default().with(&resumed.numbers[2 * NUMBERS..]),
        })
    }
}
