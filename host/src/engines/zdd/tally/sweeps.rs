//! Carries tallies in from both ends of a skeleton.

use frontis_sdk::Result;

use super::ranges::Ranges;
use super::skeleton::{ABOVE, BELOW};
use super::tallies::{Goal, Tallies};
use crate::model::Run;
use crate::model::work::Shelved;

/// The tallies from both ends of a skeleton, at the level where they meet.
pub(super) struct Sweeps<'a> {
    pub ranges: Ranges<'a>,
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
    pub fn run(ranges: Ranges<'a>, goal: Goal, most_work: usize, run: &Run) -> Result<Option<Self>> {
        let stages = ranges.skeleton.stages.len();
        let mut levels = [0, stages];
        let mut sides = [ABOVE, BELOW].map(|side| Tallies::first(&ranges, side, levels[side], goal));
        let (mut traces, mut work) = ([Vec::new(), Vec::new()], 0);
        while levels[ABOVE] < levels[BELOW] {
            let side = next_side(&ranges, levels, sides.each_ref().map(Tallies::len), run);
            levels[side] = if side == ABOVE { levels[side] + 1 } else { levels[side] - 1 };
            if let Some(mut origins) =
                sides[side].advance(&ranges, side, levels[side], goal, run)?.map(Shelved::from)
            {
                run.shelve(&mut origins)?;
                traces[side].push(origins);
            }
            run.level_done();
            work += sides[side].len();
            if work > most_work {
                return Ok(None);
            }
        }
        let [above, below] = [sides[ABOVE].len(), sides[BELOW].len()];
        tracing::debug!("{work} tallies; {above} meet {below} at stage {} of {stages}", levels[ABOVE]);
        Ok(Some(Self { ranges, level: levels[ABOVE], sides, traces, work }))
    }
}
