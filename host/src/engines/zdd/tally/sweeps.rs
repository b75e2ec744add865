//! Carries tallies in from both ends of a skeleton.

use bytemuck::cast_slice;
use frontis_sdk::Result;

use super::advance::Spare;
use super::packing::Packing;
use super::ranges::{Ranges, Side};
use super::skeleton::{ABOVE, BELOW};
use super::tallies::{Goal, Tallies};
use crate::model::work::{Saved, Saving, Shelved};
use crate::model::{Memory, Run};

/// After a level of so many tallies, freed memory goes back to the system.
const LEAST_WORTH_RELEASING: usize = 1 << 26;

/// The tallies from both ends of a skeleton, at the level where they meet.
pub(super) struct Sweeps<'a> {
    pub ranges: &'a Ranges<'a>,
    pub level: usize,
    pub sides: [Tallies; 2],
    /// For each side, how each level's tallies arose, from the end inwards. Empty when counting.
    pub traces: [Vec<Shelved<[u32; 3]>>; 2],
    pub work: usize,
}

/// The side to move, given each one's level and number of tallies. It reports the progress.
pub(super) fn next_side(ranges: &Ranges, levels: [usize; 2], [above, below]: [usize; 2], run: &Run) -> usize {
    let (stages, detail) =
        (ranges.skeleton.stages.len(), format_args!("{above} tallies from the start, {below} from the end"));
    run.report("tallying weights", levels[ABOVE] + stages - levels[BELOW], stages, detail);
    if ranges.exact_ratio.is_some() || above <= below { ABOVE } else { BELOW }
}

impl<'a> Sweeps<'a> {
    /// Always moves the side with fewer tallies. `None` if that takes more than `most_work` of them.
    pub fn run(ranges: &'a Ranges<'a>, goal: Goal, most_work: usize, run: &Run) -> Result<Option<Self>> {
        let stages = ranges.skeleton.stages.len();
        let mut levels = [0, stages];
        let sides = [ABOVE, BELOW].map(|side| Tallies::first(ranges, side, levels[side], goal));
        let (mut own, mut spare) =
            (Self { ranges, level: 0, sides, traces: Default::default(), work: 0 }, Spare::default());
        let is_whole = goal == Goal::AllPaths && ranges.most_cost.is_none() && most_work == usize::MAX;
        let key = || is_whole.then(|| ranges.fingerprint(run)).transpose();
        let (saving, saved) = Saving::start(run.diagram_journal(), key)?;
        if let Some(saved) = saved {
            levels = own.restore(saved, run)?;
        }
        while levels[ABOVE] < levels[BELOW] {
            let side = next_side(ranges, levels, own.sides.each_ref().map(Tallies::len), run);
            levels[side] = if side == ABOVE { levels[side] + 1 } else { levels[side] - 1 };
            let origins = own.sides[side].advance(ranges, side, levels[side], goal, &mut spare, run)?;
            if let Some(mut origins) = origins.map(Shelved::from) {
                run.shelve(&mut origins)?;
                own.traces[side].push(origins);
            }
            run.level_done();
            own.work += own.sides[side].len();
            if own.work > most_work {
                return Ok(None);
            }
            saving.offer(&|| (vec![levels[ABOVE], levels[BELOW], own.work], own.lists()), &|| {
                run.level_done()
            })?;
        }
        let [above, below] = own.sides.each_ref().map(Tallies::len);
        tracing::debug!("{} tallies; {above} meet {below} at stage {} of {stages}", own.work, levels[ABOVE]);
        Ok(Some(Self { level: levels[ABOVE], ..own }))
    }

    /// The same for a count. It frees the ranges of each level that it leaves behind.
    pub fn counting(ranges: &'a mut Ranges<'_>, run: &Run) -> Result<Self> {
        let (mut levels, mut spare, mut work) = ([0, ranges.skeleton.stages.len()], Spare::default(), 0);
        let mut sides = [ABOVE, BELOW].map(|side| Tallies::first(ranges, side, levels[side], Goal::Count));
        while levels[ABOVE] < levels[BELOW] {
            let side = next_side(ranges, levels, sides.each_ref().map(Tallies::len), run);
            let left = levels[side];
            levels[side] = if side == ABOVE { left + 1 } else { left - 1 };
            sides[side].advance(ranges, side, levels[side], Goal::Count, &mut spare, run)?;
            ranges.sides.iter_mut().for_each(|levels| levels[left] = Side::default());
            if sides[side].len() > LEAST_WORTH_RELEASING {
                Memory::release_freed();
            }
            run.level_done();
            work += sides[side].len();
        }
        tracing::debug!("{work} tallies meet at stage {}", levels[ABOVE]);
        Ok(Self { ranges, level: levels[ABOVE], sides, traces: Default::default(), work })
    }

    fn lists(&self) -> Vec<&[u8]> {
        let mut lists = Vec::new();
        for (side, trace) in self.sides.iter().zip(&self.traces) {
            lists.extend([cast_slice(&side.ends), cast_slice(side.keys(0..side.len()))]);
            lists.extend(trace.iter().map(|origins| cast_slice(origins)));
        }
        lists
    }

    /// Returns the level of each side.
    fn restore(&mut self, mut saved: Saved, run: &Run) -> Result<[usize; 2]> {
        let (levels, stages) = ([saved.number(), saved.number()], self.ranges.skeleton.stages.len());
        self.work = saved.number();
        for (side, passed) in [(ABOVE, levels[ABOVE]), (BELOW, stages - levels[BELOW])] {
            let own = &mut self.sides[side];
            (own.packing, own.ends, own.keys) =
                (Packing::new(self.ranges, side, levels[side]), saved.list()?, saved.list()?);
            self.traces[side] = (0..passed).map(|_| run.shelved(saved.list()?)).collect::<Result<_>>()?;
        }
        tracing::info!("going on from the checkpoint between steps {} and {}", levels[ABOVE], levels[BELOW]);
        saved.finish().map(|()| levels)
    }
}
