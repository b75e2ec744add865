//! Matches the tallies from above with those from below, where their sums are within the bounds.
//!
//! Both sets of a node are halved until their bounding boxes match wholly or not at all, so matches
//! come as blocks in which each tally of one side matches each of the other.

use std::cell::RefCell;
use std::ops::Range;

use frontis_sdk::Result;
use num_bigint::BigUint;
use rayon::prelude::*;

use super::all_pairs::{AllPairs, Party};
use super::gather::pieces_of;
use super::pairing::{Node, Pairing};
use super::ranges::{Ranges, Span};
use super::skeleton::{ABOVE, BELOW};
use super::sweeps::Sweeps;
use super::tallies::Tallies;
use crate::model::Run;
use crate::sweep::spill::Totals;
use crate::sweep::table::{Width, add_limbs, big_from_limbs, with_width};

/// With a side this small, trying each of its tallies is faster than halving.
const FEW: usize = 3;
/// The same where only the paths are counted, so that a pair is tried in a fraction of a cycle.
const FEW_TO_COUNT: usize = if cfg!(test) { 4 } else { 128 };
/// How many rows to handle between two looks at the limits.
const CHECK_EVERY: usize = 1 << 16;
/// About how many rows are handled in one unit of a run's work.
const ROWS_PER_UNIT: usize = 100;

/// Tallies of one node, by their numbers within the level.
pub(super) struct Block {
    pub open_parts: usize,
    pub tallies: [Vec<u32>; 2],
}

/// A side's tallies as rows: the weight of each open part, then the tally's number.
type Rows<'a> = [&'a mut [i64]; 2];

struct Matcher<'a, F> {
    ranges: &'a Ranges<'a>,
    level: usize,
    sides: [&'a Tallies; 2],
    /// The length of a row.
    width: usize,
    /// A stack of bounding boxes.
    boxes: Vec<Span>,
    pairing: Pairing,
    all_pairs: AllPairs,
    /// The paths that were counted without a block for `found`.
    paths: u128,
    handled: usize,
    run: &'a Run,
    found: F,
}

/// Moves the rows that pass a test to the front, and splits there.
#[inline(always)]
fn partition(rows: &mut [i64], width: usize, passes: impl Fn(&[i64]) -> bool) -> (&mut [i64], &mut [i64]) {
    let mut kept = 0;
    for start in (0..rows.len()).step_by(width) {
        // Whether a row passes is as good as random, so each is swapped, and only the count depends on it.
        let passed = passes(&rows[start..][..width]);
        (0..width).for_each(|column| rows.swap(kept + column, start + column));
        kept += usize::from(passed) * width;
    }
    rows.split_at_mut(kept)
}

fn numbers(rows: &[i64], width: usize) -> impl Iterator<Item = usize> {
    rows.chunks_exact(width).map(move |row| row[width - 1] as usize)
}

impl<'a, F: FnMut([&[i64]; 2], usize)> Matcher<'a, F> {
    fn new(ranges: &'a Ranges, level: usize, sides: [&'a Tallies; 2], run: &'a Run, found: F) -> Self {
        let (boxes, pairing, all_pairs) = Default::default();
        Self { ranges, level, sides, width: 1, boxes, pairing, all_pairs, paths: 0, handled: 0, run, found }
    }

    /// Matches some tallies of each side, all of one node.
    fn node(&mut self, node: usize, own: [Range<usize>; 2], rows: &mut [Vec<i64>; 2]) -> Result<()> {
        let Self { ranges, level, sides, .. } = *self;
        if own.iter().any(Range::is_empty) {
            return Ok(());
        }
        self.width = ranges.spans(ABOVE, level, node).len() + 1;
        if ranges.demanded.least == ranges.demanded.most && ranges.exact_ratio.is_none() {
            let Self { pairing, found, width, handled, run, paths, .. } = self;
            *handled += own[ABOVE].len() + own[BELOW].len();
            if *handled > CHECK_EVERY {
                run.spend(std::mem::take(handled) / ROWS_PER_UNIT)?;
            }
            // Only the numbers of the tallies are read from these rows.
            let [above, below] = rows;
            above.resize(*width, 0);
            below.resize(*width, 0);
            let spans = [ABOVE, BELOW].map(|side| ranges.spans(side, level, node));
            *paths += pairing.node(&Node { sides, own, spans, weight: ranges.demanded.least }, |pair| {
                (above[*width - 1], below[*width - 1]) = (pair[ABOVE] as i64, pair[BELOW] as i64);
                found([above, below], *width);
            });
            return Ok(());
        }
        for (side, (tallies, rows)) in sides.iter().zip(rows.iter_mut()).enumerate() {
            let spans = ranges.spans(side, level, node);
            rows.clear();
            for tally in own[side].clone() {
                let key = tallies.keys(tally..tally + 1);
                rows.extend(
                    tallies.packing.parts.iter().zip(spans).map(|(field, span)| field.get(key) + span.least),
                );
                rows.push(tally as i64);
            }
        }
        let [above, below] = rows;
        self.halve([above, below], ABOVE)
    }

    /// Puts the bounding box of some rows on the stack, and returns where.
    fn enclose(&mut self, rows: &[i64]) -> usize {
        let start = self.boxes.len();
        with_width!(width = self.width, [2, 3, 4, 5], {
            for column in 0..width.get() - 1 {
                let weights =
                    rows.chunks_exact(width.get()).map(|row| Span { least: row[column], most: row[column] });
                self.boxes.push(weights.fold(Span::EMPTY, Span::hull));
            }
        });
        start
    }

    /// The rows of one side that can match something among the other side's `rivals`, whose box is on the stack.
    fn within_reach<'r>(
        &self,
        side: usize,
        rows: &'r mut [i64],
        rivals: &[i64],
        their_box: usize,
    ) -> &'r mut [i64] {
        with_width!(
            width = self.width,
            [2, 3, 4, 5],
            self.within_reach_at(width, side, rows, rivals, their_box)
        )
    }

    fn within_reach_at<'r>(
        &self,
        width: impl Width,
        side: usize,
        rows: &'r mut [i64],
        rivals: &[i64],
        their_box: usize,
    ) -> &'r mut [i64] {
        let (ranges, sides, width) = (self.ranges, self.sides, width.get());
        let their_box = &self.boxes[their_box..][..width - 1];
        let reaches = |row: &[i64]| {
            their_box.iter().zip(row).fold(true, |all, (&span, &weight)| {
                all & ranges.demanded.reachable_with(span).contains(weight)
            })
        };
        let Some(most) = ranges.most_cost else { return partition(rows, width, reaches).0 };
        let left = most - numbers(rivals, width).map(|tally| sides[1 - side].costs[tally]).min().unwrap_or(0);
        partition(rows, width, |row| reaches(row) && sides[side].costs[row[width - 1] as usize] <= left).0
    }

    /// `fresh` is the side that was halved last. The depth is bounded by the bits of a tally.
    fn halve(&mut self, [above, below]: Rows, fresh: usize) -> Result<()> {
        let (width, stack) = (self.width, self.boxes.len());
        self.handled += (above.len() + below.len()) / width;
        if self.handled > CHECK_EVERY {
            self.handled = 0;
            self.run.spend(CHECK_EVERY / ROWS_PER_UNIT)?;
        }
        let sided = |own, other| if fresh == ABOVE { [own, other] } else { [other, own] };
        let [own, other] = sided(above, below);
        let own_box = self.enclose(own);
        let other = self.within_reach(1 - fresh, other, own, own_box);
        if !other.is_empty() {
            let other_box = self.enclose(other);
            let boxes = if fresh == ABOVE { [own_box, other_box] } else { [other_box, own_box] };
            self.resolve(sided(own, other), boxes)?;
        }
        self.boxes.truncate(stack);
        Ok(())
    }

    fn resolve(&mut self, rows: Rows, boxes: [usize; 2]) -> Result<()> {
        let (width, demanded) = (self.width, self.ranges.demanded);
        let span = |side: usize, part: usize| self.boxes[boxes[side] + part];
        let is_open = |&part: &usize| {
            demanded.certain_with(span(BELOW, part)).meet(span(ABOVE, part)) != span(ABOVE, part)
        };
        let open = (0..width - 1).filter(is_open).flat_map(|part| [(ABOVE, part), (BELOW, part)]);
        let Some((side, part)) =
            open.max_by_key(|&(side, part)| span(side, part).most - span(side, part).least)
        else {
            (self.found)([rows[ABOVE], rows[BELOW]], width);
            return Ok(());
        };
        let middle = span(side, part).least + (span(side, part).most - span(side, part).least) / 2;
        let smaller = usize::from(rows[BELOW].len() < rows[ABOVE].len());
        let has_small_counts = |side: &&Tallies| side.limbs == 1 && !side.small_counts().0.is_empty();
        if rows[smaller].len() <= FEW_TO_COUNT * width && self.sides.iter().all(has_small_counts) {
            let [few, many] = [smaller, 1 - smaller].map(|side| Party {
                rows: rows[side],
                bounds: &self.boxes[boxes[side]..][..width - 1],
                counts: self.sides[side].small_counts(),
            });
            if let Some(paths) = self.all_pairs.count(&few, &many, demanded) {
                self.paths += paths;
                return Ok(());
            }
        }
        let is_few = rows[smaller].len() <= FEW * width;
        let side = if is_few { smaller } else { side };
        let [above, below] = rows;
        let (own, other) = if side == ABOVE { (above, below) } else { (below, above) };
        if is_few {
            for row in own.chunks_exact(width) {
                let own_box = self.enclose(row);
                let matching = self.within_reach(1 - side, other, row, own_box);
                self.boxes.truncate(own_box);
                if !matching.is_empty() {
                    (self.found)(if side == ABOVE { [row, matching] } else { [matching, row] }, width);
                }
            }
            return Ok(());
        }
        let (lighter, heavier) =
            with_width!(width = width, [2, 3, 4, 5], partition(own, width.get(), |row| row[part] <= middle));
        for half in [lighter, heavier] {
            self.halve(if side == ABOVE { [half, other] } else { [other, half] }, side)?;
        }
        Ok(())
    }
}

/// Folds all blocks into one value for each run of nodes, in their order. The paths without a block come beside it.
fn fold<T: Send>(
    sweeps: &Sweeps,
    start: impl Fn() -> T + Sync,
    add: impl Fn(&mut T, [&[i64]; 2], usize) + Sync,
    run: &Run,
) -> Result<Vec<(T, u128)>> {
    let [above, below] = [ABOVE, BELOW].map(|side| sweeps.sides[side].len());
    run.report("matching tallies", 0, 0, format_args!("{above} from the start, {below} from the end"));
    let size = |node: usize| sweeps.sides.iter().map(|side| side.of_node(node).len()).sum();
    let shares = pieces_of((0..sweeps.sides[ABOVE].nodes()).map(size), ((above + below) >> 12).max(1 << 12));
    let fold_share = |(nodes, _): (Range<usize>, usize)| {
        let (mut value, mut rows) = (start(), [Vec::new(), Vec::new()]);
        let found = |rows: [&[i64]; 2], width| add(&mut value, rows, width);
        let mut matcher = Matcher::new(sweeps.ranges, sweeps.level, sweeps.sides.each_ref(), run, found);
        for node in nodes {
            matcher.node(node, sweeps.sides.each_ref().map(|side| side.of_node(node)), &mut rows)?;
        }
        let paths = matcher.paths;
        run.check().map(|()| (value, paths))
    };
    shares.into_par_iter().with_max_len(1).map(fold_share).collect()
}

pub(super) fn matches(sweeps: &Sweeps, run: &Run) -> Result<Vec<Block>> {
    let add = |blocks: &mut Vec<Block>, rows: [&[i64]; 2], width: usize| {
        let tallies = rows.map(|rows| numbers(rows, width).map(|tally| tally as u32).collect());
        blocks.push(Block { open_parts: width - 1, tallies });
    };
    Ok(fold(sweeps, Vec::new, add, run)?.into_iter().flat_map(|(blocks, _)| blocks).collect())
}

/// The paths through some blocks.
struct Paths<'a> {
    sides: [&'a Tallies; 2],
    total: Vec<u64>,
    sums: [Vec<u64>; 2],
}

impl<'a> Paths<'a> {
    fn new(sides: [&'a Tallies; 2]) -> Self {
        // All counts of a side add up within its limbs.
        let total = vec![0; sides[ABOVE].limbs + sides[BELOW].limbs];
        Self { sides, total, sums: sides.map(|side| vec![0; side.limbs]) }
    }

    #[inline]
    fn add(&mut self, rows: [&[i64]; 2], width: usize) {
        if let [low, high] = &mut self.total[..] {
            let sum = |side: usize| {
                let (rows, (counts, shift)) = (rows[side], self.sides[side].small_counts());
                let one = || counts[rows[width - 1] as usize] >> shift;
                if rows.len() == width {
                    one()
                } else {
                    numbers(rows, width).map(|own| counts[own] >> shift).sum()
                }
            };
            let (product, carry) = sum(ABOVE).carrying_mul(sum(BELOW), *low);
            (*low, *high) = (product, *high + carry);
            return;
        }
        for ((sum, rows), tallies) in self.sums.iter_mut().zip(rows).zip(self.sides) {
            sum.fill(0);
            let ((counts, shift), limbs) = (tallies.small_counts(), tallies.limbs);
            for tally in numbers(rows, width) {
                match limbs {
                    1 => sum[0] += counts[tally] >> shift,
                    _ => add_limbs(sum, &counts[tally * limbs..][..limbs]),
                }
            }
        }
        for (i, &a) in self.sums[ABOVE].iter().enumerate() {
            for (j, &b) in self.sums[BELOW].iter().enumerate() {
                let product = u128::from(a) * u128::from(b);
                add_limbs(&mut self.total[i + j..], &[product as u64, (product >> 64) as u64]);
            }
        }
    }
}

pub(super) fn count(sweeps: &Sweeps, run: &Run) -> Result<BigUint> {
    let all = fold(sweeps, || Paths::new(sweeps.sides.each_ref()), Paths::add, run)?;
    Ok(all.iter().map(|(paths, more)| big_from_limbs(&paths.total) + more).sum())
}

/// Some tallies of each side of one node, whose paths all have one value.
pub(super) struct Pair {
    pub node: usize,
    pub tallies: [Range<usize>; 2],
    pub value: i64,
}

/// Adds the paths through each pair's matches to the total of its value.
pub(super) fn count_pairs(
    ranges: &Ranges,
    level: usize,
    sides: [&Tallies; 2],
    mut pairs: Vec<Pair>,
    totals: &mut Totals,
    run: &Run,
) -> Result<()> {
    let (paths, mut rows) = (RefCell::new(Paths::new(sides)), [Vec::new(), Vec::new()]);
    let found = |rows: [&[i64]; 2], width| paths.borrow_mut().add(rows, width);
    let mut matcher = Matcher::new(ranges, level, sides, run, found);
    pairs.sort_unstable_by_key(|pair| (pair.value, pair.node));
    for pairs in pairs.chunk_by(|a, b| a.value == b.value) {
        pairs.iter().try_for_each(|pair| matcher.node(pair.node, pair.tallies.clone(), &mut rows))?;
        totals.add(pairs[0].value, &paths.replace(Paths::new(sides)).total);
        let more = std::mem::take(&mut matcher.paths);
        totals.add(pairs[0].value, &[more as u64, (more >> 64) as u64]);
    }
    run.check()
}
