//! What the trail of a weighted sweep gives, from its end to its start: a lesson for the guides, and solutions.

use frontis_sdk::Result;
use rand_chacha::ChaCha12Rng;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::forward::Pass;
use super::guide::Guide;
use super::rows::{Kept, Rows, Stepper, weight};
use crate::model::{Run, fraction};
use crate::sweep::product::Expansion;

const PIECE: usize = 256;

/// Some states of a level, as examples for its guide.
#[derive(Default)]
struct Examples {
    features: Vec<u32>,
    /// For each state: where its features end, and its weight.
    states: Vec<(usize, f64)>,
    /// For each state, the sum of the guesses for its successors.
    targets: Vec<f64>,
    /// The sums over the states of the weight times the guess, and times the target.
    masses: [f64; 2],
}

/// `guides` starts with that of the level.
fn examples(
    stepper: &Stepper,
    guides: &[Guide],
    level: usize,
    rows: Rows,
    room: &mut Expansion,
) -> Result<Examples> {
    let mut all = Examples { targets: vec![0.0; rows.states.len() / stepper.words], ..Examples::default() };
    let (mut last, mut arcs) = (Kept::default(), Vec::new());
    stepper.successors(level, rows, room, |arc| {
        let (state, loads) = arc.key.split_at(stepper.words);
        if let Some(next) = guides.get(1) {
            all.targets[arc.parent] += arc.factor * stepper.guess(next, 1.0, state, loads);
        } else {
            last.states.extend(state);
            last.carried.extend(loads.iter().chain([&arc.factor.to_bits()]));
            arcs.push(arc.parent);
        }
    })?;
    if !arcs.is_empty() {
        arcs.into_iter()
            .zip(stepper.accepted(&last)?)
            .for_each(|(parent, factor)| all.targets[parent] += factor);
    }
    for ((state, carried), target) in stepper.each(rows).zip(&all.targets) {
        let first = all.features.len();
        stepper.features(state, carried, |feature| all.features.push(feature));
        all.states.push((all.features.len(), weight(carried)));
        all.masses[0] += weight(carried) * guides[0].guess(&all.features[first..]);
        all.masses[1] += weight(carried) * target;
    }
    Ok(all)
}

/// Fits each level's guide, of `size` terms, to what the next one says of the successors of its states.
pub(super) fn teach(
    stepper: &Stepper,
    guides: &mut [Guide],
    size: usize,
    pass: &Pass,
    run: &Run,
) -> Result<()> {
    for level in (0..guides.len()).rev() {
        run.check()?;
        let pieces = stepper.pieces(&pass.trail[level], PIECE).into_par_iter();
        let of_piece = |room: &mut Expansion, rows| examples(stepper, &guides[level..], level, rows, room);
        let all: Vec<Examples> = pieces.map_init(Expansion::default, of_piece).collect::<Result<_>>()?;
        let [guessed, aimed] = [0, 1].map(|which| all.iter().map(|some| some.masses[which]).sum::<f64>());
        let states: usize = all.iter().map(|some| some.states.len()).sum();
        if aimed == 0.0 {
            continue;
        }
        guides[level].open_up(size);
        for some in all {
            let mut first = 0;
            for ((end, weight), target) in some.states.into_iter().zip(some.targets) {
                let features = &some.features[std::mem::replace(&mut first, end)..end];
                guides[level].learn(features, target * guessed / aimed, weight * states as f64 / guessed);
            }
        }
    }
    Ok(())
}

/// One of some things, each with a chance in proportion to its weight. `sums` are their running totals.
fn pick(sums: &[f64], random: &mut ChaCha12Rng) -> usize {
    let aim = (1.0 - fraction(random)) * sums[sums.len() - 1];
    sums.partition_point(|&sum| sum < aim)
}

/// The ways into one state.
#[derive(Default)]
struct Ways {
    /// The parent's number, and whether the item is taken.
    arcs: Vec<(usize, bool)>,
    sums: Vec<f64>,
}

/// For `count` solutions the levels at which they take the item. Each solution comes with a chance in
/// proportion to its share of the pass's estimate, which must not be 0.
pub(super) fn draw(
    stepper: &Stepper,
    pass: &Pass,
    count: usize,
    random: &mut ChaCha12Rng,
    run: &Run,
) -> Result<Vec<Vec<usize>>> {
    let running = |total: &mut f64, weight: &f64| {
        *total += weight;
        Some(*total)
    };
    let sums: Vec<f64> = pass.accepted.iter().scan(0.0, running).collect();
    let mut places: Vec<usize> = (0..count).map(|_| pick(&sums, random)).collect();
    let (words, carried_words) = (stepper.words, stepper.carried_words());
    let (mut taken, mut room) = (vec![Vec::new(); count], Expansion::default());
    for (level, pair) in pass.trail.windows(2).enumerate().rev() {
        run.check()?;
        let key_of = |place: usize| {
            let loads = &pair[1].carried[place * carried_words..][..carried_words - 1];
            [&pair[1].states[place * words..][..words], loads].concat()
        };
        let wanted: Vec<Vec<u64>> = places.iter().map(|&place| key_of(place)).collect();
        let mut ways: FxHashMap<&[u64], Ways> =
            wanted.iter().map(|key| (&key[..], Ways::default())).collect();
        for (rows, first) in stepper.pieces(&pair[0], PIECE).into_iter().zip((0..).step_by(PIECE)) {
            stepper.successors(level, rows, &mut room, |arc| {
                if let Some(Ways { arcs, sums }) = ways.get_mut(arc.key) {
                    let own = weight(&rows.carried[..(arc.parent + 1) * carried_words]) * arc.factor;
                    arcs.push((first + arc.parent, arc.takes));
                    sums.push(sums.last().unwrap_or(&0.0) + own);
                }
            })?;
        }
        for ((place, key), taken) in places.iter_mut().zip(&wanted).zip(&mut taken) {
            let Ways { arcs, sums } = &ways[&key[..]];
            if arcs.is_empty() {
                return Err(frontis_sdk::Error::plugin("a plugin's steps gave two answers for one state"));
            }
            let (parent, takes) = arcs[pick(sums, random)];
            *place = parent;
            taken.extend(takes.then_some(level));
        }
    }
    Ok(taken)
}
